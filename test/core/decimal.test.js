import { Decimal128 } from "bson";
import Decimal from "decimal.js";
import fc from "fast-check";
import {
  allow,
  clamp,
  collection,
  container,
  decimal,
  email,
  equal,
  greater,
  integer,
  less,
  mask,
  max,
  min,
  multipleOf,
  negative,
  number,
  positive,
  precision,
  redact,
  round,
  sibling,
  string,
  unique,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import {
  create,
  forAll,
  interact,
  modelOf,
  outcome,
  read,
  refused,
  shown,
  taken,
  update,
} from "./helpers.js";

const LONG = "12345678901234567890.123456789012345678901";

describe("conversion", () => {
  test.each([
    ["12.50", "12.50"],
    [" +007.10 ", "7.10"],
    [".5", "0.5"],
    ["5.", "5"],
    ["-0.00", "0.00"],
    ["-0", "0"],
    ["0e5", "0"],
    ["1.50e3", "1500"],
    ["1.50E-3", "0.00150"],
    ["-12.345e1", "-123.45"],
    [LONG, LONG],
    [19.99, "19.99"],
    [1e-7, "0.0000001"],
    [-0, "0"],
    [10n ** 30n, `1${"0".repeat(30)}`],
    [new Decimal("1e-9"), "0.000000001"],
    [new Decimal(LONG), LONG],
    [Decimal128.fromString("12.50"), "12.50"],
    [Decimal128.fromString("1.2E+3"), "1200"],
  ])("%s is %s, sent or stored", (value, text) => {
    expect(taken(decimal(), value)).toBe(text);
    expect(shown(decimal(), value)).toBe(text);
  });

  test.each([
    ["12,50", /no commas/],
    ["12abc", /a number/],
    ["0x10", /a number/],
    [NaN, /a number/],
    [Infinity, /a number/],
    [new Decimal(NaN), /a number/],
    [true, /a number/],
    [["1"], /a number/],
    [{ $numberDecimal: "1" }, /a number/],
    [new Date(0), /a number/],
    [2 ** 53, /as text/],
    ["1e999999999", /1000 digits/],
    ["1e-999999999", /1000 digits/],
    ["9".repeat(1001), /1000 digits/],
  ])("refuses case %#, and names the cause", (value, cause) => {
    const { issues } = create(modelOf({ it: decimal() }), { it: value });
    expect(issues).toEqual([{ code: "type", path: ["it"], message: expect.stringMatching(cause) }]);
  });

  test("a default is converted", () => {
    expect(
      create(modelOf({ a: decimal({ default: 0 }), b: decimal({ default: "1.00" }) }), {}).value,
    ).toEqual({ a: "0", b: "1.00" });
  });
});

describe("validators and sanitizers go by the exact value", () => {
  const TINY = `0.${"0".repeat(400)}1`;
  test.each([
    [min(0.1), "0.10", "0.09999999999999999999999"],
    [max(0.1), "0.1", "0.10000000000000000000001"],
    [greater("9007199254740992"), "9007199254740993", "9007199254740992.0"],
    [less(10), "9.5", "10.0"],
    [max(1e308), "1", "9".repeat(400)],
    [equal("1.5"), "1.500", "1.5000000000000000001"],
    [equal(2), "2.0", "2.1"],
    [integer(), "12.000", "12.00000000000000000001"],
    [positive(), TINY, "0.00"],
    [negative(), `-${TINY}`, "-0.0"],
    [multipleOf(0.05), "123456789012345678901.15", "123456789012345678901.16"],
    [precision(2), "1.500", "1.505"],
  ])("$code, case %#", (validator, good, bad) => {
    const field = decimal({ validators: [validator] });
    expect(taken(field, good)).toBe(good);
    expect(taken(field, bad)).toEqual(refused(validator.code));
  });

  test.each([
    [round(2), "1.005", "1.01"],
    [round(2), "-1.005", "-1.01"],
    [round(2), "-0.004", "0.00"],
    [round(2), "1.5", "1.5"],
    [round(2), "1.500", "1.50"],
    [round(2), "9.999", "10.00"],
    [round(0), "99999999999999999999.5", "100000000000000000000"],
    [clamp(0, 1), "1.00000000000000000001", "1"],
    [clamp(0, 1), "0.50", "0.50"],
    [clamp(1e-7, Infinity), "-3", "0.0000001"],
    [clamp(0, Infinity), "9".repeat(400), "9".repeat(400)],
  ])("sanitizer case %#", (sanitizer, sent, cleaned) => {
    expect(taken(decimal({ sanitizers: [sanitizer] }), sent)).toBe(cleaned);
  });

  test("they agree with decimal.js", () => {
    const Exact = Decimal.clone({ precision: 200 });
    const texts = fc
      .tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.nat(25))
      .map(([digits, scale]) => `${digits}e-${scale}`);
    const Pair = modelOf({
      a: decimal(),
      b: decimal({ validators: [greater(sibling("a"))] }),
      c: decimal({ sanitizers: [round(3)] }),
    });
    forAll(fc.tuple(texts, fc.integer({ min: -2, max: 2 })), 300, ([a, step]) => {
      const b = new Exact(a).plus(`${step}e-27`);
      expect(create(Pair, { a, b }).ok).toBe(step > 0);
      expect(
        new Exact(create(Pair, { c: a }).value.c).eq(new Exact(a).toDecimalPlaces(3, Decimal.ROUND_HALF_UP)),
      ).toBe(true);
    });
  });

  test("a number and a decimal can be siblings", () => {
    const Model = modelOf({ floor: decimal(), bid: number({ validators: [min(sibling("floor"))] }) });
    expect(outcome(create(Model, { floor: "10.000000000000000001", bid: 10 }))).toEqual(["bid: min"]);
    expect(create(Model, { floor: "9.5", bid: 10 }).ok).toBe(true);
  });

  test("unique() and the keys of a list take two spellings for one value", () => {
    expect(taken(collection(decimal(), { validators: [unique()] }), ["1.5", "1.50"])).toEqual(
      refused("unique"),
    );
    const prices = collection(
      container({ price: decimal({ storedAs: "name" }), name: string({ storedAs: "price" }) }),
      { validators: [unique()] },
    );
    expect(
      taken(prices, [
        { price: "1.5", name: "a" },
        { price: "1.50", name: "a" },
      ]),
    ).toEqual(refused("unique"));
    expect(
      taken(prices, [
        { price: "1.5", name: "a" },
        { price: "1.50", name: "b" },
      ]),
    ).toHaveLength(2);

    const Rates = modelOf({
      rates: collection(container({ rate: decimal(), name: string() }), { key: "rate" }),
    });
    expect(outcome(create(Rates, { rates: [{ rate: "7" }, { rate: "7.0" }] }))).toEqual([
      "rates.1.rate: unique",
    ]);
    expect(
      update(Rates, { rates: [{ rate: "7.00", kept: 1 }] }, { rates: [{ rate: 7, name: "low" }] }).value,
    ).toEqual({ rates: [{ rate: "7.00", kept: 1, name: "low" }] });
  });

  test("what is for text does not suit it, and a limit as text suits no number", () => {
    expect(() => modelOf({ it: decimal({ validators: [email()] }) })).toThrow("does not suit this decimal");
    expect(() => modelOf({ it: number({ validators: [min("0.5")] }) })).toThrow("does not suit this number");
  });
});

test("an echo goes by value, at any depth", () => {
  const Model = modelOf({ price: decimal(), history: collection(decimal()) });
  const existing = { price: new Decimal(LONG), history: ["1.50", 2] };
  expect(update(Model, existing, { price: `${LONG}00`, history: [1.5, "2.0"] }).value).toEqual({});
  expect(update(Model, existing, { price: `${LONG}1` }).value).toEqual({ price: `${LONG}1` });
});

test("it can be queried, and masked", () => {
  const Model = modelOf({
    price: decimal(),
    cost: decimal({ policies: [mask("*", redact("hidden")), allow("*", "update")] }),
  });
  expect(interact(Model, "read").queryable()).toEqual(["price"]);
  expect(read(Model, { cost: "1.50" }).value).toEqual({ cost: "hidden" });
  expect(update(Model, { cost: "1.50" }, { cost: "hidden" }).value).toEqual({});
  expect(update(Model, { cost: "1.50" }, { cost: "1.5" }).value).toEqual({ cost: "1.5" });
});
