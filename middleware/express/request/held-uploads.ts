// `req.file` and `req.files`, from the first guard whose body has a `file` until the response is over.
import type { Request } from "express";
import { isObject } from "../../../src/adapter/index.js";
import type { SentUpload } from "../../http/host-request.js";
import { diskPathOf, isMulterFile, type MulterFile, removeFromDisk, sentUploadOf } from "./multer-file.js";

/** `single` sets `file`. `array` and `any` make `files` a list, and `fields` an object of lists. */
interface MulterParts {
  file?: unknown;
  files?: unknown;
}

export class HeldUploads {
  readonly #req: MulterParts;
  readonly #parsed: Readonly<MulterParts>;
  readonly #all: readonly MulterFile[];
  #passed: ReadonlySet<unknown> = new Set();
  #isHeld = false;
  #isResponseOver: boolean;

  private constructor(req: Request, all: readonly MulterFile[]) {
    const { file, files } = (this.#req = req as MulterParts);
    this.#parsed = { file, files };
    this.#all = all;
    this.#isResponseOver = req.res!.closed;
    // Not before: a later guard may take a file that an earlier one did not.
    req.res!.once("close", () => {
      this.#isResponseOver = true;
      this.#discardOnceOver();
    });
  }

  /** Undefined if multer has left no file on the request. */
  static of(req: Request): HeldUploads | undefined {
    const { file, files } = req as MulterParts;
    const all = [file, ...(isObject(files) ? Object.values(files).flat() : [])].filter(isMulterFile);
    return all.length > 0 ? new HeldUploads(req, [...new Set(all)]) : undefined;
  }

  sent(): SentUpload[] {
    return this.#all.map(sentUploadOf);
  }

  /** A client may hang up while a hook runs, and its file may still pass. So none is discarded until the release. */
  hold(): () => void {
    this.#isHeld = true;
    this.keep(new Set());
    return () => {
      this.#isHeld = false;
      this.#discardOnceOver();
    };
  }

  /** Leaves these files on the request, in the form that multer gave it. */
  keep(passed: ReadonlySet<unknown>): void {
    this.#passed = passed;
    const { file, files } = this.#parsed;
    const among = (some: unknown): unknown[] => [some].flat().filter((each) => passed.has(each));
    if (file !== undefined) this.#req.file = among(file)[0];
    if (Array.isArray(files)) this.#req.files = among(files);
    else if (isObject(files)) {
      const lists = Object.entries(files).map(([name, list]) => [name, among(list)] as const);
      const filled = Object.fromEntries(lists.filter(([, list]) => list.length > 0));
      this.#req.files = Object.setPrototypeOf(filled, null);
    }
  }

  /** The app can no longer find the files that did not pass, so it could not remove them itself. */
  #discardOnceOver(): void {
    if (this.#isHeld || !this.#isResponseOver) return;
    // An app that names files itself may give two the same name.
    const kept = new Set(this.#all.filter((file) => this.#passed.has(file)).map(diskPathOf));
    for (const path of this.#all.map(diskPathOf))
      if (path !== undefined && !kept.has(path)) removeFromDisk(path);
  }
}
