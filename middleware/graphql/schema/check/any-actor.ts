import { AnyActor, type Definition, scopesIn, toList } from "../../../../src/adapter/index.js";
import type { SchemaDescription } from "../description.js";

/** Gives any actor of a model in `read`, and in each scope that a rule of the schema may read it in. */
export function anyActorsIn({ types }: SchemaDescription): (definition: Definition) => AnyActor {
  const rules = types.flatMap(({ fields }) => [...fields.values()]).flatMap((field) => field.rules);
  const readScopes = ["read", ...rules.map(({ readScope }) => readScope)].map(toList);
  const anyActors = new Map<Definition, AnyActor>();
  return (definition) => {
    if (!anyActors.has(definition)) {
      const own = readScopes.map((scopes) => scopesIn(definition, scopes, "read"));
      const distinct = new Map(own.map((scopes) => [JSON.stringify(scopes), scopes]));
      anyActors.set(definition, new AnyActor(definition, [...distinct.values()]));
    }
    return anyActors.get(definition)!;
  };
}
