import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  allow,
  type AnyModel,
  boolean,
  check,
  choice,
  collection,
  container,
  type Creatable,
  date,
  day,
  deny,
  dictionary,
  email,
  equal,
  greater,
  integer,
  json,
  type JsonValue,
  keepLast,
  lowercase,
  mask,
  maxLength,
  min,
  minLength,
  model,
  number,
  only,
  ownedBy,
  poly,
  type Readable,
  ref,
  round,
  sibling,
  type Stored,
  string,
  trim,
  unique,
  type Updatable,
} from "fieldgate";
import { z } from "zod";
import type { Holds, Same } from "./expect.js";

export const User = model({
  name: "User",
  roles: ["support", "admin"],
  inherits: { admin: ["support"] },
  relations: { self: ownedBy("id"), named: (record, { actor }) => record.name === actor?.id },
  scopes: { list: "read", import: "create" },
  policies: [
    allow("*", ["read", "create"]),
    allow("self", "update"),
    allow("admin"),
    deny("support", "import", "self"),
  ],
  validators: [check((user) => user.name.length > 0, "needs a name")],
  blueprints: {
    id: string({ fixed: ({ actor }) => actor.id, policies: [allow("*", "read")] }),
    name: string({
      required: true,
      sanitizers: [trim(), (text) => text.slice(0, 9)],
      validators: [minLength(2)],
    }),
    email: string({
      required: true,
      storedAs: "email_address",
      sanitizers: [trim(), lowercase()],
      validators: [email(), z.email(), check(async (text) => text.endsWith(".test"), "is taken")],
    }),
    phone: string({
      nullable: true,
      policies: [allow(["self", "admin"]), mask("support", keepLast(4), "list")],
    }),
    plan: choice(["free", "pro"], { default: "free" }),
    initials: string({ compute: (holder) => holder.name }),
    price: number({ get: (text: string) => Number(text), set: (value) => value.toFixed(2) }),
    age: number({ get: (years) => years + 1, policies: [mask("*", (years) => years - (years % 10))] }),
  },
});

type _Stored = Holds<
  Same<
    Stored<typeof User>,
    {
      id: string;
      name: string;
      email_address: string;
      plan: "free" | "pro";
      phone?: string | null;
      price?: string;
      age?: number;
    }
  >
>;
type _Readable = Holds<
  Same<
    Readable<typeof User>,
    {
      id?: string;
      name?: string;
      email?: string;
      phone?: string | null;
      plan?: "free" | "pro";
      initials?: string;
      price?: number;
      age?: number;
    }
  >
>;
type _Creatable = Holds<Same<Creatable<typeof User>, Stored<typeof User>>>;
type _Updatable = Holds<Same<Updatable<typeof User>, Partial<Creatable<typeof User>>>>;

// collide gives the right type for its scope.
interface SessionUser {
  id: number;
  roles: string[];
  orgId: string;
}
declare const actor: SessionUser;
declare const row: Stored<typeof User>;
const one = User.interact({ actor, scope: "read" }).collide(row).unwrap();
const many = User.interact({ actor: { id: 1, orgId: "o" }, scope: ["read", "list"] })
  .collide([row])
  .unwrap();
const created = User.interact({ actor: null, scope: "import" }).collide({});
const updated = await User.interact({ actor: undefined, scope: "update", existing: row }).collideAsync({});
const drafted = User.interact({ actor, scope: "create", draft: true }).collide({}).unwrap();
type _One = Holds<Same<typeof one, Readable<typeof User>>>;
type _Many = Holds<Same<typeof many, Readable<typeof User>[]>>;
type _Created = Holds<Same<typeof created.value, Creatable<typeof User> | undefined>>;
type _Updated = Holds<Same<typeof updated.value, Updatable<typeof User> | undefined>>;
type _Drafted = Holds<
  Same<
    typeof drafted,
    {
      name: string;
      email: string;
      phone?: string | null;
      plan?: "free" | "pro";
      price?: number;
      age?: number;
    }
  >
>;
if (created.ok) created.value.name satisfies string;

const signUp = User.interact({ actor, scope: "create" });
signUp satisfies StandardSchemaV1;
type _Output = Holds<Same<StandardSchemaV1.InferOutput<typeof signUp>, Creatable<typeof User>>>;
User satisfies AnyModel;

// Structures, and a model that names itself.
export const Post = model({
  name: "Post",
  policies: [allow("*")],
  blueprints: {
    author: ref(User),
    replies: collection(ref(() => Post)),
    tags: collection(string(), { default: [], validators: [maxLength(5), unique()] }),
    links: collection(container({ id: number({ required: true }), url: string() }), { key: "id" }),
    window: container(
      {
        from: date({ validators: [min(new Date(0))] }),
        to: date({ validators: [greater(sibling("from"))] }),
      },
      {
        default: {},
        validators: [check(({ from }) => from?.getDay() !== 0, "not on Sundays", { path: "from" })],
      },
    ),
    scores: dictionary(number({ sanitizers: [round(2)] })),
    body: poly("kind", {
      text: container({ text: string() }),
      event: container({ on: day({ required: true }) }),
    }),
    extra: json({ default: {} }),
    agreed: boolean({ validators: [equal(true)] }),
  },
});

type PostRead = Readable<typeof Post>;
type _Author = Holds<Same<PostRead["author"], Readable<typeof User> | undefined>>;
type _Replies = Holds<Same<NonNullable<PostRead["replies"]>[number]["tags"], string[] | undefined>>;
type _Post = Holds<
  Same<
    Creatable<typeof Post>,
    {
      tags: string[];
      window: { from?: Date; to?: Date };
      extra: JsonValue;
      links?: { id: number; url?: string }[];
      scores?: { [key: string]: number };
      body?: { kind: "text"; text?: string } | { kind: "event"; on: string };
      agreed?: boolean;
    }
  >
>;

// Models that name each other.
export const Team = model({
  name: "Team",
  policies: [allow("*")],
  blueprints: { title: string(), lead: ref(() => Lead) },
});
export const Lead = model({ name: "Lead", policies: [allow("*")], blueprints: { team: ref(Team) } });
type _Mutual = Holds<
  Same<NonNullable<NonNullable<Readable<typeof Team>["lead"]>["team"]>["title"], string | undefined>
>;

// A relation may state the type of its row.
interface Row {
  id: string;
  members: string[];
}
model({
  name: "Group",
  relations: {
    owner: ownedBy("id"),
    member: (group: Row, hook) => group.members.includes(String(hook.actor?.id)),
  },
  policies: [only("member"), allow("owner")],
  blueprints: { id: string() },
});

// extend and pick.
export const ServerUser = User.extend({
  roles: ["auditor"],
  policies: [allow("auditor", "list"), allow("self", "read")],
  blueprints: {
    name: string({ set: (name) => [name], policies: [allow("admin")] }),
    password: string({ required: true, storedAs: "hash", set: async (text) => text.length }),
  },
});
type _Extended = Holds<
  Same<Pick<Creatable<typeof ServerUser>, "name" | "hash">, { name: string[]; hash: number }>
>;
const Card = User.pick(["name", "plan"]);
type _Picked = Holds<Same<Readable<typeof Card>, { name?: string; plan?: "free" | "pro" }>>;
Card.interact({ actor, scope: "list" });

// What must not compile.
const base = { name: "M", roles: ["admin"], relations: { self: ownedBy("id") } } as const;
// @ts-expect-error a misspelt role on the model
model({ ...base, policies: [allow("admn")], blueprints: { a: string() } });
// @ts-expect-error a misspelt role on a field
model({ ...base, blueprints: { a: string({ policies: [allow(["admin", "admn"])] }) } });
model({
  ...base,
  // @ts-expect-error a misspelt relation, deep inside
  blueprints: { a: collection(container({ b: string({ policies: [deny("*", "*", "slef")] }) })) },
});
// @ts-expect-error a misspelt scope in a policy
model({ ...base, blueprints: { a: string({ policies: [allow("admin", "raed")] }) } });
// @ts-expect-error a misspelt role in a mask
model({ ...base, blueprints: { a: string({ policies: [mask("admn", keepLast(4))] }) } });
// @ts-expect-error a misspelt role in inherits
model({ ...base, inherits: { admin: ["staf"] }, policies: [], blueprints: { a: string() } });
// @ts-expect-error a misspelt option of a model
model({ ...base, polices: [], blueprints: { a: string() } });
// @ts-expect-error a role, where the model declares none
model({ name: "M", policies: [allow("admin")], blueprints: { a: string() } });
// @ts-expect-error a misspelt scope in an interaction
User.interact({ actor, scope: "lsit" });
// @ts-expect-error a misspelt role in an extension
User.extend({ blueprints: { a: string({ policies: [allow("auditor")] }) } });
// @ts-expect-error a field that the model lacks
User.pick(["nmae"]);
// @ts-expect-error a validator for numbers on text
string({ validators: [integer()] });
// @ts-expect-error a validator for text on a number
number({ validators: [minLength(2)] });
// @ts-expect-error a numeric limit on a date
date({ validators: [min(3)] });
// @ts-expect-error a sanitizer for text on a number
number({ sanitizers: [trim()] });
// @ts-expect-error a masker for text on a number
number({ policies: [mask("*", keepLast(4))] });
// @ts-expect-error a misspelt option of a blueprint
string({ required: true, nulable: true });
// @ts-expect-error a default that is no choice
choice(["free", "pro"], { default: "gold" });
// @ts-expect-error a key that items lack
collection(container({ id: string() }), { key: "di" });
// @ts-expect-error a ref is read only
ref(User, { default: {} });

// A list of policies can be shared between fields.
const shared = [allow("*", "create"), allow(["self", "admin"])];
model({ ...base, blueprints: { a: string({ policies: [...shared, mask("*", keepLast(4))] }) } });
