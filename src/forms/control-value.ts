// How a value is written in a control, and how a local time gets back to a moment.
import { convertAlone } from "../definition/convert.js";
import type { Field } from "../definition/field.js";
import type { Scalar } from "./form-field.js";

/** A moment as a `datetime-local` input holds it: on the local clock, unless the field takes such times as UTC. */
export function clockTime(field: Field, moment: Date): string {
  const clock = new Date(moment);
  if (field.options.assumeUtc !== true) {
    // Not by getTimezoneOffset, which leaves out the seconds that old offsets have.
    clock.setUTCFullYear(moment.getFullYear(), moment.getMonth(), moment.getDate());
    clock.setUTCHours(moment.getHours(), moment.getMinutes(), moment.getSeconds());
  }
  return clock.toISOString().replace(/(?:(?::00)?\.000)?Z$/, "");
}

/** The moment that the text of a `datetime-local` input stands for. */
export function momentOf(field: Field, time: string): Date {
  return new Date(field.options.assumeUtc === true ? `${time}Z` : time);
}

/** A value in the form that its control takes. One that does not convert, such as a mask, stays as it is. */
export function controlValue(field: Field, value: unknown): Scalar {
  if (value == null) return "";
  if (field.kind.name === "json") return JSON.stringify(value, undefined, 2);
  const converted = convertAlone(field, value, "stored");
  // With `parse` it is in a text input, and must come back as an echo.
  if (converted instanceof Date && field.options.parse) return converted.toISOString();
  if (converted instanceof Date) return clockTime(field, converted);
  return (typeof converted === "object" ? value : converted) as Scalar;
}
