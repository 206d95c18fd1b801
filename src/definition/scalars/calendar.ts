import { type Refusal, wrongType } from "../refusal.js";

const NO_SUCH_DAY = wrongType("must be a day that exists in the calendar");
const AMBIGUOUS = wrongType(
  "must start with the year, or name the month: day and month cannot be told apart",
);

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);

const YEAR_FIRST = /^(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)$/;
const DAY_FIRST = /^(?<day>\d\d?)(?:st|nd|rd|th)?[\s-]+(?<month>[a-z]{3,9})\.?,?[\s-]+(?<year>\d{4})$/i;
const MONTH_FIRST = /^(?<month>[a-z]{3,9})\.?\s+(?<day>\d\d?)(?:st|nd|rd|th)?(?:,\s*|\s+)(?<year>\d{4})$/i;

function monthNumber(month: string): number {
  if (/\d/.test(month)) return Number(month);
  const name = month.toLowerCase().replace(/^sept$/, "sep");
  return MONTHS.findIndex((full) => name === full || name === full.slice(0, 3)) + 1;
}

/** The start of a calendar day in UTC. Months count from 1. */
export function midnightUtc(year: number, month: number, day: number): Date | Refusal {
  const midnight = new Date(0);
  // Not Date.UTC, which reads the years 0 to 99 as 1900 to 1999.
  midnight.setUTCFullYear(year, month - 1, day);
  return midnight.getUTCMonth() === month - 1 && midnight.getUTCDate() === day ? midnight : NO_SUCH_DAY;
}

/** The start, in UTC, of the day that `text` spells. Undefined if it looks like no day at all. */
export function parseDay(text: string): Date | Refusal | undefined {
  const parts = (YEAR_FIRST.exec(text) ?? DAY_FIRST.exec(text) ?? MONTH_FIRST.exec(text))?.groups;
  if (!parts) return /^\d\d?[-/.]\d\d?[-/.]\d{2,4}\b/.test(text) ? AMBIGUOUS : undefined;
  const month = monthNumber(parts.month!);
  return month === 0 && !/\d/.test(parts.month!)
    ? undefined
    : midnightUtc(Number(parts.year), month, Number(parts.day));
}
