// The app's own parser reads the query, since middleware may have added to its result or taken from it.
import type { Request } from "express";
import { isObject, isRecord } from "../../../src/adapter/index.js";
import type { Sent } from "../../http/host-request.js";
import { qsEntries } from "./qs-names.js";

/** How many parameters the parsers that come with Express read. They drop the rest in silence. */
const PARAMETER_LIMIT = 1000;
const PROBE = "fieldgateprobe";

export function searchOf({ url }: Request): string {
  return /\?([^#]*)/.exec(url)?.[1] ?? "";
}

/** Whether the parser stops before the last parameter. A known one is put in its place to see, whatever the limit. */
function isCutShort({ app }: Request, search: string): boolean {
  const hasOwnParser = typeof app.get("query parser") === "function";
  if (!hasOwnParser && search.length < PARAMETER_LIMIT) return false;
  const parse = app.get("query parser fn") as (search: string) => unknown;
  const readsProbeAfter = (start: string): boolean => {
    try {
      const parsed = parse(`${start}${PROBE}=1`);
      return isObject(parsed) && PROBE in parsed;
    } catch {
      // A parser that refuses what it does not know drops nothing in silence.
      return false;
    }
  };
  return !readsProbeAfter(search.slice(0, search.lastIndexOf("&") + 1)) && readsProbeAfter("");
}

/** A parsed query, with the names that its client gave it. Undefined if the parser cut it short. */
export function queryOf(req: Request, parsed: unknown): Sent | undefined {
  if (!isRecord(parsed)) return { data: parsed };
  const search = searchOf(req);
  if (req.app.get("query parser") === false)
    return {
      form: Object.keys(parsed).length > 0 ? Object.entries(parsed) : [...new URLSearchParams(`?${search}`)],
    };
  return isCutShort(req, search) ? undefined : { form: qsEntries(parsed, search) };
}
