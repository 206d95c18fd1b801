import type { ServerResponse } from "node:http";
import type { Readable } from "node:stream";

/**
 * A stream that was refused may go on writing after an error handler has set a status that passes untouched.
 * Until it ends, bytes count as its own unless they are known to be the error handler's.
 */
export class StrayStream {
  /** An error handler is running, or a stream that one piped is writing. */
  #isErrorHandlersTurn = false;
  /** An error handler has piped a page, and that will end the response. */
  hasPage = false;

  constructor(
    readonly res: ServerResponse,
    isErrorStatus: () => boolean,
  ) {
    res.on("pipe", (page: Readable) => {
      if (!isErrorStatus()) return;
      this.hasPage = true;
      // `pipe` has added its listeners by now, so these run just before and just after them.
      for (const event of ["data", "end"]) {
        page.prependListener(event, () => (this.#isErrorHandlersTurn = true));
        page.on(event, () => (this.#isErrorHandlersTurn = false));
      }
    });
  }

  runErrorHandlers(run: () => void): void {
    this.#isErrorHandlersTurn = true;
    try {
      run();
    } finally {
      this.#isErrorHandlersTurn = false;
    }
  }

  get mayBeWriting(): boolean {
    return !this.#isErrorHandlersTurn;
  }

  /** `res.send` and Express's own error page end with a whole body, whose length they declare. */
  mayBeEnding(chunk: unknown): boolean {
    const length = typeof chunk === "string" || Buffer.isBuffer(chunk) ? Buffer.byteLength(chunk) : undefined;
    return this.mayBeWriting && (this.hasPage || length !== Number(this.res.getHeader("Content-Length")));
  }
}
