import { defineBlueprint } from "./blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "./blueprint-types.js";
import { checkUseless } from "./definition-error.js";
import type { Field } from "./field.js";
import type { Hook } from "./hook.js";
import type { WholeKind } from "./kind.js";
import { Refusal, wrongType } from "./refusal.js";
import { isRemovedByNull, type Upload, uploadOf } from "./upload.js";

const NOT_A_FILE = wrongType("must be a file");

const MEDIA_TYPE = /^[\w.+-]+\/(?:[\w.+-]+|\*)$/;

/** The options that fill a field in, read it, or work on text. */
type NotForFiles = "default" | "fixed" | "stamp" | "get" | "compute" | "parse";
const NOT_FOR_FILES: readonly NotForFiles[] = ["default", "fixed", "stamp", "get", "compute", "parse"];

function isOfType(type: string, allowed: string): boolean {
  if (!allowed.endsWith("/*")) return type === allowed;
  // A browser runs the scripts in an SVG, and in whatever else is XML.
  if (allowed === "image/*" && /svg|xml/.test(type)) return false;
  // A browser would take the last of several types.
  return MEDIA_TYPE.test(type) && type !== allowed && type.startsWith(allowed.slice(0, -1));
}

/** The named field that a file is, or that is a list or a dictionary of such files. */
function namedFieldOf(field: Field): Field {
  return field.position === "field" ? field : namedFieldOf(field.parent!);
}

const fileKind: WholeKind = {
  name: "file",
  holds: "file",
  options: ["maxBytes", "types"],
  storesNothing: ({ options }) => !options.set,
  prepare(field, report) {
    const { maxBytes = 1, types = ["image/*"] } = field.options;
    field.nullRemoves = isRemovedByNull(field);
    const named = namedFieldOf(field);
    if (named.isTransient && !named.parent!.isTransient && named.options.storedAs !== undefined)
      report("it has storedAs, but with no set nothing is stored", "Add set, which gives what to store");
    checkUseless(field.options, NOT_FOR_FILES, "a file, which is only written", report);
    if (!Number.isSafeInteger(maxBytes) || (maxBytes as number) < 1)
      report("maxBytes is not valid", "Make it a whole number above 0");
    const isType = (type: unknown): boolean => typeof type === "string" && MEDIA_TYPE.test(type);
    if (!Array.isArray(types) || types.length === 0 || !types.every(isType))
      report("types is not valid", 'List media types, such as ["image/*", "application/pdf"]');
  },
  convert(value, field) {
    const { maxBytes, types } = field.options as FileLimits;
    const upload = uploadOf(value);
    if (!upload) return NOT_A_FILE;
    if (maxBytes !== undefined && !(upload.size <= maxBytes))
      return new Refusal("maxBytes", `must be at most ${maxBytes} bytes in size`, { max: maxBytes });
    if (types?.some((allowed) => isOfType(upload.type, allowed.toLowerCase())) === false) {
      const butSvg = types.includes("image/*") && /svg/.test(upload.type) ? ", and no SVG" : "";
      return new Refusal("types", `must be a file of type ${types.join(" or ")}${butSvg}`, {
        types: [...types],
      });
    }
    return upload;
  },
};

interface FileLimits {
  /** The most bytes that it may have. */
  readonly maxBytes?: number;
  /** The types that its sender may declare, such as `"application/pdf"`. `"image/*"` leaves out SVG. */
  readonly types?: readonly string[];
}

type FileOptions<Stored> = FileLimits & Omit<BlueprintOptions<Upload, Stored, Hook["record"]>, NotForFiles>;

/**
 * An upload. It is only written: `set` gives what is stored, and with no `set` it is transient.
 *
 * @example avatar: file({ maxBytes: 1_000_000, types: ["image/*"], set: (upload) => save(upload) })
 */
export function file<
  Given extends KnownOptions<Given, never, keyof FileOptions<unknown>> = {},
  Stored = unknown,
>(options?: Given & FileOptions<Stored>): Made<{ upload: true }, Given, Stored> {
  return defineBlueprint(fileKind, options);
}
