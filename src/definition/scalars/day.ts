import { dateOf } from "../../rows/primitive.js";
import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import type { Hook } from "../hook.js";
import type { ScalarKind } from "../kind.js";
import { type Refusal, wrongType } from "../refusal.js";
import { midnightUtc, parseDay } from "./calendar.js";

const NOT_A_DAY = wrongType("must be a day such as 2030-12-31");
const HAS_TIME = wrongType("must be a day without a time");

/** Drivers give a DATE column as midnight, some in UTC and some in local time. */
function dayOfDate(date: Date): Date | Refusal {
  if (Number.isNaN(+date)) return NOT_A_DAY;
  if (+date % 86_400_000 === 0) return date;
  const isLocalMidnight = new Date(date).setHours(0, 0, 0, 0) === +date;
  return isLocalMidnight ? midnightUtc(date.getFullYear(), date.getMonth() + 1, date.getDate()) : HAS_TIME;
}

function dayOfText(text: string): Date | Refusal {
  return parseDay(text) ?? (/\d:\d\d/.test(text) ? HAS_TIME : NOT_A_DAY);
}

const dayKind: ScalarKind = {
  name: "day",
  holds: "day",
  jsonSchema: { type: "string", format: "date" },
  fromDriver: dateOf,
  convert(value) {
    const day =
      value instanceof Date
        ? dayOfDate(value)
        : typeof value === "string"
          ? dayOfText(value.trim())
          : NOT_A_DAY;
    return day instanceof Date ? (/^\d{4}-\d\d-\d\d/.exec(day.toISOString())?.[0] ?? NOT_A_DAY) : day;
  },
};

/**
 * A calendar day, held as text such as `"2026-03-02"`, so that no time zone can move it.
 *
 * @example birthday: day()
 */
export function day<Given extends KnownOptions<Given> = {}, Stored = string, Holder = Hook["record"]>(
  options?: Given & BlueprintOptions<string, Stored, Holder, string | Date>,
): Made<{ value: string }, Given, Stored> {
  return defineBlueprint(dayKind, options);
}
