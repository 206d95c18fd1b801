import type { Report } from "../definition/definition-error.js";
import type { Field } from "../definition/field.js";
import { isWrite } from "../definition/scopes.js";
import type { Vocabulary } from "./definition.js";
import { checkDeclared } from "./vocabulary.js";

/** Reports a key that every object answers to, whether or not it holds one. */
export function checkKeyName(name: string, report: Report): void {
  if (name in Object.prototype) report(`"${name}" is a member of Object.prototype`, "Choose another name");
}

function isWritable(field: Field, vocabulary: Vocabulary): boolean {
  if (field.fixed || field.options.default !== undefined) return true;
  if (field.readOnly || field.repeats) return !field.readOnly;
  if (field.parts.length > 0) return field.parts.some((part) => isWritable(part, vocabulary));
  const writes = (scope: string): boolean =>
    scope === "*" || scope === "write" || isWrite(vocabulary.scopes.get(scope));
  return !!field.judge?.policies.some(({ type, scopes }) => type === "allow" && scopes.some(writes));
}

function checkRequiredWith(field: Field, parts: readonly Field[], report: Report): void {
  const names = parts.filter((part) => part !== field && !part.readOnly).map(({ name }) => name);
  for (const name of field.readOnly ? [] : (field.options.requiredWith ?? []))
    checkDeclared("requiredWith: writable field", name, names, "blueprints", report);
}

/** Reports the unsafe and the clashing names among an object's fields. */
export function checkNames(
  parts: readonly Field[],
  vocabulary: Vocabulary,
  reportAt: (where: string) => Report,
): void {
  const inputs = new Map<string, Field>();
  const stored = new Map<string, Field>();
  for (const part of parts) {
    const report = reportAt(part.where);
    checkRequiredWith(part, parts, report);
    const names = new Set([part.name, ...(part.options.aliases ?? [])]);
    for (const name of new Set([...names, part.storedAs])) checkKeyName(name, report);
    if (!isWritable(part, vocabulary)) continue;
    const claim = (taken: Map<string, Field>, key: string, what: string): void => {
      const rival = taken.get(key);
      if (rival)
        report(`its ${what} "${key}" is also that of "${rival.name}"`, "Rename one, or make one read only");
      taken.set(key, part);
    };
    for (const name of names) claim(inputs, name, "name or alias");
    if (!part.isTransient) claim(stored, part.storedAs, "stored key");
  }
}
