import type { Recipe } from "../definition/blueprint.js";
import { checkOptionNames, checkUseless, type Report } from "../definition/definition-error.js";
import type { Options } from "../definition/field.js";
import { isObject } from "../support/values.js";
import { isNameList } from "./vocabulary.js";

type Expectation = readonly [expected: string, test: (value: unknown) => boolean];

const isFunction = (value: unknown): boolean => typeof value === "function";
const listOf = (test: (item: unknown) => boolean) => (value: unknown) =>
  Array.isArray(value) && value.every(test);

const FLAG: Expectation = ["true or false", (value) => typeof value === "boolean"];
const TEXT: Expectation = ["text", (value) => typeof value === "string" && value !== ""];
const NAMES: Expectation = ["a list of names", isNameList];
const HOOK: Expectation = ["a function", isFunction];

const EXPECTED: Readonly<Record<string, Expectation | undefined>> = {
  policies: [
    "a list of allow(), deny(), mask(), only() or reserve()",
    listOf((item) => isObject(item) && "also" in item),
  ],
  sanitizers: ["a list of functions, such as [trim()]", listOf(isFunction)],
  validators: [
    "a list of validators, such as [email()] or [check(…)]",
    listOf((item) => "~standard" in Object(item) || (isObject(item) && isFunction(item.test) && !!item.code)),
  ],
  required: FLAG,
  nullable: FLAG,
  default: undefined,
  fixed: HOOK,
  stamp: HOOK,
  get: HOOK,
  set: HOOK,
  compute: HOOK,
  storedAs: TEXT,
  aliases: NAMES,
  transient: FLAG,
  requiredWith: NAMES,
  parse: HOOK,
  label: TEXT,
  description: TEXT,
  tags: NAMES,
};

export const FOR_WRITING = [
  "default",
  "fixed",
  "stamp",
  "set",
  "aliases",
  "sanitizers",
  "validators",
  "transient",
  "requiredWith",
  "parse",
];

/** The options that speak of a field's place in its object. An item, an entry and a variant have none. */
export const FOR_NAMED_FIELDS = [
  "default",
  "fixed",
  "stamp",
  "compute",
  "storedAs",
  "aliases",
  "transient",
  "requiredWith",
];

/** The options of a blueprint, less those that are not valid. */
export function checkOptions({ kind, options }: Recipe, report: Report): Options {
  checkOptionNames(options, [...Object.keys(EXPECTED), ...(kind.options ?? [])], report);
  const valid: Record<string, unknown> = { ...options };
  for (const [name, expectation] of Object.entries(EXPECTED)) {
    if (name in valid && expectation?.[1](valid[name]) === false) {
      report(`${name} is not valid`, `Make it ${expectation[0]}`);
      delete valid[name];
    }
  }
  if (valid.compute) checkUseless(valid, [...FOR_WRITING, "storedAs"], "a computed field", report);
  if (valid.stamp) checkUseless(valid, ["fixed", "default"], "a stamped field", report);
  if (valid.stamp ?? valid.fixed)
    checkUseless(valid, ["requiredWith", "parse"], "a field that input never sets", report);
  if (valid.transient) checkUseless(valid, ["get", "set", "storedAs", "stamp"], "a transient field", report);
  return valid;
}
