import {
  allow,
  boolean,
  choice,
  collection,
  container,
  date,
  day,
  dictionary,
  integer,
  json,
  keepLast,
  mask,
  max,
  model,
  number,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import { toTypeDefs } from "fieldgate/graphql";
import { buildSchema, printType, validateSchema } from "graphql";
import { expect, test } from "vitest";
import { actors, ask, ben, guard, mistakesOf, Post, schemaOf, User } from "./support.js";

const Order = model({
  name: "Order",
  roles: ["admin"],
  relations: { owner: ownedBy("ownerId") },
  policies: [allow("authenticated", ["read", "create"]), allow("owner", "update"), allow("admin")],
  blueprints: {
    id: string({ fixed: () => "o1" }),
    title: string({ required: true, description: 'What the "buyer" sees' }),
    status: choice(["open", "paid"], { default: "open", required: true }),
    size: choice(["x-small", "large"]),
    tier: choice(["gold", "tin"], {
      required: true,
      policies: [allow("admin"), mask("authenticated", keepLast(1))],
    }),
    stars: choice([1, 2, 3]),
    count: number({ validators: [integer()] }),
    bytes: number({ validators: [integer(), max(2 ** 40)] }),
    gift: boolean({ required: true, nullable: true }),
    cost: number({ required: true, policies: [allow("admin")] }),
    pin: string({ policies: [allow("authenticated", "create")] }),
    total: number({ compute: () => 1 }),
    placedAt: date(),
    due: day(),
    extra: json(),
    labels: dictionary(string()),
    tags: collection(string({ nullable: true })),
    lines: collection(container({ sku: string({ required: true }), note: string() }), { key: "sku" }),
    payment: poly("kind", {
      card: container({ last4: string(), code: number() }),
      bank: container({ code: string() }),
    }),
    buyer: ref(User, { required: true }),
  },
});

const ROOT = "type Query { order: Order }";
const schema = buildSchema(toTypeDefs([Order]) + ROOT);
const fieldsOf = (name) =>
  Object.values(schema.getType(name).getFields())
    .map((field) => `${field.name}: ${field.type}`)
    .join(", ");

test("a field is non-null only if it is always there and no one who sees the record is denied it", () => {
  expect(fieldsOf("Order")).toBe(
    "id: ID!, title: String!, status: OrderStatus!, size: String, tier: String!, stars: Int, count: Int, bytes: Float, " +
      "gift: Boolean, cost: Float, total: Float, placedAt: DateTime, due: String, extra: JSON, labels: JSON, " +
      "tags: [String], lines: [OrderLines!], payment: OrderPayment, buyer: User",
  );
  expect(validateSchema(schema)).toEqual([]);
});

test("a create input has what someone may write, and demands what all of them must", () => {
  expect(fieldsOf("CreateOrderInput")).toBe(
    "title: String!, status: OrderStatus, size: String, tier: OrderTier, stars: Int, count: Int, bytes: Float, " +
      "gift: Boolean, cost: Float, pin: String, placedAt: DateTime, due: String, extra: JSON, labels: JSON, " +
      "tags: [String], lines: [CreateOrderLinesInput!], payment: CreateOrderPaymentInput",
  );
  expect(fieldsOf("CreateOrderLinesInput")).toBe("sku: String!, note: String");
});

test("an update input demands nothing, and lacks what is written on create alone", () => {
  expect(fieldsOf("UpdateOrderInput")).toMatch(/^title: String, .* cost: Float, placedAt: /);
  expect(fieldsOf("UpdateOrderLinesInput")).toBe("sku: String, note: String");
});

test("a poly is a union on the way out, and one input on the way in", () => {
  expect(printType(schema.getType("OrderPayment"))).toBe(
    "union OrderPayment = OrderPaymentCard | OrderPaymentBank",
  );
  expect(fieldsOf("OrderPaymentCard")).toBe("kind: String!, last4: String, code: Float");
  expect(fieldsOf("CreateOrderPaymentInput")).toBe("kind: OrderPaymentKind!, last4: String, code: JSON");
});

test("enums hold the values of their choices, and descriptions come along", () => {
  expect(printType(schema.getType("OrderStatus"))).toBe("enum OrderStatus {\n  open\n  paid\n}");
  expect(schema.getType("Order").getFields().title.description).toBe('What the "buyer" sees');
});

test("the SDL passes the schema guard, and serves a mutation with no resolver but its own", () => {
  const guarded = schemaOf(
    [toTypeDefs({ Order, User }), ROOT, "type Mutation { place(input: CreateOrderInput!): Order }"],
    { Mutation: { place: guard(Order, { scope: "create" }, (_, { input }) => ({ ...input, buyer: ben })) } },
    { types: { Order, User } },
  );
  const input = `{ title: "Tea", gift: null, cost: 1, placedAt: "2026-03-02T10:00+01:00", labels: { a: "b" }, payment: { kind: bank, code: "X" } }`;
  const selection =
    "id status cost placedAt labels payment { ... on OrderPaymentBank { kind code } } buyer { email }";
  expect(ask(guarded, `mutation { place(input: ${input}) { ${selection} } }`, actors.ada)).toEqual({
    data: {
      place: {
        id: "o1",
        status: "open",
        cost: null,
        placedAt: "2026-03-02T09:00:00.000Z",
        labels: { a: "b" },
        payment: { kind: "bank", code: "X" },
        buyer: { email: null },
      },
    },
  });
});

test("keys name the types, also where a ref leads", () => {
  const renamed = buildSchema(toTypeDefs({ Article: Post, Person: User }));
  expect(String(renamed.getType("Article").getFields().author.type)).toBe("Person");
  expect(renamed.getType("UpdatePersonAddressInput")).toBeDefined();
});

test("a model that no one reads has inputs alone", () => {
  const Login = model({
    name: "Login",
    policies: [allow("*", "create")],
    blueprints: { token: string({ required: true }) },
  });
  expect(toTypeDefs([Login])).toBe("input CreateLoginInput {\n  token: String!\n}\n");
});

test.each([
  [[], "it is given no models"],
  [{ User: {} }, '"User" is not a model'],
  [{ A: User, B: User }, "one model is both A and B"],
  [[User, User.pick(["id"])], 'the name "User" is taken'],
  [{ User, UserAddress: Post }, 'the name "UserAddress" is taken'],
  [{ "A b": Post }, '"A b" is not a name that GraphQL allows'],
  [
    [model({ name: "Odd", policies: [allow("*")], blueprints: { "e-mail": string() } })],
    'Odd.e-mail: "e-mail" is not a name',
  ],
])("what cannot be written is refused: %#", (models, message) => {
  expect(mistakesOf(() => toTypeDefs(models))).toContainEqual(expect.stringContaining(message));
});
