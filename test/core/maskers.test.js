import {
  allow,
  choice,
  collection,
  date,
  dictionary,
  keepLast,
  mask,
  maskEmail,
  number,
  redact,
  string,
} from "fieldgate";
import { expect, test, vi } from "vitest";
import { refused, shown } from "./helpers.js";

const masked = (masker, options) => ({ policies: [mask("*", masker)], ...options });

// prettier-ignore
test.each([
  ["keepLast shows the end", keepLast(4), "5550100199", "••••••0199"],
  ["keepLast hides a text of that very length", keepLast(4), "0199", "••••"],
  ["keepLast hides a shorter text", keepLast(4), "19", "••"],
  ["keepLast(0) hides all", keepLast(0), "abc", "•••"],
  ["keepLast splits no character", keepLast(1), "😀😀😀", "••😀"],
  ["maskEmail shows a letter and the domain", maskEmail(), "ada@example.com", "a••@example.com"],
  ["maskEmail hides a name of one letter", maskEmail(), "a@example.com", "•@example.com"],
  ["maskEmail hides what is no address", maskEmail(), "secret", "••••••"],
  ["redact shows its own text", redact("[private]"), "secret", "[private]"],
])("%s", (_, masker, stored, expected) => {
  expect(shown(string(masked(masker)), stored)).toBe(expected);
});

test("a masker gets the value after get and conversion", () => {
  expect(shown(string(masked(keepLast(1), { get: (stored) => stored * 2 })), 111)).toBe("••2");
  expect(shown(number(masked((pay) => pay - (pay % 1000))), "52345")).toBe(52_000);
});

test("items and entries are masked one by one", () => {
  expect(shown(collection(string(masked(keepLast(1)))), ["ab", "cd"])).toEqual(["•b", "•d"]);
  expect(shown(dictionary(string(masked(keepLast(1)))), { a: "bc" })).toEqual({ a: "•c" });
});

test("a masker is given neither null nor a bad value, and does not run where an allow applies", () => {
  const masker = vi.fn(() => "x");
  expect(shown(string(masked(masker, { nullable: true })), null)).toBeNull();
  expect(shown(string(masked(masker)), { secret: 1 })).toEqual(refused("type"));
  expect(shown(string({ policies: [mask("*", masker), allow("*")] }), "a")).toBe("a");
  expect(masker).not.toHaveBeenCalled();
});

test("a masker that returns nothing shows nothing", () => {
  expect(shown(string(masked(() => undefined)), "secret")).toBeUndefined();
});

test("a masker that returns another type throws", () => {
  expect(() => shown(number(masked(() => "•••")), 5)).toThrow(/^it: a masker/);
});

test("a masker of a choice copes with a stored value that is no longer listed", () => {
  expect(
    shown(
      choice(
        ["a"],
        masked(() => "a"),
      ),
      3,
    ),
  ).toBe("a");
});

test("a masker that changes its date does not change the stored one", () => {
  const stored = new Date("2026-03-02T10:00:00Z");
  shown(date(masked((moment) => (moment.setUTCMonth(0), moment))), stored);
  expect(stored.getUTCMonth()).toBe(2);
});
