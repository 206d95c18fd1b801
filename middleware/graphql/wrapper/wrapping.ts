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
  toList,
} from "../../../src/adapter/index.js";
import { DefinitionError } from "../../../src/index.js";
import type { Setup } from "../operation.js";
import type { ResolverOptions } from "../types.js";

/** The options of one wrapper, checked. */
export interface Wrapping extends Pick<ResolverOptions, "scope" | "existing"> {
  readonly setup: Setup;
  readonly definition: Definition;
  readonly base: BaseScope;
  /** The scope in which results are read. */
  readonly readScope: ResolverOptions["scope"];
  /** Undefined where it is left to the default. */
  readonly arg: string | false | undefined;
  readonly response: Definition | false | undefined;
  readonly filter: readonly string[];
  readonly sort: readonly string[];
  readonly pass: readonly string[];
}

const OPTIONS = ["scope", "arg", "existing", "response", "filter", "sort", "pass"];

/** The argument that is collided: its name, false for all of them, or undefined for none. */
export function inputOf({ base, arg }: Wrapping): string | false | undefined {
  return isWrite(base) ? (arg ?? "input") : undefined;
}

function checkInput({ definition, base, arg, existing }: Wrapping, report: Report): void {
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

export function wrappingOf(setup: Setup, model: unknown, given: unknown, resolvers: unknown): Wrapping {
  const definition = definitionOf(model);
  if (!definition)
    throw new DefinitionError({
      path: "guard()",
      cause: "it is not given a model",
      fix: "Give it one first",
    });
  const options = { ...(given as ResolverOptions) };

  return checked((reportAt) => {
    const report = reportAt(`guard(${definition.name})`);
    const namesAt = (option: "filter" | "sort" | "pass"): string[] => {
      const names = [...toList(options[option] ?? [])];
      if (names.some((name) => typeof name !== "string"))
        report(`${option} is not valid`, "Make it the name of an argument, or a list of names");
      return names;
    };
    checkOptionNames(options, OPTIONS, report);
    const base = baseOf(definition.scopes, options.scope, report);
    const scope = Array.isArray(options.scope) ? Object.freeze([...options.scope]) : options.scope;
    const response = options.response === false ? false : definitionOf(options.response);
    if (response === undefined && options.response !== undefined)
      report("response is not a model", "Make it one, or false");

    const wrapping: Wrapping = {
      setup,
      definition,
      scope,
      base: base!,
      readScope: base === "read" ? scope : "read",
      arg: options.arg,
      existing: options.existing,
      response,
      filter: namesAt("filter"),
      sort: namesAt("sort"),
      pass: namesAt("pass"),
    };
    if (base) checkInput(wrapping, report);
    checkResolvers(resolvers, report);
    return wrapping;
  });
}
