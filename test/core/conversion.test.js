import {
  boolean,
  choice,
  collection,
  container,
  date,
  day,
  dictionary,
  json,
  number,
  poly,
  string,
  trim,
} from "fieldgate";
import { afterEach, describe, expect, test, vi } from "vitest";
import { create, modelOf, outcome, problems, refused, shown, taken } from "./helpers.js";

const at = (text) => new Date(text);
const cyclic = {};
cyclic.self = cyclic;

// prettier-ignore
const TABLE = [
  { name: "string", blueprint: string(),
    takes: [["a", "a"], [" a ", " a "], [12.5, "12.5"], [0, "0"], [10n ** 20n, "100000000000000000000"]],
    refuses: [true, false, {}, [], ["a"], Number.NaN, Infinity, () => "a", Symbol("a"), { toString: () => "a" }] },
  { name: "number", blueprint: number(),
    takes: [[0, 0], [-1.5, -1.5], ["12", 12], [" 12.50 ", 12.5], ["-3", -3], ["+3", 3], [".5", 0.5], ["007", 7],
      ["1e3", 1000], ["0.1", 0.1], [5n, 5], ["9007199254740991", 2 ** 53 - 1]],
    refuses: ["12abc", "0x10", "0b1", "1,5", "1,500", "1 500", "1_000", "1.2.3", "-", ".", "Infinity", "NaN", "1e999",
      "9007199254740993", 2n ** 53n + 1n, Number.NaN, Infinity, true, [], [1], {}, at(0)] },
  { name: "boolean", blueprint: boolean(),
    takes: [[true, true], [false, false], [1, true], [0, false], ["true", true], ["FALSE", false], ["On", true],
      ["off", false], ["YES", true], ["no", false], ["1", true], ["0", false], [["0", "1"], true], [["on", "off"], true]],
    refuses: [2, -1, "2", "y", "maybe", "constructor", {}, [], ["on", "on"], ["off", "no"], ["on", "x"], ["0", "1", "1"]] },
  { name: "day", blueprint: day(),
    takes: [["2026-03-02", "2026-03-02"], ["2026/3/2", "2026-03-02"], ["2 Mar 2026", "2026-03-02"],
      ["March 2, 2026", "2026-03-02"], ["2 MARCH 2026", "2026-03-02"], [" 2026-03-02 ", "2026-03-02"],
      ["2024-02-29", "2024-02-29"], ["0099-01-01", "0099-01-01"], [at("2026-03-02T00:00:00Z"), "2026-03-02"]],
    refuses: ["02/03/2026", "2026-02-30", "2026-02-29", "1900-02-29", "2026-13-01", "2026-00-10", "31 Apr 2026",
      "2 Marx 2026", "2 Mar 26", "2026-03", "2026-03-02T10:00:00Z", at("2026-03-02T10:17:00Z"), at("x"), 20260302, true] },
  { name: "date", blueprint: date(),
    takes: [[at(5), at(5)], ["2026-03-02T10:00:00Z", at("2026-03-02T10:00:00Z")],
      ["2026-03-02 10:00:00+02:00", at("2026-03-02T08:00:00Z")], ["2026-03-02T10:00-05:30", at("2026-03-02T15:30:00Z")],
      ["2026-03-02T10:00:00.12Z", at("2026-03-02T10:00:00.120Z")], ["2026-03-02", at("2026-03-02T00:00:00Z")],
      ["2 Mar 2026", at("2026-03-02T00:00:00Z")]],
    refuses: [0, 1772445600000, "1772445600000", "2026-03-02T10:00:00", "2026-03-02 10:00", "2026-02-30T10:00:00Z",
      "2026-03-02T25:00:00Z", "2026-03-02T10:61:00Z", "2026-03-02T10:00:00+25:00", "02/03/2026", "today", at("x"), {}] },
  { name: "date with assumeUtc", blueprint: date({ assumeUtc: true }),
    takes: [["2026-03-02T10:00", at("2026-03-02T10:00:00Z")], ["2026-03-02T10:00+01:00", at("2026-03-02T09:00:00Z")]],
    refuses: [0] },
  { name: "choice", blueprint: choice(["free", "Pro", "ab", "AB", 2, true]), code: "choice",
    takes: [["free", "free"], [" FREE ", "free"], ["pro", "Pro"], ["AB", "AB"], ["2", 2], [2, 2], ["TRUE", true]],
    refuses: ["gold", "Ab", "fre", 3, false, ["free"], {}] },
  { name: "list of scalars", blueprint: collection(number()),
    takes: [[[1, "2"], [1, 2]], [[], []], [{ 0: "1", 1: "2" }, [1, 2]], ["5", [5]], [5, [5]], ["", []], [" ", []], [[1, "", " ", 2], [1, 2]]],
    refuses: [{ 1: 1 }, { 0: 1, 2: 2 }, { a: 1 }, { length: 1, 0: 1 }, new Set([1]), [[1]], [null]] },
  { name: "list of containers", blueprint: collection(container({ a: number() })),
    takes: [[{ 0: { a: "1" } }, [{ a: 1 }]], [[{ a: 1 }, ""], [{ a: 1 }]]],
    refuses: [{ a: 1 }, "a", 1, [1]] },
  { name: "container", blueprint: container({ a: number() }),
    takes: [[{}, {}], [Object.assign(Object.create(null), { a: "1" }), { a: 1 }]],
    refuses: [[], [{ a: 1 }], "a", 1, true, at(0)] },
  { name: "dictionary", blueprint: dictionary(number()),
    takes: [[{}, {}], [{ "a.b": "1", "": 2, blank: "" }, { "a.b": 1, "": 2 }], [{ toString: 1, constructor: 2 }, { toString: 1, constructor: 2 }]],
    refuses: [[], [1], "a", 1, at(0), { a: "x" }, new Map([[Object.create(null), 1]])] },
  { name: "json", blueprint: json(),
    takes: [[0, 0], [false, false], ["1", "1"], [[], []], [{ a: [1, null, { b: "" }] }, { a: [1, null, { b: "" }] }]],
    refuses: [Number.NaN, { a: Infinity }, { a: () => 1 }, [1n], new Set(), Symbol("a")] },
];

describe.each(TABLE)("$name", ({ blueprint, takes, refuses, code = "type" }) => {
  test.each(takes)("takes %o", (sent, value) => {
    expect(taken(blueprint, sent)).toStrictEqual(value);
  });

  test.each(refuses.map((sent) => [sent]))("refuses %o", (sent) => {
    expect(taken(blueprint, sent)).toEqual(refused(code));
  });
});

test.each([
  [number(), "1,500", /comma/],
  [number(), "9007199254740993", /large|exact/],
  [day(), "02/03/2026", /start with the year/],
  [day(), "2026-02-30", /exist|calendar/],
  [date(), "2026-03-02T10:00", /offset|zone/],
  [choice(["free", "pro"]), "gold", /free.*pro/],
])("a message names the cause, case %#", (it, sent, cause) => {
  expect(create(modelOf({ it }), { it: sent }).issues[0].message).toMatch(cause);
});

describe.each(["Asia/Tokyo", "America/Los_Angeles"])("in the time zone %s", (zone) => {
  afterEach(() => vi.unstubAllEnvs());

  test("days and times mean the same, and local midnight is its day", () => {
    vi.stubEnv("TZ", zone);
    expect(new Date(2026, 2, 2).getTimezoneOffset()).not.toBe(0);
    expect(taken(day(), new Date(2026, 2, 2))).toBe("2026-03-02");
    expect(taken(day(), at("2026-03-02T00:00:00Z"))).toBe("2026-03-02");
    expect(taken(date(), "March 2, 2026")).toEqual(at("2026-03-02T00:00:00Z"));
    expect(shown(date(), "2026-03-02 10:00:00")).toEqual(at("2026-03-02T10:00:00Z"));
  });
});

const KINDS = {
  string,
  number,
  boolean,
  date,
  day,
  json,
  choice: (options) => choice(["a"], options),
  container: (options) => container({ a: string() }, options),
  dictionary: (options) => dictionary(string(), options),
  collection: (options) => collection(container({ a: string() }), options),
  poly: (options) => poly("kind", { one: container({ a: string() }) }, options),
};

describe.each(Object.entries(KINDS))("no value, for a %s", (_, make) => {
  test("null passes only where nullable", () => {
    expect(taken(make({ nullable: true, required: true }), null)).toBeNull();
    expect(taken(make({ required: true }), null)).toEqual(refused("required"));
    expect(taken(make(), null)).toEqual(refused("type"));
  });

  test.each(["", " \t\n"])("%j is null where nullable, and absent elsewhere", (blank) => {
    expect(taken(make({ nullable: true }), blank)).toBeNull();
    expect(taken(make({ required: true }), blank)).toEqual(refused("required"));
    expect(outcome(create(modelOf({ it: make() }), { it: blank }))).toStrictEqual({});
  });
});

test("allowBlank keeps blank text, also where it is required or nullable", () => {
  expect(taken(string({ allowBlank: true, required: true }), "")).toBe("");
  expect(taken(string({ allowBlank: true, nullable: true }), " ")).toBe(" ");
  expect(taken(collection(string({ allowBlank: true })), ["", "a"])).toEqual(["", "a"]);
});

test("text that a sanitizer leaves blank is no value", () => {
  const sanitizers = [(text) => text.replaceAll("-", " "), trim()];
  expect(taken(string({ sanitizers, required: true }), "--")).toEqual(refused("required"));
  expect(taken(collection(string({ sanitizers })), ["--", "a"])).toEqual(["a"]);
});

test("an issue in a list has the index that was sent, whatever was dropped before it", () => {
  expect(problems(create(modelOf({ it: collection(number()) }), { it: ["", 1, "x"] }))).toEqual([
    "it.2: type",
  ]);
});

test("json is copied, and so is a date that is sent", () => {
  const [sent, moment] = [{ a: [{ b: 1 }] }, at(5)];
  for (const pass of [taken, shown]) expect(pass(json(), sent).a[0]).not.toBe(sent.a[0]);
  expect(taken(date(), moment)).not.toBe(moment);
});

test("json that holds itself is refused", () => {
  expect(taken(json(), cyclic)).toEqual(refused("limit"));
});

describe("on a read", () => {
  // prettier-ignore
  test.each([
    ["SQLite's 1 is true", boolean(), 1, true],
    ["decimal text is a number", number(), "12.50", 12.5],
    ["a numeric id is text", string(), 7, "7"],
    ["a blank string stays as it is", string({ nullable: true }), " ", " "],
    ["a time with no offset is UTC", date(), "2026-03-02 10:00:00", at("2026-03-02T10:00:00Z")],
    ["Postgres's text for a time is a date", date(), "2026-03-02 10:00:00.123456+00", at("2026-03-02T10:00:00.123Z")],
    ["a choice that is no longer listed passes", choice(["a"]), "retired", "retired"],
    ["an object whose toJSON gives a primitive counts as that", number(), new (class { toJSON() { return "1.5"; } })(), 1.5],
    ["a Date in a string is its JSON text", string(), at(0), "1970-01-01T00:00:00.000Z"],
    ["what does not convert is an issue", number(), "12abc", refused("type")],
  ])("%s", (_, blueprint, stored, expected) => {
    expect(shown(blueprint, stored)).toStrictEqual(expected);
  });

  test.each(["string", "number", "boolean", "date", "day", "choice"])(
    "an object in a %s never passes",
    (kind) => {
      for (const populated of [
        { id: 1, password: "x" },
        [{ password: "x" }],
        { toJSON: () => ({ password: "x" }) },
      ]) {
        expect(shown(KINDS[kind](), populated)).toEqual(refused("type"));
      }
    },
  );

  test.each([json(), dictionary(json())])(
    "free keys named like an ORM's internals are data, case %#",
    (blueprint) => {
      const sent = {
        $__isNested: true,
        $isEmpty: 1,
        $__: 1,
        toObject: 1,
        toJSON: 1,
        _bsontype: "Long",
        dataValues: {},
      };
      expect(shown(blueprint, taken(blueprint, sent))).toStrictEqual(sent);
    },
  );
});
