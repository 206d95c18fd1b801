import { makeExecutableSchema } from "@graphql-tools/schema";
import {
  allow,
  collection,
  container,
  maxLength,
  minLength,
  model,
  number,
  poly,
  ref,
  string,
  trim,
} from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";
import { describe, expect, test } from "vitest";
import { ask, codesIn, mistakesOf, sent } from "./support.js";

const Shop = model({
  name: "Shop",
  policies: [allow("*")],
  blueprints: {
    name: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] }),
    size: number({ default: 1, nullable: true }),
    secret: string({ policies: [] }),
    tags: collection(string()),
    address: container(
      { city: string({ storedAs: "town", get: (text) => text.slice(1) }) },
      { default: { city: "Lyon" } },
    ),
    rooms: collection(container({ label: string({ default: "room" }) }), {
      validators: [maxLength(2)],
      default: [],
    }),
    till: poly("kind", { cash: container({ note: string() }) }),
    twin: ref(() => Shop),
  },
});
const typeDefs = `
  type Address { city: String } type Room { label: String } type Till { note: String }
  type Shop { name: String, size: Int, secret: String, tags: [String], address: Address, rooms: [Room], till: Till, twin: Shop }
  input In { name: String, tags: [String] }
  type Query { shops(sort: String): [Shop] } type Mutation { add(input: In): ID, edit(input: In): ID }`;
const good = { name: "Books", size: 2, address: { town: "~Oslo" }, rooms: [] };

describe.each([
  ["alone", (_guard, schema) => schema],
  ["under a guarded schema", (guard, schema) => guard.schema(schema, { types: { Shop }, denied: "error" })],
])("with wrappers %s", (how, finish) => {
  function send(options, source, ...shops) {
    const guard = graphqlGuard({ actor: () => null, ...options });
    const resolvers = {
      Query: { shops: guard(Shop, { scope: "read", sort: "sort" }, () => shops) },
      Mutation: {
        add: guard(Shop, { scope: "create" }, () => "added"),
        edit: guard(Shop, { scope: "update", existing: () => shops[0] }, () => "edited"),
      },
    };
    const schema = finish(guard, makeExecutableSchema({ typeDefs, resolvers }));
    return ask(schema, source, null, { contextValue: { language: "fr" } });
  }
  const issueOf = ({ errors }) => errors[0].extensions.issues[0];

  test.each([
    [`mutation { add(input: { name: "a" }) }`, "minLength"],
    [`{ shops(sort: "secret") { name } }`, "forbidden"],
    [`{ shops { tags } }`, "limit"],
    ...(how === "alone" ? [] : [["{ shops { secret } }", "forbidden"]]),
  ])("messages words the issue of %s", (source, code) => {
    const options = { messages: (issue, { language }) => `${language}:${issue.code}`, limits: { items: 2 } };
    const result = send(options, source, { ...good, tags: ["a", "b", "c"] });
    expect(issueOf(result).message).toBe(`fr:${code}`);
    expect(result.errors[0].message).toContain(`fr:${code}`);
  });

  test.each([
    ["an input", { items: 1 }, `mutation { add(input: { name: "ab", tags: ["a", "b"] }) }`, []],
    ["a list of records", { items: 1 }, "{ shops { name } }", [good, good]],
    ["a list of containers", { items: 2 }, "{ shops { rooms { label } } }", [{ rooms: [{}, {}] }]],
    ["refs", { depth: 2 }, "{ shops { twin { twin { name } } } }", [{ twin: { twin: {} } }]],
  ])("limits hold for %s", (_, limits, source, shops) => {
    expect(send({}, source, ...shops).errors).toBeUndefined();
    expect(issueOf(send({ limits }, source, ...shops)).code).toBe("limit");
  });

  const ALL = "{ shops { name size address { city } rooms { label } till { note } } }";

  test.each([
    [{ name: "a" }, "name"],
    [{ name: undefined }, "name"],
    [{ rooms: [{}, {}, {}] }, "rooms"],
  ])('stored: "check" fails a bad value as the server\'s mistake: %j', (bad, name) => {
    expect(send({}, ALL, { ...good, ...bad }).errors).toBeUndefined();
    const [error] = send({ stored: "check" }, ALL, { ...good, ...bad }).errors;
    expect([error.message, error.extensions]).toEqual([
      expect.stringContaining(`Shop.${name}: the value`),
      undefined,
    ]);
  });

  test.each([
    { name: " Books ", size: undefined },
    { size: null },
    { name: "a", size: "many" },
    { address: undefined, rooms: [{}] },
    { address: "text", rooms: [{}, {}, {}] },
    { till: { kind: "card" } },
  ])('stored: "heal" gives what a collide gives: %j', (bad) => {
    const shop = { ...good, ...bad };
    const healed = sent(Shop.interact({ actor: null, scope: "read", stored: "heal" }).collide(shop).unwrap());
    expect(send({ stored: "heal" }, ALL, shop)).toEqual({
      data: { shops: [{ name: null, till: null, ...healed }] },
    });
  });

  test("stored does not keep a bad record from being mended", () => {
    expect(send({ stored: "check" }, `mutation { edit(input: { name: "ab" }) }`, { name: "a" })).toEqual({
      data: { edit: "edited" },
    });
  });
});

test.each([
  [{ messages: {} }, "messages is not a function"],
  [{ limits: 5 }, "limits is not valid"],
  [{ limits: { item: 5 } }, 'Use "items"'],
  [{ limits: { depth: 0 } }, "limits.depth is not valid"],
  [{ stored: true }, "stored is not valid"],
])("graphqlGuard refuses %j", (options, message) => {
  expect(mistakesOf(() => graphqlGuard({ actor: () => null, ...options }))).toEqual([
    expect.stringContaining(message),
  ]);
});

test("a list that passes the limit leaves no rejection unheard", async () => {
  const shops = () => [{ rooms: [{}, {}, Promise.reject(new Error("late"))] }];
  const guard = graphqlGuard({ actor: () => null, limits: { items: 2 } });
  const plain = makeExecutableSchema({ typeDefs, resolvers: { Query: { shops } } });
  const schema = guard.schema(plain, { types: { Shop }, open: ["Mutation"] });
  expect(codesIn(await ask(schema, "{ shops { rooms { label } } }"))).toEqual(["BAD_USER_INPUT"]);
});
