// The names of controls: `address.city`, `links[0][url]`, `tags[]`, `hosts[a.example]`, `stock["42"]`.
import { DEFAULT_LIMITS } from "../support/limits.js";
import type { Path } from "../support/path.js";

/** A key, an index, or null for `[]`, which is the next item. */
export type Step = string | number | null;

const INDEX = /^(?:0|[1-9]\d{0,14})$/;
const STEP = /(?:^|(?!^)\.)([^.[\]]+)|\[("(?:[^"\\]|\\.)*")\]|\[([^[\]]*)\]/y;

/** Far longer ones would overflow the stack of the regular expression. */
const LONGEST_NAME = 100_000;

function unquote(quoted: string): string {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    return quoted;
  }
}

/** A name that is malformed, very long, or deeper than a collide goes, is one key as it stands. */
export function stepsOf(name: string): Step[] {
  const steps: Step[] = [];
  STEP.lastIndex = 0;
  do {
    const match = name.length <= LONGEST_NAME && steps.length < DEFAULT_LIMITS.depth && STEP.exec(name);
    if (!match) return [name];
    const [, dotted, quoted, bracketed] = match;
    const text = dotted ?? bracketed;
    if (text === undefined) steps.push(unquote(quoted!));
    else if (steps.length === 0) steps.push(text);
    else steps.push(text === "" ? null : INDEX.test(text) ? Number(text) : text);
  } while (STEP.lastIndex < name.length);
  return steps;
}

/** The name that `stepsOf` turns back into `path`. */
export function nameOf(path: Path): string {
  const spell = (step: string | number, at: number): string => {
    if (typeof step === "number") return `.${step}`;
    if (/^$|["[\]\n\r]/.test(step) || (at > 0 && INDEX.test(step))) return `[${JSON.stringify(step)}]`;
    return step.includes(".") ? `[${step}]` : at > 0 ? `.${step}` : step;
  };
  return path.map(spell).join("");
}
