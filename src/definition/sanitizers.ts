import type { Awaitable } from "../support/eventually.js";
import { builtInTool } from "./built-in.js";
import { checkArgument, checkCount } from "./definition-error.js";
import { compareExactly, exactOf, type ForDecimals, type Numeric } from "./exact-numbers.js";
import type { Hook } from "./hook.js";

/** Cleans a converted value before it is validated. Null or undefined means that no value is left. */
export type Sanitizer<Value> = (value: Value, hook: Hook) => Awaitable<Value | null | undefined>;

function onText(name: string, clean: (text: string) => string): (text: string) => string {
  return builtInTool(clean, { name, suits: ["text"] });
}

/** `clean` gives a number for a number. What it gives for a decimal is converted again. */
function onNumber(name: string, clean: (value: Numeric) => Numeric): (value: number) => number {
  return builtInTool(clean as (value: number) => number, { name, suits: ["number", "decimal"] });
}

/** Removes white space, and a byte-order mark, from both ends. */
export function trim(): (text: string) => string {
  return onText("trim", (text) => text.trim());
}

/** Turns text to lower case. */
export function lowercase(): (text: string) => string {
  return onText("lowercase", (text) => text.toLowerCase());
}

/** Turns text to upper case. */
export function uppercase(): (text: string) => string {
  return onText("uppercase", (text) => text.toUpperCase());
}

/** Turns each run of white space, line breaks included, into one space. */
export function collapseSpaces(): (text: string) => string {
  return onText("collapseSpaces", (text) => text.replace(/\s+/g, " "));
}

/** Puts a combining grapheme joiner, which shows as nothing, after every 30 marks in a row. No language has so many. */
function breakRunsOfMarks(text: string): string {
  return text.replace(/[^\P{M}\u034f]{30}(?=[^\P{M}\u034f])/gu, "$&\u034f");
}

/** Composes accents (NFC), so that text which looks the same compares the same. */
export function normalizeUnicode(): (text: string) => string {
  // Before, since `normalize` is quadratic on a long run; and after, since it can make a run longer.
  return onText("normalizeUnicode", (text) => breakRunsOfMarks(breakRunsOfMarks(text).normalize()));
}

/** Removes control characters and those that override the direction of text. Tabs and line breaks stay. */
export function stripControls(): (text: string) => string {
  return onText("stripControls", (text) =>
    text.replace(/(?![\t\n\r])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, ""),
  );
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Escapes `& < > " '`. Their entities are left alone, so text that is saved again is escaped once. */
export function escapeHtml(): (text: string) => string {
  return onText("escapeHtml", (text) =>
    text.replace(/[<>"']|&(?!(?:amp|lt|gt|quot|#39|#x27);)/g, (character) => ENTITIES[character]!),
  );
}

/** Lowercases the domain of an address. The part before the `@` keeps its case, dots and `+tag`. */
export function normalizeEmail(): (text: string) => string {
  return onText("normalizeEmail", (text) => {
    const at = text.lastIndexOf("@");
    return at < 0 ? text : text.slice(0, at) + text.slice(at).toLowerCase();
  });
}

/** Rounds to `places` decimals as on paper: 1.005 becomes 1.01, and halves go away from zero. */
export function round(places = 0): ((value: number) => number) & ForDecimals {
  checkCount("round", places);
  const surplusZeros = new RegExp(`(\\.\\d{${places}})0+$`);
  return onNumber("round", (value) => {
    const { digits, exponent } = exactOf(value);
    // The text of a decimal may still have zeros beyond those places.
    if (exponent >= -places) return typeof value === "number" ? value : value.replace(surplusZeros, "$1");
    const unit = 10n ** BigInt(-places - exponent);
    const rounded = `${(digits + (digits < 0n ? -unit : unit) / 2n) / unit}e-${places}`;
    return typeof value === "number" ? Number(rounded) : rounded;
  });
}

/** Moves a number into the range from `low` to `high`. */
export function clamp(low: number, high: number): ((value: number) => number) & ForDecimals {
  checkArgument("clamp", low <= high, "two numbers, the lower one first");
  return onNumber("clamp", (value) => {
    if (typeof value === "number") return Math.min(Math.max(value, low), high);
    return compareExactly(value, low) < 0
      ? String(low)
      : compareExactly(value, high) > 0
        ? String(high)
        : value;
  });
}
