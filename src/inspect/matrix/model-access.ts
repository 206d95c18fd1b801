import type { BlueprintKind } from "../../definition/blueprint-types.js";
import type { Field } from "../../definition/field.js";
import type { BaseScope } from "../../definition/scopes.js";
import type { Definition } from "../../model/definition.js";
import { all, any, type Condition } from "../../plan/condition.js";
import type { FullVerdict } from "../../plan/verdicts.js";
import { isOwnershipText, maskerText, relationText } from "../wording.js";
import { casesOf, isRelation, type WithCases } from "./cases.js";
import { unmet } from "./facts.js";
import { byKey, type FieldAccess, type ModelAccess, type RecordAccess } from "./format.js";
import { customScopesOf, type OpenVerdicts, openVerdicts } from "./open-verdicts.js";
import { whoText } from "./who.js";

/** The verdicts of one model in each base scope, and its cases. */
interface Judged extends Readonly<Record<BaseScope, OpenVerdicts>> {
  readonly withCases: WithCases;
}

/**
 * The one text for those who meet `condition`, leaving open what holds for those who meet `moot`. Undefined
 * for nobody. With too many cases to try, the condition is written out as it is: longer, and just as true.
 */
function who({ withCases }: Judged, condition: Condition, moot: Condition = false): string | undefined {
  const short = withCases(
    (cases) => {
      const [met, either] = [cases.of(condition), cases.of(moot)];
      const needed = cases.without(met, either);
      return cases.conditionFor(either ? cases.withoutExceptions(needed, cases.or([met, either])) : met);
    },
    () => condition,
  );
  return short === false ? undefined : whoText(short);
}

/** What the updated record must meet. It tells nothing about those who cannot update at all. */
function storeText({ update: { admitted, on }, withCases }: Judged, root: Field): string | undefined {
  const short = withCases(
    (cases) => {
      const [met, updaters] = [cases.of(admitted), cases.forSome(cases.of(on(root).open), isRelation)];
      if (cases.without(updaters, met) === false) return true;
      return cases.conditionFor(
        cases.loosest(cases.and([met, updaters]), cases.or([met, cases.not(updaters)])),
      );
    },
    () => admitted,
  );
  return short === true ? undefined : whoText(short);
}

function maskedBy(judged: Judged, { open, masks }: FullVerdict): FieldAccess["masked"] {
  // Built-ins are the same if they are spelt the same; other maskers only if they are one function.
  const winners = new Map<unknown, { name: string; when: Condition }>();
  masks.forEach(({ masker, when }, at) => {
    const name = maskerText(masker);
    const identity = masker.builtIn ? name : masker;
    const wins = all([when, ...masks.slice(0, at).map((earlier) => unmet(earlier.when))]);
    winners.set(identity, { name, when: any([winners.get(identity)?.when ?? false, wins]) });
  });
  const used = [...winners.values()].flatMap(({ name, when }): [string, string][] => {
    const text = who(judged, when, open);
    return text === undefined ? [] : [[name, text]];
  });
  used.sort((a, b) => byKey(a, b) || (a[1] < b[1] ? -1 : 1));
  const numbered = used.map(([name, text], at): [string, string] => {
    const namesakes = at - used.findIndex(([other]) => other === name);
    return [namesakes > 0 ? `${name} #${namesakes + 1}` : name, text];
  });
  return numbered.length > 0 ? Object.fromEntries(numbered) : undefined;
}

function withoutUndefined<Entry extends object>(entry: Entry): Entry {
  return Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined)) as Entry;
}

function recordAccess(root: Field, judged: Judged): RecordAccess {
  return withoutUndefined({
    read: who(judged, judged.read.on(root).visible),
    create: who(judged, all([judged.create.on(root).open, judged.create.admitted])),
    update: who(judged, judged.update.on(root).open),
    store: storeText(judged, root),
    delete: who(judged, judged.delete.on(root).open),
  });
}

/** When an update can put a new item or structure around a field. */
function isInNewPart({ parent }: Field, update: OpenVerdicts): Condition {
  if (!parent) return false;
  const { adds, open, commands } = update.on(parent);
  return any([adds, parent.holds === "list" && all([open, commands]), isInNewPart(parent, update)]);
}

/** Removing a variant is up to its poly, and removing an item to its collection, where that has a key. */
function isRemovable({ position, nullable, holds, kind, options }: Field): boolean {
  if (position === "variant") return false;
  if (holds === "list") return nullable || options.key !== undefined;
  return nullable || position !== "item" || kind.name !== "container";
}

function leafAccess(field: Field, judged: Judged): FieldAccess {
  const { read, create, update } = judged;
  const { open, openWhenNew } = update.on(field);
  return {
    read: who(judged, read.on(field).open),
    masked: maskedBy(judged, read.on(field)),
    create: who(judged, all([create.on(field).open, create.admitted])),
    update: who(judged, open),
    setWhenNew: who(judged, all([openWhenNew, isInNewPart(field, update)]), open),
  };
}

function structureAccess(field: Field, judged: Judged): FieldAccess {
  const { open, adds, commands, removes } = judged.update.on(field);
  return {
    // Reading and writing a structure is reading and writing its parts, where those have entries below it.
    ...((field.parts.length === 0 || field.repeats) && leafAccess(field, judged)),
    add: who(judged, adds),
    replace: field.holds === "list" ? who(judged, all([open, commands])) : undefined,
    remove: isRemovable(field) ? who(judged, all([open, removes])) : undefined,
  };
}

/** What a matrix records of each kind. */
const ACCESS_TO: Record<BlueprintKind, (field: Field, judged: Judged) => FieldAccess> = {
  string: leafAccess,
  number: leafAccess,
  decimal: leafAccess,
  boolean: leafAccess,
  choice: leafAccess,
  date: leafAccess,
  day: leafAccess,
  json: leafAccess,
  file: leafAccess,
  ref: leafAccess,
  container: structureAccess,
  collection: structureAccess,
  dictionary: structureAccess,
  poly: structureAccess,
};

function fieldAccess(field: Field, judged: Judged, ref: string | undefined): FieldAccess {
  const tags = [...new Set(field.options.tags)].sort();
  return withoutUndefined({
    tags: tags.length > 0 ? tags : undefined,
    ref,
    ...ACCESS_TO[field.kind.name](field, judged),
  });
}

/** A field's key in the matrix. A name that could be taken for two steps, or for an item, is quoted. */
export function keyOf({ name, parent, position }: Field): string {
  const isPlain = position === "item" || position === "entry" || /^[^."*\p{Cc}]+$/u.test(name);
  const step = isPlain ? name : JSON.stringify(name);
  return parent?.parent ? `${keyOf(parent)}.${step}` : step;
}

function sortedObject<Value>(entries: (readonly [string, Value])[]): Record<string, Value> {
  return Object.fromEntries(entries.sort(byKey));
}

/** One model's part of a matrix. `refOf` gives the key of the model that a ref leads to. */
export function modelAccess(
  definition: Definition,
  refOf: (field: Field) => string | undefined,
): ModelAccess {
  const { roles, relations, root, fields } = definition;
  const declared = [...relations].map(([name, relation]) => [name, relationText(relation)] as const);
  const judged: Judged = {
    read: openVerdicts(definition, "read"),
    create: openVerdicts(definition, "create"),
    update: openVerdicts(definition, "update"),
    delete: openVerdicts(definition, "delete"),
    withCases: casesOf(declared.filter(([, text]) => isOwnershipText(text)).map(([name]) => name)),
  };
  return {
    roles: [...roles.keys()].sort(),
    relations: sortedObject(declared),
    scopes: sortedObject(customScopesOf(definition)),
    record: recordAccess(root, judged),
    fields: sortedObject(
      fields.slice(1).map((field) => [keyOf(field), fieldAccess(field, judged, refOf(field))]),
    ),
  };
}
