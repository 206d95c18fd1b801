import { check, collection, container, number, poly, string, url, uuid } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { create, interact, modelOf, outcome, read, refused, shown, taken, update } from "./helpers.js";

const messageFor = (it, value) => create(modelOf({ it }), { it: value }).issues[0]?.message;

test.each([
  ["3.6666666666666667", 11 / 3],
  ["9007199254740993", 2 ** 53],
  [2n ** 64n, 2 ** 64],
])("%s is rounded by an approximate number, and any other names the ways out", (value, rounded) => {
  expect([shown(number({ approximate: true }), value), taken(number({ approximate: true }), value)]).toEqual([
    rounded,
    rounded,
  ]);
  expect(read(modelOf({ it: number() }), { it: value }).issues[0].message).toMatch(/approximate.*decimal/);
});

test.each(["1e999", "1,5", "12abc"])("an approximate number still refuses %j", (value) => {
  expect(taken(number({ approximate: true }), value)).toEqual(refused("type"));
});

describe("keyAs", () => {
  const pay = poly("kind", { 0: container({ vat: string() }), 2: container({}) }, { keyAs: "number" });
  const result = poly(
    "ok",
    { true: container({}), false: container({ why: string() }) },
    { keyAs: "boolean" },
  );

  test.each([
    [pay, "kind", [0, "0", 0n], 0],
    [result, "ok", [false, "false", 0], false],
    [result, "ok", [true, "on", 1], true],
  ])("the key keeps its type, case %#", (it, key, spellings, tag) => {
    for (const each of spellings)
      expect([taken(it, { [key]: each }), shown(it, { [key]: each })]).toEqual([
        { [key]: tag },
        { [key]: tag },
      ]);
  });

  test("on an update too", () => {
    const Model = modelOf({ pay, list: collection(result) });
    const row = { pay: { kind: 0, vat: "a" }, list: [{ ok: false }] };
    expect(update(Model, row, { pay: { kind: "0" }, list: [{ ok: "false" }] }).value).toEqual({});
    expect(update(Model, row, { pay: { vat: "b" } }).value).toEqual({ pay: { kind: 0, vat: "b" } });
    expect(update(Model, {}, { pay: { kind: "2" } }).changes).toEqual([
      { path: ["pay", "kind"], before: undefined, after: 2 },
    ]);
    expect(create(Model, { pay: { kind: 1 } }).issues[0].params).toEqual({ values: [0, 2] });
  });

  test.each([
    ["number", "card"],
    ["number", "01"],
    ["number", "NaN"],
    ["boolean", "yes"],
    ["text", "a"],
  ])("%s cannot name the variant %j", (keyAs, name) => {
    expect(() => modelOf({ it: poly("kind", { [name]: container({}) }, { keyAs }) })).toThrow("keyAs");
  });
});

describe("uuid and url", () => {
  const text = (validator) => string({ validators: [validator] });
  const GUID = "852e395d-1111-ed11-809a-c971856d0000";

  test.each([
    [uuid(), GUID, /version and variant/],
    [uuid({ loose: true }), GUID.slice(1), /^must be a UUID$/],
    [{ ...uuid(), message: "mine" }, GUID, /^mine$/],
    [{ ...url(), message: "mine" }, "http://localhost", /^mine$/],
    [uuid("no"), GUID, /^no$/],
    [uuid({ loose: true }, "no"), "a", /^no$/],
    [url(), "http://localhost:3000", /top-level domain/],
    [url(), "ftp://example.com", /http:\/\/ or https:/],
    [url(), "https://example.com/a b", /spaces/],
    [url(), `https://example.com/${"a".repeat(3000)}`, /at most 2084/],
    [url(), "https://example.com:99999", /host and port/],
    [url({ protocols: ["wss"] }), "https://example.com", /starts with wss:\/\/$/],
    [url({ requireTld: false }, "no"), "http://", /^no$/],
    [url({ requireTld: false }), "javascript:alert(1)", /starts with/],
  ])("refusal %# names its cause", (validator, value, cause) => {
    expect(messageFor(text(validator), value)).toMatch(cause);
    expect(
      read(modelOf({ it: text(validator) }), { it: value }, { stored: "check" }).issues[0].message,
    ).toMatch(cause);
  });

  test.each([
    [uuid({ loose: true }), GUID],
    [url({ requireTld: false }), "http://web-test:3000/cb"],
    [url({ protocols: ["wss"] }), "wss://example.com"],
  ])("case %# passes", (validator, value) => {
    expect(taken(text(validator), value)).toBe(value);
  });

  test.each([
    () => uuid({ lose: true }),
    () => url({ require_tld: false }),
    () => url({ protocols: [] }),
    () => url({ protocols: ["https:"] }),
  ])("mistake %#", (make) => {
    expect(make).toThrow("its argument is not valid");
  });
});

describe.each(["fixed", "stamp", "default"])("a %s function that fails", (option) => {
  const slugOf = ({ record }) => record.title.toLowerCase();
  const modelWith = (fill, validator = () => true) =>
    modelOf({
      slug: string({ [option]: fill }),
      note: string({ validators: [check(validator)] }),
      title: string({ required: true }),
    });

  test.each([
    ["by throwing", slugOf],
    ["by rejecting", async (hook) => slugOf(hook)],
    ["with a value of another type", () => ({})],
  ])("%s gives way to the record's issues, and no check runs", async (_name, fill) => {
    const validator = vi.fn(() => false);
    const creating = interact(modelWith(fill, validator), "create");
    expect(outcome(await creating.collideAsync({ note: "a" }))).toEqual(["title: required"]);
    expect(outcome(await creating.collideAsync({ note: "a", title: [] }))).toEqual(["title: type"]);
    expect(validator).not.toHaveBeenCalled();
  });

  test("is still thrown where the record has no issue, as is a promise that collide cannot wait for", () => {
    const error = new Error("down");
    expect(() =>
      create(
        modelWith(() => {
          throw error;
        }),
        { title: "a" },
      ),
    ).toThrow(error);
    expect(() =>
      create(
        modelWith(async () => "a"),
        {},
      ),
    ).toThrow("returned a promise");
  });
});

test("a fixed function that gives undefined gives way too, in a new item as well", () => {
  const item = container({
    title: string({ required: true }),
    slug: string({ fixed: ({ record }) => record.items[0].title }),
  });
  expect(outcome(update(modelOf({ items: collection(item) }), { items: [] }, { items: [{}] }))).toEqual([
    "items.0.title: required",
  ]);
});

test.each(["{name}", () => "{name}"])(
  "a default that looks like a stored list is one item, case %#",
  (initial) => {
    expect(create(modelOf({ it: collection(string(), { default: initial }) }), {}).value).toEqual({
      it: ["{name}"],
    });
  },
);
