import {
  allow,
  boolean,
  check,
  choice,
  clamp,
  collection,
  container,
  type Creatable,
  decimal,
  dictionary,
  email,
  file,
  greater,
  integer,
  min,
  model,
  number,
  poly,
  type Readable,
  recursive,
  reserve,
  round,
  sibling,
  type Stored,
  string,
  type Upload,
  url,
  uuid,
} from "fieldgate";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Same } from "./expect.js";

/** `is` compiles without an argument only if the two types are the same. */
declare function expectType<Actual>(): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [never]): void;
};

const open = { name: "Thing", policies: [allow("*")] };
const creating = { actor: null, scope: "create" } as const;

// A decimal is text, and takes the built-ins for numbers.
const Priced = model({
  ...open,
  blueprints: {
    floor: decimal({ default: 0 }),
    price: decimal({
      required: true,
      sanitizers: [round(2), clamp(0, 9), (text) => text.trim()],
      validators: [
        min(0),
        min("0.01"),
        integer(),
        greater(sibling("floor")),
        check((text) => text.length < 9),
      ],
      set: (text) => text.length,
    }),
    weight: number({ parse: (text) => text.replace(",", "."), approximate: true }),
  },
});
expectType<Readable<typeof Priced>>().is<{ floor?: string; price?: string; weight?: number }>();
expectType<Creatable<typeof Priced>>().is<{ floor: string; price: number; weight?: number }>();
const pricing = Priced.interact(creating);
expectType<StandardSchemaV1.InferInput<typeof pricing>>().is<{
  price: string | number | bigint;
  floor?: string | number | bigint;
  weight?: number | string;
}>();
// @ts-expect-error A hook of one's own gets text.
decimal({ sanitizers: [(value: number) => value * 2] });
// @ts-expect-error So does a check.
decimal({ validators: [check((value: number) => value > 0)] });
// @ts-expect-error A string is no number, though a decimal is both.
string({ sanitizers: [round(2)] });

// Transient fields and files are sent, and neither read nor, without `set`, stored.
const Account = model({
  ...open,
  validators: [check(({ again, proof }) => again !== proof?.name)],
  blueprints: {
    again: string({ transient: true, required: true, requiredWith: ["avatar"], validators: [email()] }),
    avatar: file({ maxBytes: 9, types: ["image/*"], storedAs: "key", set: async ({ size }) => size }),
    proof: file({ validators: [check(async (upload) => (await upload.bytes()).length > 0)] }),
    scans: collection(file({ set: ({ name }) => name })),
    drafts: collection(file()),
    album: collection(file(), { set: (uploads) => uploads.length }),
    name: string(),
  },
});
expectType<Readable<typeof Account>>().is<{ name?: string }>();
expectType<Stored<typeof Account>>().is<{ key?: number; scans?: string[]; album?: number; name?: string }>();
expectType<Creatable<typeof Account>>().is<Stored<typeof Account>>();
const draft = Account.interact({ ...creating, draft: true })
  .collide({})
  .unwrap();
expectType<typeof draft.again>().is<string>();
expectType<typeof draft.avatar>().is<Blob | undefined>();
file({ set: (upload) => expectType<typeof upload>().is<Upload>() });
// @ts-expect-error A file is only written.
file({ get: () => "" });
// @ts-expect-error There is no such option.
file({ maxSize: 1 });

// A tree has its type at every level, and `required` at the first alone.
const Tree = model({
  ...open,
  roles: ["admin"],
  blueprints: {
    root: recursive((self) =>
      container(
        {
          id: number({ required: true, storedAs: "_id" }),
          note: string({ policies: [allow("admin")] }),
          children: collection(self, { key: "id" }),
          byName: dictionary(self),
          next: self,
        },
        { required: true, nullable: true },
      ),
    ),
  },
});
declare const tree: Creatable<typeof Tree>;
const deep = tree.root!.children![0]!.byName!.a!.next;
expectType<NonNullable<typeof deep>["_id"]>().is<number>();
expectType<Extract<typeof deep, null | undefined>>().is<null | undefined>();
const Wider = Tree.extend({ blueprints: { root: container({ done: boolean() }) } });
declare const wider: Readable<typeof Wider>;
const done = wider.root!.next!.children![0]!.done;
expectType<typeof done>().is<boolean | undefined>();
model({
  ...open,
  blueprints: {
    // @ts-expect-error The role is not declared.
    root: recursive((self) => container({ note: string({ policies: [allow("admn")] }), next: self })),
  },
});

// A reserve names declared roles.
model({
  ...open,
  roles: ["editor"],
  blueprints: {
    status: choice(["draft", "live"], { policies: [reserve("editor", "live", { leave: true })] }),
    tags: collection(choice([1, 2]), { policies: [reserve(["editor"], [1])] }),
    // @ts-expect-error The role is not declared.
    stage: choice(["draft", "live"], { policies: [reserve("editr", "live")] }),
  },
});

// A poly's key has the type that `keyAs` gives.
const Paid = model({
  ...open,
  blueprints: {
    by: poly("kind", { 1: container({ vat: string() }), "2": container({}) }, { keyAs: "number" }),
    done: poly("ok", { true: container({}), false: container({ why: string() }) }, { keyAs: "boolean" }),
  },
});
expectType<NonNullable<Readable<typeof Paid>["by"]>["kind"]>().is<1 | 2>();
expectType<NonNullable<Creatable<typeof Paid>["done"]>>().is<{ ok: true } | { ok: false; why?: string }>();

string({
  validators: [uuid({ loose: true }, "no"), uuid("no"), url({ requireTld: false, protocols: ["wss"] })],
});
