import {
  AnyActor,
  type BaseScope,
  checked,
  type Definition,
  definitionOf,
  type ReportAt,
} from "../../../src/adapter/index.js";
import type { AnyModel } from "../../../src/index.js";
import { Document } from "./document.js";
import { writeInput } from "./inputs.js";
import { type Catalogue, writeOutput } from "./outputs.js";

type Models = readonly AnyModel[] | Readonly<Record<string, AnyModel>>;

/** Any actor, in each scope of one base and in all of them together. */
function anyActorIn(definition: Definition, base: BaseScope): AnyActor {
  const scopes = [...definition.scopes].filter(([, each]) => each === base).map(([name]) => name);
  return new AnyActor(definition, [
    ...scopes.map((scope) => [scope]),
    ...(scopes.length > 2 ? [scopes] : []),
  ]);
}

function namesOf(models: Models, reportAt: ReportAt): Map<Definition, string> {
  const report = reportAt("toTypeDefs()");
  const names = new Map<Definition, string>();
  const entries = Object.entries(definitionOf(models) ? [models] : (models ?? []));
  if (entries.length === 0) report("it is given no models", "Give it some, such as { User, Post }");
  for (const [key, model] of entries) {
    const definition = definitionOf(model);
    const name = /^\d+$/.test(key) ? definition?.name : key;
    if (!definition) report(`"${key}" is not a model`, "Give it models alone");
    else if ((names.get(definition) ?? name) !== name)
      report(
        `one model is both ${names.get(definition)} and ${name}`,
        "Keep one, or make a copy with extend({})",
      );
    else names.set(definition, name!);
  }
  return names;
}

/**
 * The SDL of some models, and of those that their refs lead to: object types, create and update inputs,
 * and enums. Types are named by their keys, or in a list by their models.
 *
 * @example const typeDefs = [toTypeDefs({ User, Post }), "type Query { users: [User!]! }"];
 */
export function toTypeDefs(models: Models): string {
  return checked((reportAt) => {
    const document = new Document(reportAt);
    const names = namesOf(models, reportAt);
    const readers = new Map<Definition, AnyActor>();
    const catalogue: Catalogue = {
      document,
      nameOf(definition) {
        if (!names.has(definition)) names.set(definition, definition.name);
        return names.get(definition)!;
      },
      anyReaderOf(definition) {
        if (!readers.has(definition)) readers.set(definition, anyActorIn(definition, "read"));
        return readers.get(definition)!;
      },
    };
    // The map grows as refs are met.
    for (const [definition, name] of names) {
      writeOutput(catalogue, definition);
      writeInput(document, definition.root, name, "Create", anyActorIn(definition, "create"));
      writeInput(document, definition.root, name, "Update", anyActorIn(definition, "update"));
    }
    return String(document);
  });
}
