import type { Field } from "../definition/field.js";
import type { Definition } from "../model/definition.js";
import { targetOf } from "../structures/ref.js";

function isReadByNameAlone({ name, storedAs, get, compute, kind, policies }: Field): boolean {
  const hasOwnMasker = policies.some((policy) => policy.type === "mask" && !policy.masker.builtIn);
  return storedAs === name && !get && !compute && !hasOwnMasker && kind.name !== "poly";
}

/**
 * The keys that a read looks at in a record and in the records that it links to. Undefined unless each is
 * just the name of its field: a relation, a hook, a `storedAs` and a poly's key look at others.
 */
export function namesReadIn(definition: Definition): Set<string> | undefined {
  const names = new Set<string>();
  const models = new Set([definition]);
  for (const { relations, fields } of models) {
    const read = fields.filter(({ isWriteOnly }) => !isWriteOnly);
    if (relations.size > 0 || !read.every(isReadByNameAlone)) return undefined;
    for (const field of read) {
      names.add(field.name);
      if (field.kind.name === "ref") models.add(targetOf(field));
    }
  }
  return names;
}
