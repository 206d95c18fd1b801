import type { Terms } from "../collide/terms.js";
import type { Report } from "../definition/definition-error.js";
import { baseOf } from "../model/base-of.js";
import type { Definition } from "../model/definition.js";
import { planFor } from "../plan/plan.js";
import { unwrapped } from "../rows/row.js";
import { DEFAULT_LIMITS, type Limits } from "../support/limits.js";
import { suggest } from "../support/suggest.js";
import { isObject, isRecord } from "../support/values.js";
import type { InteractionOptions } from "./interaction-types.js";

const OPTIONS = [
  "actor",
  "scope",
  "existing",
  "context",
  "unauthorized",
  "draft",
  "stored",
  "limits",
  "messages",
];

function misuse({ name }: Definition, cause: string, fix: string): never {
  throw new TypeError(`${name}.interact: ${cause}. ${fix}.`);
}

function refuseName(definition: Definition, what: string, value: unknown, known: Iterable<string>): never {
  return misuse(
    definition,
    `${JSON.stringify(value) ?? "undefined"} is not ${what}`,
    suggest(String(value), known),
  );
}

/** The default limits, with those that are given in their place. */
export function limitsOf(given: Partial<Limits>, report: Report): Limits {
  const entries = Object.entries(given);
  if (entries.length === 0) return DEFAULT_LIMITS;
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, limit] of entries) {
    if (!Object.hasOwn(limits, name)) report(`"${name}" is not a limit`, suggest(name, Object.keys(limits)));
    else if (typeof limit === "number" && limit >= (name === "items" ? 0 : 1))
      limits[name as keyof Limits] = limit;
    else if (limit !== undefined) report(`limits.${name} is not valid`, "Make it a positive number");
  }
  return limits;
}

/** Checks the options of `interact`. A slip in them must never fall back to something more lenient. */
export function termsOf(definition: Definition, options: InteractionOptions): Terms {
  if (!isObject(options)) misuse(definition, "it has no options", "Give it { actor, scope }");
  for (const name in options) {
    if (name !== "actor" && name !== "scope" && !OPTIONS.includes(name))
      refuseName(definition, "an option", name, OPTIONS);
  }
  const { actor, scope, context, unauthorized = "strip", draft = false, stored, limits } = options;
  const existing = (isRecord(options.existing) ? unwrapped(options.existing) : options.existing) ?? undefined;
  if (!definition.scopes.has(scope as string))
    baseOf(definition.scopes, scope, misuse.bind(null, definition));
  const plan = planFor(definition, scope, actor);

  if (existing !== undefined && plan.base === "create")
    misuse(definition, "there is no existing record on create", "Leave it out");
  if (existing !== undefined && !isRecord(existing))
    misuse(definition, "existing is not a record", "Give it one stored record, awaited");
  if (unauthorized !== "strip" && unauthorized !== "reject")
    refuseName(definition, "valid as unauthorized", unauthorized, ["strip", "reject"]);
  if (stored !== undefined && stored !== "check" && stored !== "heal")
    refuseName(definition, "valid as stored", stored, ["check", "heal"]);
  return {
    plan,
    actor: actor as Terms["actor"],
    scope,
    existing,
    context: context as Terms["context"],
    rejects: unauthorized === "reject",
    draft: draft === true,
    stored,
    limits:
      limits && limits !== DEFAULT_LIMITS ? limitsOf(limits, misuse.bind(null, definition)) : DEFAULT_LIMITS,
  };
}
