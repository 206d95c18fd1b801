import { allow, model, string } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { actors, ask, codesIn, guard, guardedSchema, schemaOf, User } from "./support.js";

const users = vi.fn(() => []);
const schema = guardedSchema(
  `scalar JSON
   enum Direction { ASC DESC }
   enum Order { NAME_DESC ADDRESS_CITY_ASC EMAIL_ASC }
   input Text { eq: String, contains: String }
   input Where { name: Text, email: Text, OR: [Where!] }
   type Query { users(where: JSON, typed: Where, name: String, email: String, by: JSON, order: [Order!]): [User] }`,
  {
    Query: {
      users: guard(
        User,
        { scope: "read", filter: ["where", "typed", "name", "email"], sort: ["by", "order"] },
        users,
      ),
    },
  },
);

/** The paths that are refused. The resolver runs exactly when there are none. */
function refusedIn(args, actor = actors.ada) {
  users.mockClear();
  const result = ask(schema, `{ users(${args}) { id } }`, actor);
  expect(codesIn(result)).toEqual(users.mock.calls.length > 0 ? [] : ["FORBIDDEN"]);
  return result.errors?.[0].extensions.issues.map(({ path }) => path.join(".")) ?? [];
}

describe("a filter", () => {
  test.each([
    `where: { name: { contains: "a", not: { eq: "b" } }, age: 3 }`,
    `where: { AND: [{ name: "a" }, { NOT: { address: { city: { eq: "Lyon" } } } }], _or: [{ id: "1" }] }`,
    `typed: { OR: [{ name: { eq: "a" } }] }`,
    `name: "Ada", where: null, typed: {}`,
  ])("passes on fields that the actor reads on every record: %s", (args) => {
    expect(refusedIn(args)).toEqual([]);
  });

  test.each([
    [`where: { email: { contains: "ab" } }`, ["where.email"]],
    [`where: { email: null }`, ["where.email"]],
    [`typed: { OR: [{ name: { eq: "a" } }, { email: { eq: "a@acme.test" } }] }`, ["typed.OR.1.email"]],
    [
      `where: { NOT: { AND: [{ address: { city: "a", street: "b" } }] } }`,
      ["where.NOT.AND.0.address.street"],
    ],
    [`where: [{ password: "a" }, { plan: "pro" }]`, ["where.0.password", "where.1.plan"]],
    [`where: { address: null }`, ["where.address"]],
    [`where: { OR: "email = 'a'" }`, ["where.OR"]],
    [`where: "email = 'a'"`, ["where"]],
    [`email: "a@acme.test"`, ["email"]],
    [`email: null`, ["email"]],
  ])("is refused, never dropped, on any other: %s", (args, paths) => {
    expect(refusedIn(args)).toEqual(paths);
  });

  test("goes by the actor, and a mask does not count as reading", () => {
    expect(refusedIn(`where: { phone: "1" }`, actors.admin)).toEqual([]);
    expect(refusedIn(`where: { phone: "1" }`, actors.support)).toEqual(["where.phone"]);
  });

  test("is refused in the same words for a hidden and an unknown field", () => {
    const answer = (name) =>
      JSON.stringify(ask(schema, `{ users(where: { ${name}: { eq: 1 } }) { id } }`)).replaceAll(
        name,
        "field",
      );
    expect(answer("email")).toBe(answer("xxxxx"));
  });

  test("is checked when it comes in a variable", () => {
    const variableValues = { where: { "address.street": "a" } };
    expect(
      codesIn(ask(schema, "query ($where: JSON) { users(where: $where) { id } }", null, { variableValues })),
    ).toEqual(["FORBIDDEN"]);
  });
});

describe("a sort", () => {
  test("may name a field that is spelt like a direction, if the actor can query it", () => {
    const Item = model({
      name: "Item",
      policies: [allow("*")],
      blueprints: { last: string(), first: string({ policies: [] }) },
    });
    const items = schemaOf(
      "input By { field: String } type Item { last: String } type Query { items(by: By): [Item] }",
      { Query: { items: guard(Item, { scope: "read", sort: "by" }, () => []) } },
      { types: { Item } },
    );
    const codesFor = (field) => codesIn(ask(items, `{ items(by: { field: "${field}" }) { last } }`));
    expect([codesFor("last"), codesFor("first")]).toEqual([[], ["FORBIDDEN"]]);
  });

  test.each([
    [`by: { name: DESC }`, `by: { email: DESC }`, "by.email"],
    [`by: [{ address: { city: "asc" } }]`, `by: [{ address: { street: "asc" } }]`, "by.0.address.street"],
    [`by: { field: "name", direction: ASC }`, `by: { field: "email", direction: ASC }`, "by.field"],
    [`by: { field: NAME }`, `by: { field: NAME, direction: "email" }`, "by.direction"],
    [`by: "-name"`, `by: "-email"`, "by"],
    [`by: "age,-address.city"`, `by: "age,-phone"`, "by"],
    [`by: { name: -1 }`, `by: { name: "email" }`, "by.name"],
    [`by: "name desc"`, `by: "name desc; select email"`, "by"],
    [`order: [NAME_DESC, ADDRESS_CITY_ASC]`, `order: [NAME_DESC, EMAIL_ASC]`, "order.1"],
  ])("passes as %s, and is refused as %s", (open, hidden, path) => {
    expect(refusedIn(open)).toEqual([]);
    expect(refusedIn(hidden)).toEqual([path]);
  });
});

test("under a field, a name that is no operator is refused: it could be a field of a linked record", () => {
  expect(refusedIn(`where: { id: { _not_in: ["a"], startsWith: "b", likeInsensitive: "c" } }`)).toEqual([]);
  expect(refusedIn(`where: { id: { is: { password: "a" } } }`)).toEqual(["where.id.is.password"]);
});

test.each([
  [`by: { id: { sort: desc, nulls: last } }`, []],
  [`by: { id: { direction: asc, priority: 1 } }`, []],
  [`by: { id: { direction: asc, nullsFirst: true } }`, []],
  [`by: { id: { order: desc, missing: last } }`, []],
  [`by: { id: { desc: true } }`, []],
  [`by: { id: { desc: asc } }`, ["by.id"]],
  [`by: { id: { salary: true } }`, ["by.id"]],
  [`by: { id: { salary: desc } }`, ["by.id"]],
  [`by: { id: { priority: desc } }`, ["by.id"]],
  [`by: { id: { priority: -1 } }`, ["by.id"]],
  [`by: { id: { sort: { salary: desc } } }`, ["by.id"]],
  [`by: [{ address: { city: { mayor: { salary: 1 } } } }]`, ["by.0.address.city"]],
  [`by: { field: "id", direction: { salary: desc } }`, ["by.direction"]],
])(
  "under a field, a sort takes a direction and its options, and no field of a linked record: %s",
  (args, paths) => {
    expect(refusedIn(args)).toEqual(paths);
  },
);
