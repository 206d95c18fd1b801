import type { Answer } from "../definition/relations.js";
import type { Definition } from "../model/definition.js";
import { type Plan, viewFor } from "../plan/plan.js";
import type { View } from "../plan/view.js";
import { after, type Eventually, together } from "../support/eventually.js";
import { pathOf, type Trail } from "../support/path.js";
import type { Fields } from "../support/values.js";
import { hookFor, received, type Run } from "./run.js";

/** The answers that one record has given so far. */
export type Answers = Map<string, Eventually<Answer>>;

/** Runs one relation on a stored record. */
export function askRelation(
  run: Run,
  definition: Definition,
  name: string,
  record: object,
  trail?: Trail,
): Eventually<Answer> {
  const relation = definition.relations.get(name)!;
  const { ownership, match } = relation;
  if (ownership) return ownership.answer(record, run.terms.actor);
  if (match)
    return match.answer(record, run.terms, run.terms.plan.base === "create" ? definition.root : undefined);
  return answerFrom(run, definition, name, relation(record as Fields, hookFor(run, pathOf(trail), record)));
}

/** The answer in what a relation of the app's own returned. */
export function answerFrom(
  run: Run,
  definition: Definition,
  name: string,
  result: unknown,
): Eventually<Answer> {
  return after(received(run, result, `relation "${name}"`, definition.name), (answer) => {
    if (answer == null || typeof answer === "boolean") return answer ?? undefined;
    throw new TypeError(
      `${definition.name}: relation "${name}" returned a ${typeof answer}. Return true, false, or undefined for unknown.`,
    );
  });
}

/** The view of a stored record. Relations that `known` has answers for are not run again. */
export function viewOfRecord(
  run: Run,
  plan: Plan,
  record: object,
  known: Answers,
  trail?: Trail,
): Eventually<View> {
  const answers = plan.relations.map((name) => {
    if (!known.has(name)) {
      const answer = askRelation(run, plan.definition, name, record, trail);
      known.set(name, answer);
      if (answer instanceof Promise) {
        answer.then(
          (settled) => known.set(name, settled),
          () => known.delete(name),
        );
      }
    }
    return received(run, known.get(name), `relation "${name}"`, plan.definition.name) as Eventually<Answer>;
  });
  return after(together(answers), (settled) => viewFor(plan, settled));
}

/** In a draft, `existing` has its fields under their names, while relations look for stored keys. */
function asStored({ root }: Definition, read: Readonly<Fields>): Fields {
  const moved = root.parts.filter(
    (field) => field.storedAs !== field.name && !field.get && !root.inputs.has(field.storedAs),
  );
  return { ...Object.fromEntries(moved.map((field) => [field.storedAs, read[field.name]])), ...read };
}

/** The view of `existing`. Without one, every relation is unknown. */
export function viewOfExisting(run: Run, plan: Plan, known: Answers): Eventually<View> {
  const { existing, draft } = run.terms;
  if (!existing || plan.relations.length === 0) return viewFor(plan, []);
  return viewOfRecord(run, plan, draft ? asStored(plan.definition, existing) : existing, known);
}
