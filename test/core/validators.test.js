import fc from "fast-check";
import {
  check,
  collection,
  container,
  date,
  day,
  email,
  equal,
  greater,
  integer,
  json,
  less,
  max,
  maxLength,
  min,
  minLength,
  multipleOf,
  negative,
  number,
  pattern,
  positive,
  precision,
  sibling,
  string,
  unique,
  url,
  uuid,
} from "fieldgate";
import * as valibot from "valibot";
import validator from "validator";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { adminOnly, create, forAll, interact, modelOf, problems, refused, taken, textOf } from "./helpers.js";

const listOf = (item) => (options) => collection(item, options);
const noon = new Date("2026-03-02T12:00:00Z");

// prettier-ignore
describe.each([
  [minLength, [2], string, ["ab", "😀😀"], ["a", "😀"]],
  [maxLength, [2], string, ["ab", "😀😀"], ["abc"]],
  [minLength, [2], listOf(string()), [["a", "b"]], [[], ["a"], ["a", ""]]],
  [maxLength, [1], listOf(string()), [[], ["a", ""]], [["a", "b"]]],
  [pattern, [/^a+$/], string, ["aa"], ["ab"]],
  [pattern, [/a/gy], string, ["a", "a", "a"], ["b"]],
  [email, [], string, ["ada@example.com", "zoë@example.com"], ["ada", "ada@example", "a@b@c.com", "\uD83D@a.com"]],
  [url, [], string, ["https://example.com/a?b#c", "http://example.com"], ["example.com", "ftp://example.com", "javascript:alert(1)"]],
  [uuid, [], string, ["9b1deb4d-3b7d-4bad-9bdd-2b0d7b3dcb6d"], ["9b1deb4d3b7d4bad9bdd2b0d7b3dcb6d"]],
  [integer, [], number, [0, -3, "4.0"], [1.5]],
  [positive, [], number, [0.1], [0, -1]],
  [negative, [], number, [-0.1], [0, -0, 1]],
  [multipleOf, [5], number, [0, -10, 1e15], [7, 5.000001, 1e15 + 1]],
  [multipleOf, [0.01], number, [0.07, 19.99, 1234567.89], [0.075, 1e-9]],
  [precision, [2], number, [1, 0.07, 19.99, 1e21], [1.005, 1e-7]],
  [unique, [], listOf(number()), [[], [1, 2]], [[1, "1"]]],
  [unique, [], listOf(date()), [[noon, new Date(0)]], [[noon, noon.toISOString()]]],
  [unique, [], listOf(json()), [[1, "1"], [{ a: 1 }, { a: 2 }]], [[{ a: 1, b: 2 }, { b: 2, a: 1 }]]],
  [min, [2], number, [2, 3], [1.9]],
  [max, [2], number, [2, 1], [2.1]],
  [greater, [2], number, [2.1], [2]],
  [less, [2], number, [1.9], [2]],
  [equal, [2], number, [2, "2"], [3]],
  [min, [noon], date, [noon, "2026-03-03"], ["2026-03-02"]],
  [equal, [noon], date, ["2026-03-02T13:00:00+01:00"], ["2026-03-02"]],
  [less, [new Date("2026-03-02")], day, ["2026-03-01"], ["2026-03-02"]],
].map(([make, ...rest]) => [make.name, make, ...rest]))("%s, case %#", (code, make, given, blueprint, good, bad) => {
  const Model = modelOf({ it: blueprint({ validators: [make(...given)] }) });

  test("passes good values, and refuses others under its own name", () => {
    expect(good.flatMap((it) => problems(create(Model, { it })))).toEqual([]);
    expect(bad.flatMap((it) => problems(create(Model, { it })))).toEqual(bad.map(() => `it: ${code}`));
  });

  test("takes a message last", () => {
    const Worded = modelOf({ it: blueprint({ validators: [make(...given, "is off")] }) });
    expect(create(Worded, { it: bad[0] }).issues[0].message).toBe("is off");
  });
});

describe("answers are those of the validator package", () => {
  const passes = (rule) => (text) => rule.test(text) === true;

  test("email, on common shapes, near misses and the limits of each part", () => {
    const part = fc.oneof(
      { arbitrary: textOf("abZ09", 4), weight: 6 },
      { arbitrary: textOf("ab9._+-", 5, ["xn--"]), weight: 3 },
      textOf("a.@\" \n%'éKſ\uFF21", 3),
      fc.integer({ min: 50, max: 70 }).map((length) => "a".repeat(length)),
    );
    const domain = fc.oneof(fc.array(part, { maxLength: 3 }), fc.constant(["gmail"]));
    const ending = fc.oneof(
      fc.constantFrom("com", "ORG", "c", "co1", "123", "xn--p1ai", "com.", "com\n"),
      part,
    );
    const ours = passes(email());
    const answers = new Set();
    forAll(fc.tuple(part, domain, ending), 4000, ([local, labels, last]) => {
      const text = `${local}@${[...labels, last].join(".")}`;
      answers.add(ours(text));
      expect(ours(text)).toBe(validator.isEmail(text));
    });
    expect(answers.size).toBe(2);
  });

  test("url, for http and https", () => {
    const start = fc.constantFrom("http://", "https://", "HTTPS://", "ftp://", "//", "http:", "");
    const host = fc.constantFrom(
      "example.com",
      "localhost",
      "127.0.0.1",
      "[::1]",
      "a:b@example.com",
      "é.fr",
      "",
    );
    const options = { protocols: ["http", "https"], require_protocol: true };
    forAll(fc.tuple(start, host, textOf("/:?# <a8", 4)), 1000, (parts) => {
      expect(passes(url())(parts.join(""))).toBe(validator.isURL(parts.join(""), options));
    });
  });

  test("uuid", () => {
    forAll(fc.tuple(fc.uuid(), fc.nat(36), textOf("0fFg-", 1)), 1000, ([id, at, piece]) => {
      const text = id.slice(0, at) + piece + id.slice(at + 1);
      expect(passes(uuid())(text)).toBe(validator.isUUID(text));
    });
  });
});

describe("sibling", () => {
  const range = (from) => ({ from, to: number({ validators: [greater(sibling("from"))] }) });

  test("compares with the converted field beside it, in each object", () => {
    const Model = modelOf({ from: number(), spans: collection(container(range(number()))) });
    const spans = [
      { from: "9", to: "10" },
      { from: 5, to: 5 },
    ];
    expect(problems(create(Model, { from: 99, spans }))).toEqual(["spans.1.to: greater"]);
  });

  test("compares text and dates, and sees a field that comes later, or a default", () => {
    const Model = modelOf({
      repeat: string({ validators: [equal(sibling("password"))] }),
      password: string(),
      end: day({ validators: [min(sibling("start"))] }),
      start: date({ default: noon }),
    });
    expect(problems(create(Model, { repeat: "a", password: "a", end: "2026-03-03" }))).toEqual([]);
    expect(problems(create(Model, { repeat: "a", password: "b", end: "2026-03-01" }))).toEqual([
      "repeat: equal",
      "end: min",
    ]);
  });

  test("is skipped where either side is absent, refused or closed", () => {
    const Model = modelOf(range(number({ nullable: true, validators: [max(10)] })));
    for (const sent of [{ to: 1 }, { from: 1 }, { from: null, to: -1 }])
      expect(problems(create(Model, sent))).toEqual([]);
    expect(problems(create(Model, { from: 11, to: 1 }))).toEqual(["from: max"]);
    expect(problems(create(modelOf(range(number(adminOnly))), { from: 5, to: 1 }))).toEqual([]);
  });

  test("is skipped where the other side is refused by its own sibling", () => {
    const [a, b, c] = [
      number(),
      ...["a", "b"].map((name) => number({ validators: [greater(sibling(name))] })),
    ];
    const sent = { a: 3, b: 2, c: 1 };
    expect(problems(create(modelOf({ a, b, c }), sent))).toEqual(["b: greater"]);
  });
});

describe("check", () => {
  test.each([1, "true", {}, undefined, null, false])("a result of %j does not pass", (result) => {
    expect(taken(string({ validators: [check(() => result, "is off")] }), "a")).toEqual(refused("check"));
  });

  test("takes a code, and a path for its issue", () => {
    const validators = [check(({ box }) => box.a === "yes", "is off", { code: "own", path: "box.a" })];
    const Model = modelOf({ box: container({ a: string() }) }, { validators });
    expect(create(Model, { box: { a: "yes" } }).ok).toBe(true);
    expect(create(Model, { box: { a: "no" } }).issues).toEqual([
      { code: "own", path: ["box", "a"], message: "is off" },
    ]);
  });
});

describe("a Standard Schema as a validator", () => {
  test.each([
    ["zod", z.literal("good")],
    ["valibot", valibot.literal("good")],
    ["an async one", z.string().refine(async (text) => text === "good")],
  ])("%s gives the code schema, and a message without the value", async (_, schema) => {
    const creating = interact(modelOf({ it: string({ validators: [schema] }) }), "create");
    expect((await creating.collideAsync({ it: "good" })).ok).toBe(true);
    const refusal = await creating.collideAsync({ it: "hunter2" });
    expect(problems(refusal)).toEqual(["it: schema"]);
    expect(JSON.stringify(refusal)).not.toContain("hunter2");
  });

  test("does not change the value", () => {
    expect(taken(string({ validators: [z.string().transform(() => "other")] }), "a")).toBe("a");
  });
});
