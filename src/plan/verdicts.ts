import type { Definition } from "../model/definition.js";
import { type Condition, substitute } from "./condition.js";
import { admitted, judge, type Question, type Ruling } from "./judge.js";

/** What an actor may do with one field, and under which conditions. */
export interface Verdict<When = Condition> {
  /** It may be read unmasked, or written. For a structure, something inside may. */
  readonly open: When;
  /** It is open or masked. For the record: it exists for this actor. */
  readonly visible: When;
  /** On a write: it is open as a part of something new, which on create is everything. */
  readonly openWhenNew: When;
  /** On an update: this structure may be brought into being. */
  readonly adds: When;
  /** On an update: every part may be updated, and none is read masked. */
  readonly commands: When;
  /** On an update: the structure, or an item or entry of it, may be removed. */
  readonly removes: When;
}

/** A verdict with the masks to choose from where the field is visible and not open, and the reserves on it. */
export interface FullVerdict extends Verdict, Pick<Ruling, "masks" | "reservations"> {}

function plainVerdict({
  open,
  visible,
  masks,
  reservations,
}: Omit<Ruling, "allowed" | "granted">): FullVerdict {
  return {
    open,
    visible,
    masks,
    reservations,
    openWhenNew: open,
    adds: false,
    commands: false,
    removes: false,
  };
}

/** For a field that is open or closed, with no mask and no reserve. */
export function wholeVerdict(open: Condition): FullVerdict {
  return plainVerdict({ open, visible: open, masks: [], reservations: [] });
}

function onCreate(definition: Definition, question: Question): FullVerdict[] {
  const isRelation = (name: string): boolean => definition.relations.has(name);
  // Nothing is stored yet, so every relation fails; but `only` puts its relations to the finished record.
  const test: Question["test"] = (name, is) => (isRelation(name) ? !is : question.test(name, is));
  const entry = substitute(admitted(definition, question), (each) => isRelation(each.name) || each);
  return judge(definition, { ...question, test }, entry).map(plainVerdict);
}

/** A record is deleted whole, so the model's own policies speak for every field. */
function onDelete(definition: Definition, question: Question): FullVerdict[] {
  const { granted } = judge(definition, question)[0]!;
  const verdict = wholeVerdict(granted);
  return definition.fields.map(() => verdict);
}

/** The verdict on each field of a model, by its index. */
export function verdictsOn(definition: Definition, question: Question): FullVerdict[] {
  const { base } = question;
  if (base === "create") return onCreate(definition, question);
  if (base === "delete") return onDelete(definition, question);
  if (base === "update") {
    // Any structure's kind will do. It comes from there so that a flat model's bundle goes without.
    for (const { kind } of definition.root.parts)
      if (kind.judgeUpdates) return kind.judgeUpdates(definition, question);
  }
  return judge(definition, question).map(plainVerdict);
}
