import { builtInTool } from "./built-in.js";
import { checkArgument, checkCount } from "./definition-error.js";

/** Stands for a hidden character. Text that comes back with it in a masked field is a stale echo. */
export const BULLET = "•";

function textMasker(
  name: string,
  given: readonly unknown[],
  masker: (text: string) => string,
): (text: string) => string {
  return builtInTool(masker, { name, given, suits: ["text", "day", "decimal"] });
}

/** Shows the last `count` characters, and none of a text that has no more: `••••••0199`. */
export function keepLast(count: number): (text: string) => string {
  checkCount("keepLast", count);
  return textMasker("keepLast", [count], (text) => {
    const characters = Array.from(text);
    const hidden = characters.length > count ? characters.length - count : characters.length;
    return BULLET.repeat(hidden) + characters.slice(hidden).join("");
  });
}

/** Shows the first letter and the domain of an address: `a••@example.com`. Other text is hidden whole. */
export function maskEmail(): (text: string) => string {
  return textMasker("maskEmail", [], (text) => {
    const at = text.lastIndexOf("@");
    if (at < 1) return BULLET.repeat(Array.from(text).length);
    const [first, ...rest] = Array.from(text.slice(0, at));
    return (rest.length > 0 ? first + BULLET.repeat(rest.length) : BULLET) + text.slice(at);
  });
}

/** Shows `text` in place of any value, so that not even its length is told. */
export function redact(text: string): (text: string) => string {
  checkArgument("redact", typeof text === "string", "the text to show");
  return textMasker("redact", [text], () => text);
}
