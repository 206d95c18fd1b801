import {
  allow,
  boolean,
  choice,
  collection,
  container,
  date,
  dictionary,
  json,
  keepLast,
  mask,
  model,
  number,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import { GraphQLScalarType } from "graphql";
import { describe, expect, test, vi } from "vitest";
import {
  actors,
  ada,
  ask,
  ben,
  codesIn,
  guard,
  guardedSchema,
  noor,
  plainSchema,
  post,
  Post,
  schemaOf,
  User,
} from "./support.js";

const ownersOnly = { policies: [allow("owner")] };

/** Serves one record of ada's, whose type `Thing` is among `typeDefs`. */
function serve(blueprints, typeDefs, record, resolvers = {}, { types, ...options } = {}) {
  const Thing = model({
    name: "Thing",
    relations: { owner: ownedBy("ownerId") },
    policies: [allow("*")],
    blueprints: { id: string(), ...blueprints },
  });
  const schema = schemaOf(
    `${typeDefs} type Query { thing: Thing }`,
    { ...resolvers, Query: { thing: () => ({ ownerId: "ada", ...record }) } },
    { types: { Thing, ...types }, ...options },
  );
  return (selection, actor = actors.ada) => ask(schema, `{ thing { ${selection} } }`, actor);
}

describe("resolvers of fields", () => {
  test("one gets its parent whole, and does not run where the field is closed", () => {
    const email = vi.fn((user) => user.email.toUpperCase());
    const schema = guardedSchema("type Query { users: [User] }", {
      Query: { users: () => [ada, ben] },
      User: { email },
    });
    expect(ask(schema, "{ users { email } }", actors.ada).data.users).toEqual([
      { email: "ADA@SECRET.TEST" },
      { email: null },
    ]);
    expect(email).toHaveBeenCalledTimes(1);
    expect(email.mock.calls[0][0]).toBe(ada);
  });

  test("no getter runs but those of the open fields that are asked for", () => {
    const touched = [];
    const row = new Proxy({ ...ben }, { get: (target, key) => (touched.push(key), target[key]) });
    const schema = guardedSchema("type Query { user: User }", { Query: { user: () => row } });
    ask(schema, "{ user { name email } }", actors.ada);
    expect(new Set(touched.filter((key) => Object.hasOwn(ben, key)))).toEqual(
      new Set(["id", "listed", "name"]),
    );
  });

  test("what one returns stands for the stored value, so get and masks apply to it", async () => {
    const read = serve(
      {
        pin: string({
          get: (text) => text.replace("enc:", ""),
          policies: [allow("owner"), mask("*", keepLast(2))],
        }),
      },
      "type Thing { pin: String }",
      {},
      { Thing: { pin: async () => "enc:1234" } },
    );
    expect((await read("pin")).data.thing.pin).toBe("1234");
    expect((await read("pin", actors.ben)).data.thing.pin).toBe("••34");
  });

  test("an open field with no blueprint runs, and its records are judged", () => {
    const schema = guardedSchema(
      "extend type User { friends: [User] } type Query { me: User }",
      { Query: { me: () => ada }, User: { friends: () => [ben, noor] } },
      { open: ["User.friends"] },
    );
    expect(ask(schema, "{ me { friends { id email } } }", actors.ada).data.me.friends).toEqual([
      { id: "ben", email: null },
    ]);
  });

  test("open does not lift the policies of a field that has a blueprint", () => {
    const schema = guardedSchema(
      "type Query { user: User }",
      { Query: { user: () => ben } },
      { open: ["User.email", "Address"] },
    );
    expect(ask(schema, "{ user { email address { street } } }", actors.ada).data.user).toEqual({
      email: null,
      address: { street: null },
    });
  });
});

describe("values", () => {
  test("storedAs, compute and conversion apply, and hooks get the context", () => {
    const read = serve(
      {
        name: string({ storedAs: "full_name" }),
        active: boolean(),
        total: number({
          compute: (thing, { context }) => `${thing.net * (context.actor.id === "ada" ? 2 : 1)}`,
        }),
        seen: collection(date()),
      },
      "type Thing { name: String, active: Boolean, total: Int, seen: [String] }",
      { full_name: "Ada", name: "not this", active: "yes", net: 21, seen: new Set(["2026-03-02 10:00"]) },
    );
    expect(read("name active total seen")).toEqual({
      data: { thing: { name: "Ada", active: true, total: 42, seen: ["2026-03-02T10:00:00.000Z"] } },
    });
  });

  test("a choice fits an enum that is spelt in capitals, also when it is masked", () => {
    const read = serve(
      { plan: choice(["free", "pro", "other"], { policies: [allow("owner"), mask("*", () => "other")] }) },
      "enum Plan { FREE PRO OTHER } type Thing { plan: Plan }",
      { plan: "pro" },
    );
    expect(read("plan").data.thing.plan).toBe("PRO");
    expect(read("plan", actors.ben).data.thing.plan).toBe("OTHER");
  });

  test("structures behind a JSON scalar are collided all the way down", () => {
    const read = serve(
      {
        keys: dictionary(container({ label: string(), token: string(ownersOnly) })),
        notes: json(ownersOnly),
        boss: ref(User),
      },
      "scalar JSON type Thing { keys: JSON, notes: JSON, boss: JSON }",
      {
        keys: new Map([["ci", { label: "CI", token: "secret", undeclared: "secret" }]]),
        notes: { a: "secret" },
        boss: ada,
      },
    );
    expect(read("keys notes boss", actors.ben).data.thing).toEqual({
      keys: { ci: { label: "CI" } },
      notes: null,
      boss: { id: "ada", name: "Ada", address: { city: "Lyon" } },
    });
  });

  test("json may have an open object type", () => {
    const read = serve(
      { theme: json(ownersOnly) },
      "type Theme { dark: Boolean } type Thing { theme: Theme }",
      { theme: { dark: true } },
      {},
      { open: ["Theme"] },
    );
    expect(read("theme { dark }").data.thing.theme).toEqual({ dark: true });
    expect(read("theme { dark }", actors.ben).data.thing.theme).toBe(null);
  });

  test("a stored value that is nested too deeply is a limit issue", () => {
    const deep = Array.from({ length: 70 }).reduce((inner) => [inner], 1);
    const result = serve({ data: json() }, "scalar JSON type Thing { data: JSON }", { data: deep })("data");
    expect(result.errors[0].extensions.issues).toMatchObject([{ code: "limit" }]);
    expect(codesIn(result)).toEqual(["BAD_USER_INPUT"]);
  });
});

describe("containers", () => {
  test("two records that share one nested object are judged apart", async () => {
    const address = { city: "Lyon", street: "Rue A" };
    const schema = guardedSchema("type Query { users: [User] }", {
      Query: { users: () => [ada, ben].map((user) => ({ ...user, address })) },
      User: { address: async (user) => user.address },
    });
    const { data } = await ask(schema, "{ users { address { street } } }", actors.ada);
    expect(data.users).toEqual([{ address: { street: "Rue A" } }, { address: { street: null } }]);
  });

  test("one type obeys the policies of whichever container it shows", () => {
    const spot = { city: "Lyon" };
    const read = serve(
      {
        home: container({ city: string(ownersOnly), zip: string() }),
        offices: collection(container({ city: string() })),
      },
      "type Spot { city: String } type Thing { home: Spot, offices: [Spot] }",
      { home: spot, offices: [spot] },
    );
    expect(read("home { city } offices { city }", actors.ben).data.thing).toEqual({
      home: { city: null },
      offices: [spot],
    });
  });

  test("a gate hides that the container is there", () => {
    const read = serve(
      { bank: container({ iban: string() }, ownersOnly) },
      "type Bank { iban: String! } type Thing { bank: Bank }",
      { bank: { iban: "X" } },
    );
    expect(read("bank { __typename }", actors.ben)).toEqual({ data: { thing: { bank: null } } });
    expect(read("bank { iban }").data.thing.bank).toEqual({ iban: "X" });
  });

  test("hooks inside are told the path, the holder and the record", () => {
    const where = (holder, { path, record }) => `${holder.n} at ${path.join(".")} of ${record.ownerId}`;
    const read = serve(
      { rows: collection(container({ where: string({ compute: where }) })) },
      "type Row { where: String } type Thing { rows: [Row] }",
      { rows: [{ n: 7 }] },
    );
    expect(read("rows { where }").data.thing.rows).toEqual([{ where: "7 at rows.0.where of ada" }]);
  });
});

describe("polys", () => {
  const payments = collection(
    poly("kind", {
      card: container({ last4: string(), cvc: string(ownersOnly) }),
      bank: container({ iban: string() }, ownersOnly),
    }),
  );
  const record = {
    payments: [
      { kind: "card", last4: "4242", cvc: "123" },
      { kind: "bank", iban: "FR76" },
    ],
  };

  test.each([
    ["by their names", "CardPayment", "BankPayment"],
    ["by their fields", "Plastic", "Transfer"],
  ])("the members of a union are matched to variants %s", (_, card, bank) => {
    const read = serve(
      { payments },
      `enum Kind { CARD BANK } type ${card} { kind: Kind!, last4: String, cvc: String } type ${bank} { iban: String }
       union Payment = ${card} | ${bank} type Thing { payments: [Payment!] }`,
      record,
    );
    const selection = `payments { ... on ${card} { kind cvc } ... on ${bank} { iban } }`;
    expect(read(selection).data.thing.payments).toEqual([{ kind: "CARD", cvc: "123" }, { iban: "FR76" }]);
    expect(read(selection, actors.ben).data.thing.payments).toEqual([{ kind: "CARD", cvc: null }]);
  });

  test("one object type may show every variant, each with its own fields alone", () => {
    const read = serve(
      { payments },
      "type Payment { kind: String!, last4: String, iban: String } type Thing { payments: [Payment] }",
      {
        payments: [{ ...record.payments[0], iban: "left over" }, record.payments[1]],
      },
      {},
      { open: ["Payment"] },
    );
    expect(read("payments { kind last4 iban }").data.thing.payments).toEqual([
      { kind: "card", last4: "4242", iban: null },
      { kind: "bank", last4: null, iban: "FR76" },
    ]);
  });

  test("resolveType chooses where two types show one variant", () => {
    const read = serve(
      { payments },
      "type DebitCard { cvc: String } type CreditCard { cvc: String } union Payment = DebitCard | CreditCard type Thing { payments: [Payment] }",
      record,
      { Payment: { __resolveType: ({ last4 }) => (last4 === "4242" ? "CreditCard" : "DebitCard") } },
    );
    expect(read("payments { __typename }").data.thing.payments).toEqual([{ __typename: "CreditCard" }]);
  });
});

describe("refs", () => {
  const authorOf = (author, selection = "name") =>
    ask(
      guardedSchema("type Query { post: Post }", { Query: { post: () => ({ ...post, author }) } }),
      `{ post { author { ${selection} } } }`,
      actors.ada,
    );

  test("one that is hidden, or holds an id, is null", () => {
    expect(authorOf(noor)).toEqual({ data: { post: { author: null } } });
    expect(authorOf("ben")).toEqual({ data: { post: { author: null } } });
  });

  test("a promise in the record is waited for", async () => {
    expect((await authorOf(Promise.resolve(ben))).data.post.author).toEqual({ name: "Ben" });
  });

  test("a cycle is followed as far as the query asks", () => {
    const Person = model({
      name: "Person",
      policies: [allow("*")],
      blueprints: { id: string(), twin: ref(() => Person) },
    });
    const one = { id: "1" };
    one.twin = { id: "2", twin: one };
    const schema = schemaOf(
      "type Person { id: ID, twin: Person } type Query { one: Person }",
      { Query: { one: () => one } },
      { types: { Person } },
    );
    expect(ask(schema, "{ one { twin { twin { id } } } }").data.one.twin.twin).toEqual({ id: "1" });
  });
});

describe("no error prints a hidden value", () => {
  const Printing = new GraphQLScalarType({
    name: "Printing",
    serialize(value) {
      throw new Error(`Cannot take ${JSON.stringify(value)}`);
    },
  });
  const one = (value) => ({ Query: { it: () => value } });

  test.each([
    ["a record where an id is declared", "it: Post", one({ ...post, authorId: ben }), "{ it { authorId } }"],
    [
      "a record from the resolver of a scalar",
      "it: Post",
      { ...one(post), Post: { title: () => ben } },
      "{ it { title } }",
    ],
    ["a record for a scalar at the root", "it: String", one(ben), "{ it }"],
    ["records for a list of scalars", "it: [ID]", one([ben]), "{ it }"],
    [
      "a record for a scalar of one's own",
      "it: Printing } scalar Printing extend type Query { other: ID",
      { ...one(ben), Printing },
      "{ it }",
    ],
    [
      "a record that isTypeOf refuses",
      "it: User",
      { ...one(ben), User: { __isTypeOf: () => false } },
      "{ it { id } }",
    ],
    [
      "a resolveType that gives no name",
      "it: Node",
      { ...one(ben), Node: { __resolveType: (node) => node } },
      "{ it { id } }",
    ],
    ["a list where one record is due", "it: User", one([ben]), "{ it { id } }"],
    ["one record where a list is due", "it: [User]", one(ben), "{ it { id } }"],
    [
      "text where a container is due",
      "it: User",
      one({ ...ben, address: "secret" }),
      "{ it { address { city } } }",
    ],
  ])("%s", (_, field, resolvers, query) => {
    const result = ask(guardedSchema(`type Query { ${field} }`, resolvers), query, actors.ada);
    expect(result.errors).toHaveLength(1);
    expect(JSON.stringify(result)).not.toContain("secret");
  });

  test("graphql alone would print the record", () => {
    const schema = plainSchema("type Query { it: Post }", one({ ...post, authorId: ben }));
    expect(ask(schema, "{ it { authorId } }").errors[0].message).toContain("secret");
  });

  test("a masked value that its type cannot hold is printed masked", () => {
    const read = serve({ pin: string({ policies: [mask("*", keepLast(2))] }) }, "type Thing { pin: Int }", {
      pin: "9876",
    });
    expect(read("pin").errors[0].message).toMatch(/"••76"$/);
  });

  test("a bad value deep in a JSON scalar fails the field", () => {
    const read = serve({ ids: dictionary(string()) }, "scalar JSON type Thing { ids: JSON }", {
      ids: { a: ben },
    });
    expect(read("ids")).toMatchObject({
      data: { thing: { ids: null } },
      errors: [{ message: expect.stringMatching(/^Thing.ids.a: the value must be text/) }],
    });
  });

  test("nor does one from a wrapper that stands alone", () => {
    const schema = plainSchema("type Query { post: Post, id: ID }", {
      Query: {
        post: guard(Post, { scope: "read" }, () => ({ ...post, authorId: ben })),
        id: guard(User, { scope: "read" }, () => ben),
      },
    });
    const result = ask(schema, "{ post { id } id }", actors.ada);
    expect(result.errors).toHaveLength(2);
    expect(JSON.stringify(result)).not.toContain("secret");
  });
});
