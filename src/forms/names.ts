// The names of controls: `address.city`, `links[0][url]`, `tags[]`, `hosts[a.example]`, `stock["42"]`.
import { DEFAULT_LIMITS } from "../support/limits.js";
import type { Path } from "../support/path.js";

/** A key, an index, or null for `[]`, which is the next item. */
export type Step = string | number | null;

const INDEX = /^(?:0|[1-9]\d{0,14})$/;
const STEP = /(?:^|(?!^)\.)([^.[\]]+)|\[("(?:[^"\\]|\\.)*")\]|\[([^[\]]*)\]/y;

/** Far longer ones would overflow the stack of the regular expression. */
const LONGEST_NAME = 100_000;

export function isIndex(text: string): boolean {
  return INDEX.test(text);
}

/** The key that `"42"` spells. Any other text stays as it is. */
export function unquote(text: string): string {
  try {
    return text.startsWith('"') ? (JSON.parse(text) as string) : text;
  } catch {
    return text;
  }
}

/** Multipart parsers take a backslash, `%22`, `%0A` and `%0D` in a name for escapes of their own. */
const MULTIPART_ESCAPE = /\\|%(?=22|0[AD])/i;

function quote(key: string): string {
  return JSON.stringify(key).replace(/\\\\|%(?=22|0[AD])/gi, (text) =>
    text === "%" ? "\\u0025" : "\\u005c",
  );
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
    else steps.push(text === "" ? null : isIndex(text) ? Number(text) : text);
  } while (STEP.lastIndex < name.length);
  return steps;
}

/** The name that `stepsOf` turns back into `path`. */
export function nameOf(path: Path): string {
  const spell = (step: string | number, at: number): string => {
    if (typeof step === "number") return `.${step}`;
    const isAmbiguous =
      /^$|["[\]\n\r]/.test(step) || MULTIPART_ESCAPE.test(step) || (at > 0 && isIndex(step));
    if (isAmbiguous) return `[${quote(step)}]`;
    return step.includes(".") ? `[${step}]` : at > 0 ? `.${step}` : step;
  };
  return path.map(spell).join("");
}
