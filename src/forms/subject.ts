import { executor } from "#executor";
import { type InteractionState, stateOf } from "../api/interaction.js";
import { startRun } from "../collide/collide.js";
import { enter } from "../collide/read/reading.js";
import { readFields } from "../collide/read/structures.js";
import { startReadingExisting } from "../collide/write/existing.js";
import { isWrite } from "../definition/scopes.js";
import type { Access, View } from "../plan/view.js";
import type { Fields } from "../support/values.js";

/** What a form is about: what the actor may write, and what it reads of the record now. */
export interface Subject {
  readonly state: InteractionState;
  readonly record: Access;
  /** On an update: the actor's view in scope `read`. */
  readonly readView: View | undefined;
  /** The record as the actor reads it. Undefined where there is none. */
  readonly seen: Readonly<Fields> | undefined;
}

function readExisting(state: InteractionState, view: View, [readable]: View): Subject["seen"] {
  const { terms, readPlan } = state;
  const { existing } = terms;
  if (!existing || terms.draft) return existing;
  const reading = startReadingExisting(startRun(terms, false), readPlan, executor.readerFor);
  // A form has no use for the other fields, and their hooks may be slow or async.
  const shown = readable.shown.filter(({ field }) => view[field.index]!.open);
  const place = enter(reading, undefined, undefined, existing, readPlan.definition);
  return readFields(reading, { ...readable, shown }, existing, place) as Fields;
}

export function subjectOf(caller: string, interaction: unknown): Subject {
  const state = stateOf(interaction);
  const { base, definition } = state.terms.plan;
  if (!isWrite(base)) {
    throw new TypeError(
      `${caller}: this interaction would ${base} a ${definition.name}. Give it one that creates or updates.`,
    );
  }
  const view = state.view(false) as View;
  const readView = base === "update" ? (state.view(false, state.readPlan) as View) : undefined;
  return { state, record: view[0], readView, seen: readView && readExisting(state, view, readView) };
}
