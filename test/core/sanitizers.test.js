import fc from "fast-check";
import {
  clamp,
  collapseSpaces,
  collection,
  container,
  escapeHtml,
  lowercase,
  minLength,
  normalizeEmail,
  normalizeUnicode,
  number,
  round,
  string,
  stripControls,
  trim,
  uppercase,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, create, forAll, modelOf, refused, taken, textOf } from "./helpers.js";

const cleaned = (sanitizer, value) =>
  taken(
    typeof value === "number" ? number({ sanitizers: [sanitizer] }) : string({ sanitizers: [sanitizer] }),
    value,
  );

// prettier-ignore
test.each([
  ["trim", trim(), "\uFEFF\u00A0 a  b \n", "a  b"],
  ["lowercase", lowercase(), "ÉA", "éa"],
  ["uppercase", uppercase(), "éa", "ÉA"],
  ["collapseSpaces", collapseSpaces(), "a  \t b   c", "a b c"],
  ["normalizeUnicode", normalizeUnicode(), "e\u0301", "\u00E9"],
  ["stripControls", stripControls(), "a\u0000b\u001Bc\u007Fd\u0085", "abcd"],
  ["stripControls", stripControls(), "👩‍💻 é", "👩‍💻 é"],
  ["escapeHtml", escapeHtml(), `<a href="x">&</a>`, "&lt;a href=&quot;x&quot;&gt;&amp;&lt;/a&gt;"],
  ["escapeHtml", escapeHtml(), "Tom &amp; Jerry & Co", "Tom &amp; Jerry &amp; Co"],
  ["normalizeEmail", normalizeEmail(), "Demo.Box+news@GMAIL.com", "Demo.Box+news@gmail.com"],
  ["normalizeEmail", normalizeEmail(), "No Address", "No Address"],
  ["round", round(2), 1.005, 1.01],
  ["round", round(2), -1.256, -1.26],
  ["round", round(0), 2.5, 3],
  ["round", round(2), 1e-7, 0],
  ["round", round(2), 1e308, 1e308],
  ["clamp", clamp(1, 5), 9, 5],
  ["clamp", clamp(1, 5), -9, 1],
  ["clamp", clamp(1, 5), 2.5, 2.5],
])("%s, case %#", (_, sanitizer, sent, expected) => {
  expect(cleaned(sanitizer, sent)).toBe(expected);
});

describe("running twice gives the same result", () => {
  const tricky = textOf("&;#<>\"' \t\n\0@.+aAßİΣŉ\u0301\u0323\u00A0\uD83D", 8, [
    "amp;",
    "&lt",
    "&#39;",
    "&#x27;",
  ]);
  const texts = fc.oneof(fc.string({ unit: "binary" }), tricky);
  const builtIns = {
    trim,
    lowercase,
    uppercase,
    collapseSpaces,
    normalizeUnicode,
    stripControls,
    escapeHtml,
    normalizeEmail,
  };

  test.each(Object.entries(builtIns))("%s", (_, make) => {
    const sanitizer = make();
    forAll(texts, 1000, (text) => {
      expect(sanitizer(sanitizer(text))).toBe(sanitizer(text));
    });
  });

  test("round and clamp", () => {
    const finite = { noNaN: true, noDefaultInfinity: true };
    const numbers = fc.oneof(
      fc.double(finite),
      fc.maxSafeInteger().map((value) => value / 1000),
    );
    forAll(fc.tuple(numbers, fc.nat(12)), 3000, ([value, places]) => {
      for (const sanitizer of [round(places), clamp(-places, places)]) {
        expect(Number.isFinite(sanitizer(value))).toBe(true);
        expect(sanitizer(sanitizer(value))).toBe(sanitizer(value));
      }
    });
  });
});

test("escapeHtml leaves nothing that can open a tag or end an attribute", () => {
  forAll(textOf("<>\"'&;#a1", 8), 1000, (text) => {
    expect(escapeHtml()(text)).not.toMatch(/[<>"']/);
  });
});

test("normalizeUnicode gives no long run of combining marks to the native normalize, which is quadratic on them", () => {
  const native = vi.spyOn(String.prototype, "normalize");
  const once = normalizeUnicode()(`a${"\u0301\u0323".repeat(2000)}`);
  const given = native.mock.contexts.map(String);
  native.mockRestore();
  expect(given.filter((text) => /(?:\u0301\u0323){500}/u.test(text))).toHaveLength(0);
  expect(normalizeUnicode()(once) === once).toBe(true);
});

test("none runs unless listed", () => {
  expect(taken(string(), " <Tq7 e\u0301\u0000 ")).toBe(" <Tq7 e\u0301\u0000 ");
});

test("they run in order, on the converted value, before validators", () => {
  expect(taken(number({ sanitizers: [(n) => n + 1, (n) => n * 2] }), "1")).toBe(4);
  expect(taken(string({ sanitizers: [trim()], validators: [minLength(2)] }), " a ")).toEqual(
    refused("minLength"),
  );
});

test("none is given null, or a value that did not convert", () => {
  const sanitizer = vi.fn((value) => value);
  for (const sent of [null, {}]) taken(string({ nullable: true, sanitizers: [sanitizer] }), sent);
  expect(sanitizer).not.toHaveBeenCalled();
});

test("a result of the wrong type does not reach the value", () => {
  expect(taken(string({ sanitizers: [() => ({ $ne: null })] }), "a")).toEqual(refused("type"));
});

test("a structure's sanitizer gets its accepted input", () => {
  const sorted = collection(number(), { sanitizers: [(list) => list.toSorted((a, b) => a - b)] });
  expect(taken(sorted, ["10", "", "9"])).toEqual([9, 10]);
});

test("what a structure's sanitizer returns is taken in again, so it cannot open a closed field", () => {
  const sanitizer = vi.fn((box) => ({ ...box, size: "2", role: "admin" }));
  const box = container(
    { name: string(), size: number(), role: string(adminOnly) },
    { sanitizers: [sanitizer] },
  );
  const collision = create(modelOf({ box }), { box: { name: "a", role: "x", other: 1 } });
  expect(sanitizer.mock.calls.map(([given]) => given)).toStrictEqual([{ name: "a" }]);
  expect(collision.value).toStrictEqual({ box: { name: "a", size: 2 } });
  expect(collision.stripped).toContainEqual(["box", "other"]);
});
