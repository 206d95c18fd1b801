import type { Report } from "../definition/definition-error.js";
import { BASE_SCOPES, type BaseScope } from "../definition/scopes.js";
import { suggest } from "../support/suggest.js";
import { isPlainObject } from "../support/values.js";
import { AUTHENTICATED, type ModelOptions, type Vocabulary } from "./definition.js";

export function isNameList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((name) => typeof name === "string" && name !== "");
}

/** Reports a name that is not among `known`. `option` is where it would be declared. */
export function checkDeclared(
  what: string,
  name: string,
  known: readonly string[],
  option: string,
  report: Report,
): void {
  if (known.includes(name)) return;
  report(
    `${what} "${name}" is not declared`,
    `${suggest(name, known)}, or add "${name}" to the model's ${option}`,
  );
}

function entriesOf<T>(
  option: string,
  value: Readonly<Record<string, T>> = {},
  report: Report,
): [string, T][] {
  if (isPlainObject(value)) return Object.entries(value);
  report(`${option} is not an object`, `Write it as { name: … }`);
  return [];
}

function readRoles({ roles = [], inherits }: ModelOptions, report: Report): Vocabulary["roles"] {
  if (!isNameList(roles)) report("roles is not a list of names", 'Write it as ["admin"]');
  const declared = isNameList(roles) ? roles.filter((role) => role !== AUTHENTICATED) : [];
  if (declared.includes("*")) report('"*" means everyone, and cannot be a role', "Remove it from roles");

  const inherited = new Map<string, readonly string[]>();
  for (const [role, parents] of entriesOf("inherits", inherits, report)) {
    if (isNameList(parents)) inherited.set(role, parents);
    else report(`what "${role}" inherits is not a list of names`, `Write it as { ${role}: ["role"] }`);
    for (const name of [role, ...(inherited.get(role) ?? [])])
      checkDeclared("role", name, declared, "roles", report);
  }

  return new Map(
    declared.map((role) => {
      const held = new Set(inherited.get(role));
      // A set's iterator also visits what is added on the way.
      for (const each of held) for (const next of inherited.get(each) ?? []) held.add(next);
      if (held.has(role)) report(`role "${role}" inherits from itself`, "Break the cycle in inherits");
      return [role, held.add(role)];
    }),
  );
}

/** Reads a model's roles, relations and scopes, and reports what is wrong with them. */
export function readVocabulary(options: ModelOptions, report: Report): Vocabulary {
  const roles = readRoles(options, report);

  const relations = new Map(entriesOf("relations", options.relations, report));
  for (const [name, relation] of relations) {
    if (roles.has(name) || name === AUTHENTICATED || name === "*") {
      report(`relation "${name}" is named like a role`, "Rename the relation");
    }
    if (typeof relation !== "function")
      report(`relation "${name}" is not a function`, "Use ownedBy, or a function");
  }

  const scopes = new Map<string, BaseScope>(BASE_SCOPES.map((base) => [base, base]));
  for (const [name, base] of entriesOf("scopes", options.scopes, report)) {
    if (scopes.has(name) || name === "write" || name === "*")
      report(`scope "${name}" is built in`, "Rename it");
    else if (BASE_SCOPES.includes(base)) scopes.set(name, base);
    else report(`scope "${name}" has no valid base`, suggest(String(base), BASE_SCOPES));
  }
  return { roles, relations, scopes };
}
