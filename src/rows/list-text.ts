// Lists that a driver leaves as text: JSON in a text column, and PostgreSQL's arrays of enums and of other custom types.

const QUOTED_ITEM = /(?<=[{,])"(?:[^"\\]|\\.)*"(?=[,}])/gs;

/** It starts with its bounds, as in `[0:1]={a,b}`, where its first index is not 1. */
function isArrayLiteral(text: string): boolean {
  return /^(?:\[[-\d:[\]]+=)?\{[^"]*\}$/.test(text.replace(QUOTED_ITEM, ""));
}

function isJsonArray(text: string): boolean {
  try {
    return text.startsWith("[") && Array.isArray(JSON.parse(text));
  } catch {
    return false;
  }
}

export function isListText(value: unknown): boolean {
  return typeof value === "string" && (isJsonArray(value.trim()) || isArrayLiteral(value));
}
