import type { ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import { statusOf } from "./head.js";

/**
 * Tells what error handlers send from what the refused handler still sends. Both use one response, and the error's
 * status would let the rest of a refused stream pass untouched.
 */
export class ErrorHandlers {
  readonly #res: ServerResponse;
  #areRunning = false;
  #hasPipedPage = false;

  constructor(res: ServerResponse) {
    this.#res = res;
    res.on("pipe", (page: Readable) => {
      if (statusOf(res) < 300) return;
      this.#hasPipedPage = true;
      // `pipe` has added its listeners by now, so these run just before and just after them.
      for (const event of ["data", "end"]) {
        page.prependListener(event, () => (this.#areRunning = true));
        page.on(event, () => (this.#areRunning = false));
      }
    });
  }

  /** Whether one is on the call stack, or the page that one piped is writing. */
  get areRunning(): boolean {
    return this.#areRunning;
  }

  /** Whether one has piped a page, which will end the response. */
  get hasPipedPage(): boolean {
    return this.#hasPipedPage;
  }

  run(handlers: () => void): void {
    this.#areRunning = true;
    try {
      handlers();
    } finally {
      this.#areRunning = false;
    }
  }

  /** Whether a late `end` is theirs. `res.send` and Express's own page end with a whole body of a declared length. */
  areEndingWith(chunk: unknown): boolean {
    const length = typeof chunk === "string" || Buffer.isBuffer(chunk) ? Buffer.byteLength(chunk) : undefined;
    return !this.#hasPipedPage && length === Number(this.#res.getHeader("Content-Length"));
  }
}
