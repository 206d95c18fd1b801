// The bytes of a body, as JSON or as the names of a form. No problem quotes them: they may hold a password.
import { isObject } from "../../../src/adapter/index.js";
import { plainProblem, type Problem } from "../problem.js";
import { type Charset, charsetNamed } from "./charset.js";

export type BodyFormat = "json" | "form";

export type Parsed = { readonly data: object } | { readonly problem: Problem };

export const NOT_JSON = "The body is not a valid JSON object or array.";

const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g;

/** Undefined for a `Content-Type` that is neither. */
export function formatOf(contentType = ""): BodyFormat | undefined {
  const type = contentType.split(";", 1)[0]!.trim().toLowerCase();
  if (type === "application/x-www-form-urlencoded") return "form";
  return /^(?:application\/json|[\w.+-]+\/[\w.+-]+\+json)$/.test(type) ? "json" : undefined;
}

/** In capitals, and fit to be named in a problem. */
function charsetNameIn(contentType: string): string {
  const found = [...contentType.matchAll(PARAMETER)].find(([, name]) => name!.toLowerCase() === "charset");
  const charset = found?.[2] || found?.[3] || "utf-8";
  return charset
    .replace(/[^\w.:-]/g, "?")
    .slice(0, 40)
    .toUpperCase();
}

function parseJson(decoded: string): Parsed {
  const text = decoded.replace(/^\uFEFF/, "");
  try {
    const data: unknown = text === "" ? {} : JSON.parse(text);
    if (isObject(data)) return { data };
  } catch {
    // Its message quotes the body.
  }
  return { problem: plainProblem(400, NOT_JSON) };
}

// A form is taken apart as text with one character for each byte, and its parts are decoded last.
const byteText = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
const bytesOf = (text: string): Uint8Array => Uint8Array.from(text, (character) => character.charCodeAt(0));

function unescaped(text: string): string {
  return text
    .replaceAll("+", " ")
    .replace(/%([\da-f]{2})/gi, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

function decodePart(text: string, { decode }: Charset): string | undefined {
  const plain = unescaped(text);
  // Most parts are ASCII, and a form may have thousands.
  return /^[ -~]*$/.test(plain) ? plain : decode(bytesOf(plain));
}

/** Each name with its text, or with a list where it repeats. Undefined if any of it is not in the charset. */
function parseForm(bytes: Uint8Array, charset: Charset): Record<string, string | string[]> | undefined {
  const text = byteText(bytes).replace(/^\xef\xbb\xbf/, "");
  if (charset.isUtf8Instead?.(bytesOf(unescaped(text)))) return undefined;
  const values = new Map<string, string[]>();
  for (const pair of text.split("&").filter((each) => each !== "")) {
    const cut = pair.includes("=") ? pair.indexOf("=") : pair.length;
    const [name, value] = [pair.slice(0, cut), pair.slice(cut + 1)].map((part) => decodePart(part, charset));
    if (name === undefined || value === undefined) return undefined;
    if (values.has(name)) values.get(name)!.push(value);
    else if (name !== "__proto__") values.set(name, [value]);
  }
  return Object.fromEntries(Array.from(values, ([name, all]) => [name, all.length === 1 ? all[0]! : all]));
}

function decodeWhole(bytes: Uint8Array, { decode, isUtf8Instead }: Charset): string | undefined {
  return isUtf8Instead?.(bytes) ? undefined : decode(bytes);
}

/** Parses a body whose `Content-Type` has a format. */
export function parseBody(bytes: Uint8Array, contentType: string): Parsed {
  const [isForm, name] = [formatOf(contentType) === "form", charsetNameIn(contentType)];
  const charset = charsetNamed(name);
  // The `&` and the `=` of a form are single bytes.
  if (!charset || (isForm && charset.isWide))
    return { problem: plainProblem(415, `The charset ${name} is not supported. Send UTF-8.`) };

  const read = isForm ? parseForm(bytes, charset) : decodeWhole(bytes, charset);
  if (read === undefined) {
    const detail = `The body is not ${name}. Send it in that charset, or name its own in the Content-Type.`;
    return { problem: plainProblem(400, detail) };
  }
  return typeof read === "string" ? parseJson(read) : { data: read };
}
