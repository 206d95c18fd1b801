import { dateOf } from "../../rows/primitive.js";
import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import { convertAlone } from "../convert.js";
import type { Hook } from "../hook.js";
import type { ScalarKind } from "../kind.js";
import { type Refusal, wrongType } from "../refusal.js";
import { parseDay } from "./calendar.js";

const NOT_A_DATE = wrongType("must be a date such as 2030-12-31T09:30:00Z");
const NO_OFFSET = wrongType("must give its time zone, as Z or as an offset such as +01:00");
const NO_SUCH_TIME = wrongType("must be a time that exists on the clock");

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)[t ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?(?:(z)|([+-])(\d\d)(?::?(\d\d))?))?$/i;

function parseMoment(text: string, assumeUtc: boolean): Date | Refusal {
  const match = ISO_TIME.exec(text);
  if (!match) return parseDay(text) ?? NOT_A_DATE;
  const [, day, hour, minute, second = 0, fraction = "", zulu, sign, offsetHour = 0, offsetMinute = 0] =
    match;
  const midnight = parseDay(day!)!;
  if (!(midnight instanceof Date)) return midnight;
  if (Math.max(+hour!, +offsetHour) > 23 || Math.max(+minute!, +second, +offsetMinute) > 59)
    return NO_SUCH_TIME;
  if (!zulu && !sign && !assumeUtc) return NO_OFFSET;
  const offset = (sign === "-" ? -1 : 1) * (+offsetHour * 60 + +offsetMinute);
  midnight.setUTCHours(+hour!, +minute! - offset, +second, +fraction.padEnd(3, "0").slice(0, 3));
  // An offset can push a time out of the years that ISO text, and so a store, can hold.
  const year = midnight.getUTCFullYear();
  return year >= 0 && year <= 9999 ? midnight : NOT_A_DATE;
}

const dateKind: ScalarKind = {
  name: "date",
  holds: "date",
  options: ["assumeUtc"],
  jsonSchema: { type: "string", format: "date-time" },
  fromDriver: dateOf,
  isEcho(field, sent: Date, seen) {
    // A draft's `existing` has been through JSON, so its dates are text.
    const read = convertAlone(field, seen, "stored");
    return read instanceof Date && +read === +sent;
  },
  convert(value, field, source) {
    if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) return NOT_A_DATE;
      // A read hands a plain Date on, as it does text: copying one costs more than reading a whole record.
      return source === "stored" && value.constructor === Date ? value : new Date(value.getTime());
    }
    if (typeof value !== "string") return NOT_A_DATE;
    return parseMoment(value.trim(), source !== "sent" || field.options.assumeUtc === true);
  },
};

/**
 * A moment, held as a `Date`. A time sent as text must carry its offset, unless `assumeUtc` is set.
 *
 * @example createdAt: date({ fixed: () => new Date() })
 */
export function date<
  Given extends KnownOptions<Given, "assumeUtc"> = {},
  Stored = Date,
  Holder = Hook["record"],
>(
  options?: Given & BlueprintOptions<Date, Stored, Holder, Date | string> & { readonly assumeUtc?: boolean },
): Made<{ value: Date }, Given, Stored> {
  return defineBlueprint(dateKind, options);
}
