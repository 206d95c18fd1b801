import { createRequire } from "node:module";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { wrapSchema } from "@graphql-tools/wrap";
import {
  allow,
  collection,
  container,
  deny,
  dictionary,
  json,
  keepLast,
  mask,
  model,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import { versionInfo } from "graphql";
import { describe, expect, test } from "vitest";
import { ask, guard } from "./support.js";
import { throughMiddleware } from "./tools.js";

const typeDefs = `
  type Bank { label: String, iban: String }
  type Banks { main: Bank }
  type Payment { kind: String, label: String }
  type Order { customerId: ID, courierId: ID, note: String, card: String, bank: Bank, banks: Banks, payment: Payment, parts: [Order] }
  type Page { orders: [Order] }
  type Tag { label: String }
  union Hit = Order | Tag
  type Query { order: Order, orders: [Order], page: Page, hit: Hit }`;
const bank = { label: "Main", iban: "secret" };
const part = {
  customerId: "ada",
  courierId: "eve",
  note: "Tag",
  card: "secret",
  bank,
  banks: { main: bank },
};
const order = { ...part, __typename: "Order", payment: { kind: "cash", label: "card" }, parts: [part] };
const Query = {
  order: () => order,
  orders: () => [order, order],
  page: () => ({ orders: [order] }),
  hit: () => order,
};
const behind = makeExecutableSchema({ typeDefs, resolvers: { Query } });

const adminsOnly = { policies: [allow("admin")] };
const bankOf = () => container({ label: string(), iban: string(adminsOnly) });
const REFUSAL = /delegated to another schema.*Guard the schema behind/;
const eve = { id: "eve" };

function orderModel({ relations, policies = [], ...blueprints } = {}) {
  const Order = model({
    name: "Order",
    roles: ["admin"],
    relations,
    policies: [allow("*", "read"), ...policies],
    blueprints: {
      customerId: string(),
      courierId: string(),
      note: string(),
      card: string(adminsOnly),
      bank: bankOf(),
      parts: collection(ref(() => Order)),
      ...blueprints,
    },
  });
  return Order;
}
const guarded = (schema, Order) =>
  guard.schema(schema, {
    types: { Order },
    open: ["Page", "Tag", "Bank", "Banks", "Payment", "Order.banks", "Order.payment"],
  });
const byCustomer = {
  relations: { customer: ownedBy("customerId") },
  card: string({ policies: [allow("customer")] }),
};

/** A gateway written by hand: its root fields delegate, and all others have graphql's default resolver. */
function byHand(delegate) {
  const forward = (_parent, _args, context, info) => delegate(context, info);
  const resolvers = { Query: Object.fromEntries(Object.keys(Query).map((name) => [name, forward])) };
  return makeExecutableSchema({ typeDefs, resolvers });
}
const wrapped = wrapSchema({ schema: behind });
const viaWrap = (context, info) =>
  wrapped.getQueryType().getFields()[info.fieldName].resolve(undefined, {}, context, info);

// graphql-middleware brings a release of the delegator from before its symbols were shared.
const older = createRequire(createRequire(import.meta.url).resolve("graphql-middleware"))(
  "@graphql-tools/delegate",
);
const viaOlder = (context, info) => older.delegateToSchema({ schema: behind, context, info });

describe.each([
  ["wrapSchema", wrapped],
  ["wrapSchema and a middleware", throughMiddleware(wrapped)],
  ["a gateway by hand", byHand(viaWrap)],
  ["a gateway by hand and a middleware", throughMiddleware(byHand(viaWrap))],
  ...(versionInfo.major < 17 ? [["an older delegator", byHand(viaOlder)]] : []),
])("on %s", (_, gateway) => {
  async function refusalOf(options, query) {
    const result = await ask(guarded(gateway, orderModel(options)), query, eve);
    expect(JSON.stringify(result)).not.toContain("secret");
    return result.errors[0].message;
  }

  test.each([
    "{ order { customerId: courierId card } }",
    "{ orders { customerId: courierId card } }",
    "{ page { orders { customerId: courierId card } } }",
    "{ hit { ... on Order { customerId: courierId card } } }",
  ])("no alias earns a relation: %s", async (query) => {
    expect(await refusalOf(byCustomer, query)).toMatch(REFUSAL);
  });

  test.each([
    [
      "a relation that denies, on a key that was not asked for",
      { relations: { sent: (row) => row.courierId === "eve" }, policies: [deny("sent")] },
      "note",
    ],
    [
      "an async relation",
      { ...byCustomer, relations: { customer: async (row) => "customerId" in row } },
      "card",
    ],
    ["storedAs", { note: string({ storedAs: "remark" }) }, "remark: card note"],
    ["compute", { note: string({ compute: (row) => row.remark }) }, "remark: card note"],
    ["get", { note: string({ get: (_text, { record }) => record.remark }) }, "remark: card note"],
    [
      "a masker",
      { note: string({ policies: [mask("*", (_text, { record }) => record.remark)] }) },
      "remark: card note",
    ],
    [
      "storedAs in a container",
      { bank: container({ label: string({ storedAs: "title" }), iban: string(adminsOnly) }) },
      "bank { title: iban label }",
    ],
    [
      "a container's get",
      { bank: container({ label: string() }, { get: ({ title }) => ({ label: title }) }) },
      "bank { title: iban label }",
    ],
    [
      "a dictionary, which is read whole",
      { banks: dictionary(bankOf()) },
      "banks { main { label: iban it: label } }",
    ],
    [
      "a poly's key",
      { payment: poly("kind", { cash: container({}), card: container({ label: string() }) }) },
      "payment { kind: label label }",
    ],
  ])("%s may not read the record", async (_what, options, selection) => {
    expect(await refusalOf(options, `{ order { ${selection} } }`)).toMatch(REFUSAL);
  });

  test.each([
    ["json", json()],
    ["dictionary of scalars", dictionary(string())],
  ])("a %s is served through an open type, unless an alias is among its keys", async (_what, blueprint) => {
    const schema = guarded(gateway, orderModel({ payment: blueprint }));
    expect(await ask(schema, "{ it: order { payment { kind } } }", eve)).toEqual({
      data: { it: { payment: { kind: "cash" } } },
    });
    expect(await refusalOf({ payment: blueprint }, "{ order { payment { kind: label } } }")).toMatch(REFUSAL);
  });

  test("no alias picks the type", async () => {
    const query = "{ hit { ... on Order { __typename: note label: card } ... on Tag { label } } }";
    expect(await refusalOf({}, query)).toMatch(REFUSAL);
  });

  test("policies that name only roles work, and no alias moves a value to an open field", async () => {
    const Order = orderModel({
      customerId: string({ get: (id) => `${id}!`, policies: [mask("*", keepLast(2))] }),
    });
    const selection = "customerId note: card it: note bank { label: iban it: label }";
    const shown = { customerId: "••a!", note: null, it: "Tag", bank: { label: null, it: "Main" } };
    expect(
      await ask(guarded(gateway, Order), `{ order { ${selection} parts { ${selection} } } }`, eve),
    ).toEqual({
      data: { order: { ...shown, parts: [shown] } },
    });
  });
});

test("the schema behind can be guarded, aliases and all", async () => {
  const gateway = wrapSchema({ schema: guarded(behind, orderModel(byCustomer)) });
  const query = "{ order { customerId: courierId card } }";
  expect((await ask(gateway, query, eve)).data.order).toEqual({ customerId: "eve", card: null });
  expect((await ask(gateway, query, { id: "ada" })).data.order.card).toBe("secret");
});

describe("a wrapper that stands alone", () => {
  const alone = (Order) =>
    makeExecutableSchema({
      typeDefs,
      resolvers: {
        Query: {
          order: guard(Order, { scope: "read" }, (_parent, _args, context, info) => viaWrap(context, info)),
          hit: guard(Order, { scope: "read" }, (_parent, _args, context, info) => viaWrap(context, info)),
        },
      },
    });

  test.each([
    ["a relation", byCustomer, "{ order { card } }"],
    ["an alias that is a field's name", {}, "{ order { note: card it: note } }"],
  ])("refuses a delegated record where there is %s", async (_, options, query) => {
    const { data, errors } = await ask(alone(orderModel(options)), query, eve);
    expect([data.order, errors[0].message]).toEqual([
      null,
      expect.stringContaining("Guard the schema behind"),
    ]);
  });

  test("lets no alias put a closed field in the place of __typename, which graphql's error would print", async () => {
    const { errors } = await ask(alone(orderModel()), "{ hit { ... on Order { __typename: card } } }", eve);
    expect(errors[0].message).toMatch(REFUSAL);
  });

  test("reads one by roles", async () => {
    expect(await ask(alone(orderModel()), "{ it: order { note card } }", eve)).toEqual({
      data: { it: { note: "Tag", card: null } },
    });
  });
});

describe.each([
  ["alone", (schema) => schema],
  ["under a guarded schema", guarded],
])("a wrapper %s", (_, finish) => {
  const Order = orderModel(byCustomer);
  const first = (page) => page.orders[0];
  const gatewayWith = (Page) =>
    finish(
      makeExecutableSchema({
        typeDefs: [typeDefs, "extend type Page { first: Order, receipt: String }"],
        resolvers: { Query: { page: (_parent, _args, context, info) => viaWrap(context, info) }, Page },
      }),
      Order,
    );
  const selection = "orders { customerId: courierId card }";

  test.each([
    ["result", { first: guard(Order, { scope: "read" }, first) }, "first { card }"],
    [
      "existing record",
      { receipt: guard(Order, { scope: "read", existing: first }, () => "secret") },
      "receipt",
    ],
  ])("refuses a part of a delegated parent as its %s", async (_what, Page, field) => {
    const { data, errors } = await ask(gatewayWith(Page), `{ page { it: ${field} ${selection} } }`, eve);
    expect(data.page.it).toBe(null);
    expect(errors.find(({ path }) => path[1] === "it").message).toMatch(REFUSAL);
  });
});

test("a delegated record is known after a local one in a list, whichever symbol marks it", () => {
  const marked = Object.defineProperty({ customerId: "eve", card: "secret" }, Symbol("subschemaErrors"), {
    value: [],
  });
  const gateway = makeExecutableSchema({ typeDefs, resolvers: { Query: { orders: () => [part, marked] } } });
  const { errors } = ask(
    guarded(gateway, orderModel(byCustomer)),
    "{ orders { customerId: courierId card } }",
    eve,
  );
  expect(errors[0].message).toMatch(REFUSAL);
});
