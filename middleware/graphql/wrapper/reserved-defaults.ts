// A default in the SDL counts as sent, so one that holds a reserved value refuses those who never asked for it.
import { AnyActor, convertSent, type Field, isRecord, toList } from "../../../src/adapter/index.js";
import { blueprintsAt, type InputField } from "./input-types.js";
import { holderOf, toModelInput } from "./model-input.js";
import type { Rule } from "./rule.js";

/** Each choice in a value, with what it would be set to. */
function choicesIn(blueprint: Field, value: unknown): [choice: Field, value: unknown][] {
  const { kind, parts } = blueprint;
  if (value == null) return [];
  if (kind.name === "choice") return [[blueprint, convertSent(blueprint, value).value]];
  if (kind.name === "collection") return toList(value).flatMap((item) => choicesIn(parts[0]!, item));
  if (!isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    blueprintsAt(holderOf(blueprint, value), key).flatMap((part) => choicesIn(part, inner)),
  );
}

/** Whether an input object for `holder` has a value that is reserved from someone who may write it there. */
export function holdsReserved(
  { definition, scope, settings }: Rule,
  holder: Field,
  fields: readonly InputField[],
  value: unknown,
): boolean {
  const { data } = toModelInput(holder, fields, { value, literal: undefined }, settings.limits.depth);
  const choices = choicesIn(holder, data);
  const anyActor = choices.length > 0 ? new AnyActor(definition, [toList(scope)]) : undefined;
  return choices.some(([choice, chosen]) => anyActor!.reservesFromSome(choice, chosen));
}
