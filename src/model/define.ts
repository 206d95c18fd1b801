import { defineBlueprint, snapshot } from "../definition/blueprint.js";
import {
  checkOptionNames,
  DefinitionError,
  type Mistake,
  type Report,
} from "../definition/definition-error.js";
import type { RecordKind } from "../definition/kind.js";
import { isPlainObject } from "../support/values.js";
import type { Definition, ModelOptions } from "./definition.js";
import { layOutFields } from "./fields.js";
import { readVocabulary } from "./vocabulary.js";

const MODEL_OPTIONS = [
  "name",
  "roles",
  "inherits",
  "relations",
  "scopes",
  "policies",
  "validators",
  "blueprints",
];

/** Checks a whole model, and throws one error with all its mistakes. `recordKind` is the kind of its top. */
export function define(given: ModelOptions, recordKind: RecordKind): Definition {
  const options = snapshot({ ...given });
  const mistakes: Mistake[] = [];
  const reportAt =
    (path: string): Report =>
    (cause, fix) =>
      void mistakes.push({ path, cause, fix });

  const isNamed = typeof options.name === "string" && options.name !== "";
  const name = isNamed ? options.name : "model";
  const report = reportAt(name);
  if (!isNamed) report("it has no name", 'Give it one, such as name: "User"');
  checkOptionNames(options, MODEL_OPTIONS, report);
  const blueprints = isPlainObject(options.blueprints) ? { ...options.blueprints } : {};
  if (Object.keys(blueprints).length === 0)
    report("it has no blueprints", "Add some, such as { name: string() }");

  const vocabulary = readVocabulary(options, report);
  const record = defineBlueprint(
    recordKind,
    { policies: options.policies, validators: options.validators },
    blueprints,
  );
  const fields = layOutFields(name, record, vocabulary, reportAt);
  for (const [relationName, relation] of vocabulary.relations) {
    if (typeof relation === "function")
      relation.checkPlace?.(fields[0]!, reportAt(`${name}, relation "${relationName}"`), vocabulary.scopes);
  }
  if (mistakes.length > 0) throw new DefinitionError(mistakes);

  // Copies, because `extend` and `pick` read these again later.
  const { inherits, relations, scopes } = options;
  const kept = {
    ...options,
    blueprints,
    inherits: snapshot({ ...inherits }),
    relations: { ...relations },
    scopes: { ...scopes },
  } as ModelOptions;
  return { name, options: kept, ...vocabulary, root: fields[0]!, fields, planCache: undefined };
}
