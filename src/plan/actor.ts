import { AUTHENTICATED, type Definition } from "../model/definition.js";
import { isThenable } from "../support/eventually.js";
import { isObject } from "../support/values.js";

const NO_ROLES: readonly unknown[] = [];

/** The roles that an actor names. Anything doubtful throws, since a role that went unseen would skip its denies. */
export function rolesNamedBy(actor: unknown): readonly unknown[] {
  if (actor == null) return NO_ROLES;
  if (!isObject(actor) || Array.isArray(actor) || isThenable(actor)) {
    throw new TypeError(
      "actor must be an object, or null or undefined for a stranger. Await a promise first.",
    );
  }
  const { roles = NO_ROLES } = actor;
  if (!Array.isArray(roles) || roles.some(isObject)) {
    throw new TypeError('actor.roles must be a list of names, such as ["admin"], or be left out.');
  }
  return roles;
}

/** The roles that an actor holds in a model: the declared ones that it names, and all that those inherit. */
export function rolesHeld(definition: Definition, actor: unknown): Set<string> {
  const named = rolesNamedBy(actor).flatMap((role) => [...(definition.roles.get(role as string) ?? [])]);
  return new Set(actor == null ? [] : [AUTHENTICATED, ...named]);
}
