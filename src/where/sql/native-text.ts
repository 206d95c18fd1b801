// Takes the placeholders out of SQL that the app wrote, so that they can be numbered anew.
import { isObject } from "../../support/values.js";
import { widensInSilence } from "../natives.js";
import { Untranslatable } from "../target.js";
import { GAP, type Sql } from "./fragment.js";

const QUOTED_OR_PLACEHOLDER = /('(?:[^']|'')*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\/|\$\d+|\?)/;

export function fromNativeText(condition: unknown): Sql {
  const { text, values = [] } = isObject(condition) ? condition : { text: condition };
  if (typeof text !== "string" || text.includes(GAP) || !Array.isArray(values))
    throw new Untranslatable("is not SQL", 'Return { text: "owner_id = ?", values: [actor.id] }');
  if (text.trim() === "" || values.flat(Infinity).includes(undefined)) throw widensInSilence();

  const pieces = text.split(QUOTED_OR_PLACEHOLDER);
  // Beside numbered placeholders, a question mark is one of PostgreSQL's operators.
  const isNumbered = pieces.some((piece) => /^\$\d+$/.test(piece));
  const used: number[] = [];
  const chunks = pieces.map((piece): string => {
    // What follows a comment at the end would be a comment too.
    if (piece.startsWith("--")) return " ";
    if (isNumbered ? !/^\$\d+$/.test(piece) : piece !== "?") return piece;
    used.push(isNumbered ? +piece.slice(1) - 1 : used.length);
    return GAP;
  });
  if (new Set(used).size !== values.length || used.some((at) => !(at in values)))
    throw new Untranslatable(
      "has not one value for each placeholder",
      "Write ? or $1 for each of its values",
    );
  return { text: `(${chunks.join("")})`, inserts: used.map((at) => ({ value: values[at] as unknown })) };
}
