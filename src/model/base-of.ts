import type { Report } from "../definition/definition-error.js";
import type { BaseScope } from "../definition/scopes.js";
import { suggest } from "../support/suggest.js";
import { toList } from "../support/values.js";
import type { Vocabulary } from "./definition.js";

/** The base that a scope, or each of several, is made from. It reports those that are unknown, or of another base. */
export function baseOf(
  known: Vocabulary["scopes"],
  scope: string | readonly string[] | undefined,
  report: Report,
): BaseScope | undefined {
  const names = toList(scope ?? []);
  if (names.length === 0) report("it has no scope", suggest("", known.keys()));
  for (const name of names)
    if (!known.has(name)) report(`"${name}" is not a scope`, suggest(String(name), known.keys()));
  const bases = new Set(names.flatMap((name) => known.get(name) ?? []));
  if (bases.size > 1) report("its scopes have different bases", "Name scopes of one base");
  return [...bases][0];
}

/** Scopes of one base, as another model has them. One that it lacks counts as the base. */
export function scopesIn(
  { scopes: known }: Vocabulary,
  scopes: readonly string[],
  base: BaseScope,
): string[] {
  return scopes.map((name) => (known.get(name) === base ? name : base));
}
