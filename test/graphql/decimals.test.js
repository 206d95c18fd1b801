import {
  allow,
  collection,
  container,
  decimal,
  dictionary,
  json,
  keepLast,
  mask,
  min,
  model,
  number,
  poly,
} from "fieldgate";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { toTypeDefs } from "fieldgate/graphql";
import { GraphQLScalarType } from "graphql";
import mongoose from "mongoose";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  actors,
  ask,
  codesIn,
  fieldsIn,
  guard,
  issuesIn,
  mistakesOf,
  schemaOf,
  servedThing,
} from "./support.js";

const LONG = "1234567890.123456789012345678900";

/** As Prisma's and decimal.js's values are. */
class Decimal {
  constructor(text) {
    this.text = text;
  }
  toJSON() {
    return this.text;
  }
  valueOf() {
    return this.text;
  }
}

const Thing = model({
  name: "Thing",
  roles: ["admin"],
  policies: [allow("*")],
  blueprints: {
    price: decimal({ validators: [min(0)] }),
    steps: collection(decimal()),
    cost: decimal({ policies: [allow("admin"), mask("*", keepLast(2))] }),
    rates: dictionary(decimal()),
    local: decimal({ parse: (text) => text.replaceAll(".", "").replace(",", ".") }),
    mean: number({ approximate: true }),
    fee: poly("kind", { flat: container({ amount: decimal() }), free: container({ amount: json() }) }),
  },
});

test("a decimal is a String, in and out", () => {
  for (const name of ["Thing", "CreateThingInput"])
    expect(fieldsIn(toTypeDefs({ Thing }), name)).toMatch(
      /^price: String, steps: \[String!\], cost: String, rates: JSON, local: String, mean: Float/,
    );
  const { data } = servedThing(Thing).run(
    `mutation { create(input: { price: "${LONG}", steps: ["1e2", "0.10"] }) { price steps } }`,
  );
  expect(data.create).toEqual({ price: LONG, steps: ["100", "0.10"] });
});

test.each([
  ["text", LONG],
  ["a Decimal", new Decimal(LONG)],
  ["a Decimal128", mongoose.Types.Decimal128.fromString(LONG)],
])("%s in a row keeps its digits, also through a resolver and a mask", (_, price) => {
  const row = { price, steps: [price], cost: price, rates: { eur: price }, mean: "3.33333333333333333333" };
  for (const resolvers of [{}, { Thing: { price: (thing) => thing.price } }]) {
    expect(
      servedThing(Thing, { resolvers }).run("{ thing { price steps cost rates mean } }", null, row).data
        .thing,
    ).toEqual({
      price: LONG,
      steps: [LONG],
      cost: `${"•".repeat(LONG.length - 2)}00`,
      rates: { eur: LONG },
      mean: 10 / 3,
    });
  }
});

describe("an input of a number type", () => {
  const { run, calls } = servedThing(Thing, {
    typeDefs: `scalar JSON type Thing { price: String }
      input CreateThingInput { price: Float, steps: [Int!], rates: JSON, local: Float, fee: Fee }
      input Fee @oneOf { flat: Flat } input Flat { amount: Float }
      input UpdateThingInput { fee: JSON }`,
  });
  const inputOf = (...request) => run(...request).errors ?? calls.at(-1).input;

  test("gives the digits of a literal, wherever it is", () => {
    const input = `{ price: ${LONG}, steps: 7, rates: { eur: ${LONG} }, fee: { flat: { amount: 2.50 } } }`;
    const value = { price: LONG, steps: ["7"], rates: { eur: LONG }, fee: { kind: "flat", amount: "2.50" } };
    expect(inputOf(`mutation { create(input: ${input}) { price } }`)).toEqual(value);
    expect(inputOf(`mutation { createMany(input: [{ price: 1.0 }, ${input}]) { price } }`)).toEqual([
      { price: "1.0" },
      value,
    ]);
  });

  test("gives a variable's number, unless that has surely lost digits", () => {
    const create = (price) => [
      "mutation ($price: Float) { create(input: { price: $price }) { price } }",
      null,
      null,
      { price },
    ];
    expect(inputOf(...create(19.99))).toEqual({ price: "19.99" });
    expect(issuesIn(run(...create(1e21)))).toEqual(["price: type"]);
    expect(issuesIn(run(...create(-1)))).toEqual(["price: min"]);
  });

  test("is no text for parse, nor for a variant that may be another", () => {
    expect(inputOf("mutation { create(input: { local: 1.5 }) { price } }")).toEqual({ local: "1.5" });
    const stored = { fee: { kind: "free", amount: 1 } };
    expect(inputOf("mutation { update(input: { fee: { amount: 2.5 } }) { price } }", null, stored)).toEqual({
      fee: { kind: "free", amount: 2.5 },
    });
  });
});

test("an output of a number type is a gap, and fails rather than rounds", () => {
  const typeDefs = "type Thing { price: Float, steps: [Int] }";
  expect(mistakesOf(() => servedThing(Thing, { typeDefs }))).toEqual([
    expect.stringMatching(/^Thing\.price: it is a decimal/),
    expect.stringMatching(/^Thing\.steps: it is a decimal/),
  ]);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const { run } = servedThing(Thing, { typeDefs, strict: false });
  expect(run("{ thing { price steps } }", null, { price: "12.50", steps: ["0.00"] })).toEqual({
    data: { thing: { price: 12.5, steps: [0] } },
  });
  const { data, errors } = run("{ thing { price steps } }", null, {
    price: LONG,
    steps: ["1.00000000000000000001"],
  });
  expect(data.thing).toEqual({ price: null, steps: null });
  expect(errors[0].message).toContain("its type Float would round the decimal");
});

test("a wrapper alone warns once of a decimal that its result would round, at any depth", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const schema = makeExecutableSchema({
    typeDefs:
      "type Query { thing: Thing } type Thing { price: String, fee: Fee } union Fee = Flat type Flat { amount: Float }",
    resolvers: { Query: { thing: guard(Thing, { scope: "read" }, () => ({})) } },
  });
  ask(schema, "{ thing { price } again: thing { price } }");
  expect(warn.mock.calls.flatMap(([text]) => text.split("\n").slice(1))).toEqual([
    expect.stringMatching(/^Flat\.amount: it is a decimal/),
  ]);
});

test("a scalar that gives a Decimal serves in input and in conditions, which a masked decimal is closed to", () => {
  const Money = new GraphQLScalarType({ name: "Money", parseValue: (text) => new Decimal(text) });
  const schema = schemaOf(
    `scalar Money type Thing { price: Money } input Range { gte: Money } input Where { price: Range, cost: Range, steps: Range }
     type Query { things(where: Where, price: Money, cost: Money, sort: String): [Thing] } type Mutation { add(price: Money): Thing }`,
    {
      Money,
      Query: {
        things: guard(Thing, { scope: "read", filter: ["where", "price", "cost"], sort: "sort" }, () => []),
      },
      Mutation: { add: guard(Thing, { scope: "create", arg: false }, (_, input) => input) },
    },
    { types: { Thing }, strict: true },
  );
  expect(ask(schema, `mutation { add(price: "${LONG}") { price } }`).data.add).toEqual({ price: LONG });
  const codesFor = (name, actor) =>
    [`where: { ${name}: { gte: "1.5" } }`, `${name}: "1.5"`, `sort: "-${name}"`].flatMap((args) =>
      codesIn(ask(schema, `{ things(${args}) { price } }`, actor)),
    );
  expect([codesFor("price"), codesFor("cost", actors.admin)]).toEqual([[], []]);
  expect(codesFor("cost")).toEqual(["FORBIDDEN", "FORBIDDEN", "FORBIDDEN"]);
});
