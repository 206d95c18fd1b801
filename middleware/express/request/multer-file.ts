// One file as multer describes it, wherever its storage engine has put it.
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { isObject, markUpload } from "../../../src/adapter/index.js";
import type { SentUpload } from "../../http/host-request.js";
import { decodeName } from "./multer-names.js";

/** The optional members are the storage engine's. */
export interface MulterFile {
  readonly fieldname: string;
  readonly originalname: string;
  readonly mimetype: string;
  readonly size?: unknown;
  readonly buffer?: unknown;
  readonly destination?: unknown;
  readonly filename?: unknown;
  readonly path?: unknown;
}

export function isMulterFile(value: unknown): value is MulterFile {
  return isObject(value) && typeof value.fieldname === "string" && typeof value.originalname === "string";
}

/** Where the disk storage wrote it. Other engines have a `path` too, which may be a URL or a key in a bucket. */
export function diskPathOf({ destination, filename, path }: MulterFile): string | undefined {
  const isOnDisk = typeof destination === "string" && typeof filename === "string";
  return isOnDisk && path === join(destination, filename) ? path : undefined;
}

function sizeOf({ buffer, size }: MulterFile): number {
  if (buffer instanceof Uint8Array) return buffer.length;
  if (typeof size === "number" && size >= 0) return size;
  throw new TypeError(
    'multer\'s storage engine gave no size for an upload, so it cannot be checked. Have it give "size".',
  );
}

async function bytesOf(file: MulterFile): Promise<Uint8Array> {
  if (file.buffer instanceof Uint8Array) return file.buffer;
  const path = diskPathOf(file);
  if (path !== undefined) return readFile(path);
  throw new TypeError(
    'This upload is neither in memory nor on disk. Find it through its "source", which is multer\'s file.',
  );
}

export function sentUploadOf(file: MulterFile): SentUpload {
  const value = markUpload({
    name: decodeName(file.originalname),
    type: file.mimetype,
    size: sizeOf(file),
    bytes: () => bytesOf(file),
    source: file,
  });
  return { name: decodeName(file.fieldname), value, source: file };
}

/** The response is over by then, so a failure has nobody to go to but the process. */
export function removeFromDisk(path: string): void {
  rm(path, { force: true }).catch((error: unknown) =>
    process.emitWarning(`fieldgate could not remove an upload that did not pass: ${String(error)}`),
  );
}
