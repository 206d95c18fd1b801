import {
  baseOf,
  type BaseScope,
  checked,
  checkOptionNames,
  type Definition,
  definitionOf,
  isObject,
  isWrite,
  needsExisting,
  type Report,
  sameData,
  toList,
} from "../../../src/adapter/index.js";
import { mistake } from "../errors.js";
import type { Settings } from "../settings.js";
import type { ResolverOptions } from "../types.js";

/** The options of one wrapper, checked. */
export interface Rule extends Pick<ResolverOptions, "scope" | "existing"> {
  readonly settings: Settings;
  readonly definition: Definition;
  readonly base: BaseScope;
  /** The scope in which results are read. */
  readonly readScope: ResolverOptions["scope"];
  /** Undefined where it is left to the default. */
  readonly arg: string | false | undefined;
  readonly response: Definition | false | undefined;
  readonly filter: readonly string[];
  readonly sort: readonly string[];
  /** The arguments in `filter`, `sort` and `pass`, which are not collided. */
  readonly named: readonly string[];
  /** It was made without a resolver. */
  readonly isForFields: boolean;
  /** The dotted names in `pass`, step by step. */
  readonly passInside: readonly (readonly string[])[];
}

const OPTIONS = ["scope", "arg", "existing", "response", "filter", "sort", "pass"];

/** The argument that is collided: its name, false for all of them, or undefined for none. */
export function inputOf({ base, arg }: Rule): string | false | undefined {
  return isWrite(base) ? (arg ?? "input") : undefined;
}

export function haveOneReadScope(one: Rule, other: Rule): boolean {
  return sameData(toList(one.readScope), toList(other.readScope));
}

/** Whether two rules make the same of a result. */
export function readAlike(one: Rule, other: Rule): boolean {
  return (
    (one.response ?? one.definition) === (other.response ?? other.definition) && haveOneReadScope(one, other)
  );
}

function checkInput({ definition, base, arg, existing }: Rule, report: Report): void {
  if (arg !== undefined && arg !== false && typeof arg !== "string")
    report("arg is not valid", "Make it the name of an argument, or false for all of them");
  if (arg !== undefined && !isWrite(base)) report(`arg has no effect in a ${base} scope`, "Remove it");
  if (existing !== undefined && typeof existing !== "function")
    report("existing is not a function", "Make it (parent, args, context) => record");
  if (existing && base === "create") report("there is no existing record on create", "Remove existing");
  if (!existing && base === "update" && needsExisting(definition))
    report("an update needs the stored record", "Add existing: (parent, args, context) => record");
}

function checkResolvers(resolvers: unknown, report: Report): void {
  if (typeof resolvers === "function") return;
  if (!isObject(resolvers) || typeof resolvers.subscribe !== "function")
    return report("it has no resolver", "Give it a function, or { subscribe, resolve }, last");
  checkOptionNames(resolvers, ["subscribe", "resolve"], report);
  if (resolvers.resolve !== undefined && typeof resolvers.resolve !== "function")
    report("resolve is not a function", "Give it one, or leave it out");
}

/** `resolvers` are the arguments of `guard` after the options: none for a rule in `fields`. */
export function ruleOf(
  settings: Settings,
  model: unknown,
  given: unknown,
  resolvers: readonly unknown[],
): Rule {
  const definition = definitionOf(model);
  if (!definition) throw mistake("guard()", "it is not given a model", "Give it one first");
  const options = { ...(given as ResolverOptions) };

  return checked((reportAt) => {
    const report = reportAt(`guard(${definition.name})`);
    const namesAt = (option: "filter" | "sort" | "pass"): string[] => {
      const names = [...toList(options[option] ?? [])];
      if (names.every((name) => typeof name === "string")) return names;
      report(`${option} is not valid`, "Make it the name of an argument, or a list of names");
      return [];
    };
    checkOptionNames(options, OPTIONS, report);
    const base = baseOf(definition.scopes, options.scope, report);
    const scope = Array.isArray(options.scope) ? Object.freeze([...options.scope]) : options.scope;
    const response = options.response === false ? false : definitionOf(options.response);
    if (response === undefined && options.response !== undefined)
      report("response is not a model", "Make it one, or false");
    const [filter, sort, pass] = [namesAt("filter"), namesAt("sort"), namesAt("pass")];

    const rule: Rule = {
      settings,
      definition,
      scope,
      base: base!,
      readScope: base === "read" ? scope : "read",
      arg: options.arg,
      existing: options.existing,
      response,
      filter,
      sort,
      named: [...filter, ...sort, ...pass.filter((name) => !name.includes("."))],
      isForFields: resolvers.length === 0,
      passInside: pass.map((name) => name.split(".")).filter((steps) => steps.length > 1),
    };
    if (base) checkInput(rule, report);
    if (!rule.isForFields) checkResolvers(resolvers[0], report);
    return rule;
  });
}
