import type { Recipe } from "../definition/blueprint.js";
import { checkOptionNames, type Report } from "../definition/definition-error.js";
import type { Options, Position } from "../definition/field.js";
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
    "a list of allow(), deny(), mask() or only()",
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
  get: HOOK,
  set: HOOK,
  compute: HOOK,
  storedAs: TEXT,
  aliases: NAMES,
  label: TEXT,
  description: TEXT,
  tags: NAMES,
};

const FOR_WRITING = ["default", "fixed", "set", "aliases", "sanitizers", "validators"];
const FOR_NAMED_FIELDS = ["default", "fixed", "compute", "storedAs", "aliases"];

/** The options of a blueprint, less those that are reported as mistakes. */
export function checkOptions({ kind, options }: Recipe, position: Position, report: Report): Options {
  checkOptionNames(options, [...Object.keys(EXPECTED), ...(kind.options ?? [])], report);
  const valid: Record<string, unknown> = { ...options };
  const refuse = (name: string, cause: string, fix: string): void => {
    if (!(name in valid)) return;
    report(`${name} ${cause}`, fix);
    delete valid[name];
  };
  for (const [name, expectation] of Object.entries(EXPECTED)) {
    if (expectation?.[1](valid[name]) === false) refuse(name, "is not valid", `Make it ${expectation[0]}`);
  }
  const useless = (names: readonly string[], on: string, fix = "Remove it"): void => {
    for (const name of names) refuse(name, `has no effect on ${on}`, fix);
  };
  if (kind.name === "ref") useless(FOR_WRITING, "a ref, which is read only");
  if (valid.compute) useless([...FOR_WRITING, "storedAs"], "a computed field");
  if (position !== "field")
    useless(FOR_NAMED_FIELDS, "an item, entry or variant", "Move it to the field around it");
  if (position === "variant") useless(["get", "set"], "a variant", "Move it to the poly");
  return valid;
}
