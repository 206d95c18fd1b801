import { reachedFrom } from "../support/reach.js";
import type { Field } from "./field.js";

/** A file that was sent, as hooks and effects see it. */
export interface Upload {
  /** As the sender gave it, without any directory. It is not fit to be a name on a disk. */
  readonly name: string;
  /** As the sender declared it, in lower case and without parameters, such as `image/png`. */
  readonly type: string;
  /** In bytes. */
  readonly size: number;
  /** Reads the content. */
  readonly bytes: () => Promise<Uint8Array>;
  /** The `Blob`, or the upload parser's own object. */
  readonly source: unknown;
}

function baseName(name: string): string {
  const start = Math.max(name.lastIndexOf("/"), name.lastIndexOf("\\")) + 1;
  const base = name.slice(start).replace(/\p{Cc}/gu, "");
  return base === "." || base === ".." ? "" : base;
}

// Known by its class: anything in JSON could have an upload's shape, and name a file of the server's.
class MarkedUpload implements Upload {
  readonly name: string;
  readonly type: string;
  readonly size: number;
  readonly bytes: Upload["bytes"];
  readonly source: unknown;

  constructor({ name, type, size, bytes, source }: Upload) {
    this.name = baseName(name);
    this.type = type.split(";", 1)[0]!.trim().toLowerCase();
    this.size = size;
    this.bytes = bytes;
    this.source = source;
    Object.freeze(this);
  }
}

/** Makes what an adapter took from its upload parser into a value that `file` takes. */
export function markUpload(upload: Upload): Upload {
  return new MarkedUpload(upload);
}

export function isFile(value: unknown): boolean {
  return value instanceof MarkedUpload || value instanceof Blob;
}

/** Undefined for anything but a `Blob` and a marked upload. */
export function uploadOf(value: unknown): Upload | undefined {
  if (value instanceof MarkedUpload) return value;
  if (!(value instanceof Blob)) return undefined;
  const { name = "", type, size }: Blob & { readonly name?: string } = value;
  const bytes = async (): Promise<Uint8Array> => new Uint8Array(await value.arrayBuffer());
  return new MarkedUpload({ name, type, size, bytes, source: value });
}

/** No read and no empty input gives null for a file, or for a structure of nothing but files, so it is meant. */
export function isRemovedByNull(field: Field): boolean {
  if (field.isTransient || !(field.nullable || field.position === "entry")) return false;
  return reachedFrom(field).every(({ holds, parts }) => holds === "file" || parts.length > 0);
}
