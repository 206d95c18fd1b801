// From the controls of one name to what is sent for a scalar, a `json` field or a list of scalars.
import type { Field } from "../../definition/field.js";
import { isBlank } from "../../support/values.js";
import { controlValue, momentOf } from "../control-value.js";
import { itemsOf, type Spot } from "../spot.js";
import { type Control, isHidden, picksOf, textsOf } from "./controls.js";

/** Stands for input that cannot be made out. Every blueprint refuses it, in its own words. */
const UNREADABLE = Number.NaN;

/** Whether `text` is all that the control could make of `value`, so that nobody has changed it. */
function shows(control: Control, text: string, field: Field, value: unknown): boolean {
  const shown = String(controlValue(field, value));
  if (control.type === "textarea") return text === shown.replace(/\r\n?/g, "\n");
  if (field.holds !== "date" || text === "") return text === shown.replace(/[\n\r]/g, "");
  if (control.type !== "date" && control.type !== "datetime-local") return false;
  // A form may show a moment as its day alone, or without its seconds. If it showed all, all must be the same.
  const showedAll = (control as HTMLInputElement).defaultValue === shown;
  return showedAll ? +momentOf(field, text) === +momentOf(field, shown) : shown.startsWith(text);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return UNREADABLE;
  }
}

/** `starting` are the values that the text may still stand for. One that it does goes back exactly as it was read. */
function decode(field: Field, control: Control, text: string, starting: readonly unknown[]): unknown {
  // A browser reports such text as blank, which would clear the field.
  if (control.validity?.badInput) return UNREADABLE;
  const untouched = starting.find((value) => value !== undefined && shows(control, text, field, value));
  if (untouched !== undefined) return untouched;
  if (isBlank(text)) return text;
  if (field.kind.name === "json") return parseJson(text);
  return field.holds === "date" && control.type === "datetime-local" ? momentOf(field, text) : text;
}

function filesIn(control: Control): File[] {
  return [...((control as HTMLInputElement).files ?? [])];
}

/** Undefined where the controls say nothing, as with radio buttons of which none is picked. */
export function readLeaf({ field, value }: Spot, controls: readonly Control[]): unknown {
  if (field.holds === "file") return controls.flatMap(filesIn)[0];
  const boxes = controls.filter(({ type }) => type === "checkbox") as HTMLInputElement[];
  if (field.holds === "boolean" && boxes.length > 0) return boxes.some(({ checked }) => checked);

  const valuesIn = (some: readonly Control[]): unknown[] =>
    some.flatMap((control) => textsOf(control).map((text) => decode(field, control, text, [value])));
  const entered = valuesIn(controls.filter((control) => !isHidden(control)));
  // A hidden twin only speaks where the control beside it does not.
  const values = entered.length > 0 ? entered : valuesIn(controls.filter(isHidden));
  if (values.length === 0) return boxes.length > 0 ? "" : undefined;
  return values.length === 1 ? values[0] : values;
}

/** One item of a list of scalars, and the control that it came from. */
export interface Item {
  readonly value: unknown;
  readonly control: Control | undefined;
}

/** The items in controls that bear the list's own name: a multiple select, a group of boxes, repeated inputs. */
export function readItems(list: Spot, controls: readonly Control[]): Item[] {
  const field = list.field.parts[0]!;
  if (field.holds === "file")
    return controls.flatMap((control) => filesIn(control).map((value) => ({ control, value })));
  const starting = itemsOf(list);
  const items = controls.flatMap((control) =>
    textsOf(control)
      .map((text) => ({ control, value: decode(field, control, text, starting) }))
      .filter(({ value }) => !isBlank(value) || (field.options.allowBlank === true && !isHidden(control)))
      .filter(({ value }) => value !== null || !isHidden(control)),
  );
  const offers = controls.filter((control) => !isHidden(control)).map(picksOf);
  if (offers.length === 0 || offers.includes(undefined)) return items;

  // Picking says nothing of order, nor of a stored item that was not on offer.
  const offered = new Set(offers.flatMap((picks) => picks!.map(({ value }) => value)));
  const kept = starting.flatMap((value): Item | [] => {
    const isOffered = offered.has(String(controlValue(field, value)));
    const picked = items.find((item) => item.value === value);
    return picked ?? (list.isRead && !isOffered ? { value, control: undefined } : []);
  });
  return [...kept, ...items.filter((item) => !kept.includes(item))];
}
