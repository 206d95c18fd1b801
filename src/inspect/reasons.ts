// Finds the policy behind a verdict. The verdict itself is never decided here.
import { type Field, isStructure } from "../definition/field.js";
import type { AnyPolicy } from "../definition/policy.js";
import type { Answer, AnyRelation } from "../definition/relations.js";
import { isWrite } from "../definition/scopes.js";
import { namesIn } from "../plan/condition.js";
import { applies, policiesOf, type Question } from "../plan/judge.js";
import { type Plan, questionFor } from "../plan/plan.js";
import type { Access } from "../plan/view.js";
import { reachedFrom } from "../support/reach.js";
import { type Fields, isObject } from "../support/values.js";
import { policyText } from "./wording.js";

/** One record, as one plan sees it. */
export interface Situation {
  readonly plan: Plan;
  /** What the relations answered. One that is missing is unknown, or was not needed. */
  readonly answers: ReadonlyMap<string, unknown>;
  /** The stored record, if it was at hand. */
  readonly record: Readonly<Fields> | undefined;
}

/** A field and all that is above it, from the record down. */
function lineOf(field: Field): Field[] {
  return field.parent ? [...lineOf(field.parent), field] : [field];
}

function placeOf({ parent, where }: Field): string {
  return parent ? where : `the model ${where}`;
}

function cite(policy: AnyPolicy, field: Field): string {
  return `${policyText(policy)} on ${placeOf(field)}`;
}

function scopesText({ scopes }: Plan): string {
  return `scope ${scopes.map((scope) => `"${scope}"`).join(" or ")}`;
}

function answerOf({ plan, answers }: Situation, relation: string): Answer {
  return plan.base === "create" ? false : (answers.get(relation) as Answer);
}

/** The plan's question with its relations answered. If `isHopeful`, an unknown one passes every test. */
function questionIn(situation: Situation, isHopeful: boolean): Question {
  const { plan } = situation;
  const question = questionFor(plan.definition, plan);
  const test: Question["test"] = (name, is) => {
    if (!plan.definition.relations.has(name)) return question.test(name, is);
    const answer = answerOf(situation, name);
    return answer === undefined ? isHopeful : answer === is;
  };
  return { ...question, test };
}

/** `ownedBy` takes a list for no id, which is easily missed. */
function listHint(relation: AnyRelation, record: unknown): string {
  const { steps = [], actorKey } = relation.ownership ?? {};
  const stored = steps.reduce((holder, step) => (isObject(holder) ? holder[step] : undefined), record);
  if (!Array.isArray(stored)) return "";
  return ` ownedBy compares one id, and a list is stored there: use matches({ "${steps.join(".")}": { has: ({ actor }) => actor?.${actorKey} } }).`;
}

/** What is known of the relations that stood in the way of some policies. */
function relationNotes(situation: Situation, policies: readonly AnyPolicy[]): string {
  const { plan, answers, record } = situation;
  const question = questionFor(plan.definition, plan);
  const names = namesIn(policies.map((policy) => applies(policy, true, question)));
  if (names.length > 0 && plan.base === "create") return " No relation holds on create.";
  const notes = names.map((name) => {
    if (!record) return ` The relation "${name}" is unknown, since there is no stored record to ask.`;
    const answer = answerOf(situation, name);
    const state = answer === undefined ? "is unknown for" : answer ? "holds for" : "does not hold for";
    const hint = answer === undefined ? listHint(plan.definition.relations.get(name)!, record) : "";
    return answers.has(name) ? ` The relation "${name}" ${state} this record.${hint}` : "";
  });
  return notes.join("");
}

function findPolicy(field: Field, type: AnyPolicy["type"], question: Question): AnyPolicy | undefined {
  return policiesOf(field, type, question).find((policy) => applies(policy, true, question) === true);
}

/** The policies of a list that could open a field. A mask for every scope still works on reads alone. */
function openersOf(judge: Field, question: Question): AnyPolicy[] {
  const masks = question.base === "read" ? policiesOf(judge, "mask", question) : [];
  return [...policiesOf(judge, "allow", question), ...masks];
}

function whyNotAllowed(situation: Situation, judge: Field, field: Field, question: Question): string {
  const tried = openersOf(judge, question);
  const list =
    tried.length > 0
      ? `Those for ${scopesText(situation.plan)} are ${tried.map(policyText).join(", ")}.`
      : `None is for ${scopesText(situation.plan)}.`;
  const role = judge === field || judge === field.judge ? "" : ", which is a gate,";
  const cause =
    judge.policies.length === 0
      ? `policies: [] on ${placeOf(judge)}${role} means no one.`
      : `no policy on ${placeOf(judge)}${role} allows this actor. ${list}`;
  return cause + relationNotes(situation, tried);
}

/** The first thing that shuts a field, from the top down. `isLeaf` is false if its parts are judged apart. */
function findObstacle(
  situation: Situation,
  field: Field,
  isLeaf: boolean,
  question: Question,
): string | undefined {
  const { definition, base } = situation.plan;
  // On create, the relations of `only` wait for the finished record.
  const entering = base === "create" ? questionFor(definition, situation.plan) : question;
  const shut = policiesOf(definition.root, "only", question).find(
    (policy) => applies(policy, true, entering) === false,
  );
  if (shut) return `${cite(shut, definition.root)} keeps this actor out.${relationNotes(situation, [shut])}`;

  const line = lineOf(field);
  for (const holder of line) {
    const denial = policiesOf(holder, "deny", question).find(
      (policy) => applies(policy, false, question) !== true,
    );
    if (!denial) continue;
    const verb =
      applies(denial, true, questionIn(situation, false)) === true ? "applies" : "cannot be ruled out";
    return `${cite(denial, holder)} ${verb}.${base === "create" ? "" : relationNotes(situation, [denial])}`;
  }

  const gates = line.filter((holder) => holder.parent && holder.judge === holder && isStructure(holder));
  const judges = isLeaf && field.judge ? [...gates, field.judge] : gates;
  const refusing = judges.find(
    (judge) => !openersOf(judge, question).some((policy) => applies(policy, true, question) === true),
  );
  return refusing && whyNotAllowed(situation, refusing, field, question);
}

function whyReadOnly(field: Field): string {
  const source = lineOf(field).find(({ readOnly }) => readOnly)!;
  const what = source.compute
    ? "computed"
    : source.options.stamp
      ? "stamped"
      : source.fixed
        ? "fixed"
        : "a ref";
  return `${source === field ? "it" : source.where} is ${what}, so no input sets it.`;
}

function whyClosed(situation: Situation, { field, openWhenNew }: Access, isLeaf: boolean): string {
  if (field.readOnly && situation.plan.base !== "read") return whyReadOnly(field);
  if (field.isWriteOnly && situation.plan.base === "read")
    return `it is ${field.holds === "file" ? "a file" : "transient"}, so no one reads it.`;
  // What shuts the field whatever the unknown relations are is the better answer.
  const obstacle =
    findObstacle(situation, field, isLeaf, questionIn(situation, true)) ??
    findObstacle(situation, field, isLeaf, questionIn(situation, false));
  if (!isLeaf) return obstacle ?? `nothing inside it is open in ${scopesText(situation.plan)}.`;
  const note = openWhenNew ? " It is open in an item or a structure that the update adds." : "";
  return (obstacle ?? `no policy on ${placeOf(field)} allows this actor.`) + note;
}

/** Whether a visible leaf can be reached from a field of a tree, other than through the structures `passed`. */
function leadsOut(access: Access, passed: readonly Access[]): boolean {
  if (!access.field.isInTree) return true;
  const inside = reachedFrom(access, (each) => each.visible && !passed.includes(each));
  return inside.some(({ parts, visible }) => visible && parts.length === 0);
}

function whyOpen(
  situation: Situation,
  access: Access,
  isLeaf: boolean,
  passed: readonly Access[] = [],
): string {
  const { field, open, parts } = access;
  const question = questionIn(situation, false);
  if (!isLeaf) {
    // In a tree, the way down to an open leaf must not come back to a level that it has been through.
    const ahead = parts.filter((each) => !passed.includes(each) && leadsOut(each, [...passed, access]));
    const part =
      ahead.find((each) => each.open && !each.field.isKey) ??
      ahead.find((each) => each.visible && !each.field.isKey) ??
      ahead.find((each) => each.visible);
    if (part)
      return part.parts.length > 0
        ? whyOpen(situation, part, false, [...passed, access])
        : reasonFor(situation, part);
  }
  if (field.isKey && situation.plan.base === "read")
    return "it is the key of its collection, and is read whenever its item is.";
  const judge = field.judge ?? field;
  const policy = findPolicy(judge, open ? "allow" : "mask", question);
  if (!policy) return "the update may add it.";
  return `${cite(policy, judge)} applies${open ? "" : ", and no allow does"}.`;
}

/** Why a field is open, masked or closed, in a sentence or two. */
export function reasonFor(situation: Situation, access: Access): string {
  const { field, open, visible, parts } = access;
  const isLeaf = parts.length === 0 || situation.plan.base === "delete";
  const state = open ? "open" : visible ? "masked" : "closed";
  return `${field.where} is ${state}: ${(visible ? whyOpen : whyClosed)(situation, access, isLeaf)}`;
}

/** What an open write still has to meet, if anything. */
export function storeNote({ plan }: Situation): string {
  const question = questionFor(plan.definition, plan);
  const { root } = plan.definition;
  if (plan.mayStore === true) return "";
  return policiesOf(root, "only", question)
    .filter((policy) => applies(policy, true, question) !== true)
    .map((policy) => ` The record about to be stored must also meet ${cite(policy, root)}.`)
    .join("");
}

/** The reserves that bind the actor on a choice, or on the items of a list. */
export function reserveNote({ field, parts, reserves }: Access): string {
  const binding = field.holds === "list" ? parts[0]!.reserves : reserves;
  return binding
    .map(
      (policy) =>
        ` ${policyText(policy)} keeps ${policy.values.length > 1 ? "those values" : "that value"} from this actor.`,
    )
    .join("");
}

/** Input for a ref is dropped, which is the first thing that someone with a tree meets. */
export function treeNote({ plan }: Situation, field: Field): string {
  const isList = ({ kind }: Field): boolean => kind.partsAre === "item" || kind.partsAre === "entry";
  if (!isWrite(plan.base) || !reachedFrom(field, isList).some(({ kind }) => kind.name === "ref")) return "";
  return " Input for a ref is dropped. To write a tree as one record, use recursive(); to link a record, write its id.";
}
