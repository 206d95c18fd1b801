// Once a handler's answer is refused, the error handlers or `onProblem` answer in its place. The handler may still be
// running, on the same response, and the error's status would let whatever it sends pass untouched.
import { AsyncLocalStorage } from "node:async_hooks";
import type { ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import { statusOf, toStatus } from "./head.js";
import { ends, type Output } from "./output.js";

const context = new AsyncLocalStorage<Handover>();
let unclosedResponses = 0;

/** Before Node 24 a storage slows every promise of the process, so it is on only while a response needs it. */
function disableContextAfter(res: ServerResponse): void {
  const release = (): void => {
    if (--unclosedResponses === 0) context.disable();
  };
  unclosedResponses++;
  if (res.closed) setImmediate(release);
  else res.once("close", release);
}

/** Tells what is sent in answer to a refusal from what the refused handler still sends. */
export class Handover {
  readonly #res: ServerResponse;
  #isOnStack = false;
  #hasPipedPage = false;
  /** An error's status was set from outside. That is the handler's own choice, or a callback that lost its context. */
  #isStatusFromOutside = false;

  constructor(res: ServerResponse) {
    this.#res = res;
    disableContextAfter(res);
    this.#watchStatus();
    res.on("pipe", (source: Readable) => this.#watchPipe(source));
  }

  /** Whether `run` is on the call stack, or the page that it piped is writing. */
  get isOnStack(): boolean {
    return this.#isOnStack;
  }

  /**
   * Whether the running code was started by `run`. This can err both ways: a pool's callback loses its context, and
   * an event such as `drain` lends the answer's context to the handler.
   */
  get isInside(): boolean {
    return this.#isOnStack || context.getStore() === this;
  }

  /** Whether the answer is a piped page, which will end the response. */
  get hasPipedPage(): boolean {
    return this.#hasPipedPage;
  }

  run(answer: () => void): void {
    const wasOnStack = this.#isOnStack;
    this.#isOnStack = true;
    try {
      context.run(this, answer);
    } finally {
      this.#isOnStack = wasOnStack;
    }
  }

  /** Whether an output may be the refused handler's. `isStreaming`: the handler has written, and has not ended. */
  isLeftOver(output: Output, isStreaming: boolean): boolean {
    const { kind, body, wrapper } = output;
    if (this.#isOnStack || this.#isFromMiddleware(output)) return false;
    if (isStreaming && wrapper) return !(ends(output) && this.#isWholePage(body));
    if (this.isInside) return false;
    return kind === "head" ? toStatus((body as unknown[])[0]) < 300 : !this.#isStatusFromOutside;
  }

  /** Gives `statusCode` back to the response, for a request that goes on to another route. */
  cancel(): void {
    Object.defineProperty(this.#res, "statusCode", { value: this.#res.statusCode, writable: true });
  }

  /** Middleware such as compression writes through inner wrappers what has passed the outermost. */
  #isFromMiddleware({ wrapper }: Output): boolean {
    const { write, end } = this.#res as unknown as Record<"write" | "end", unknown>;
    return wrapper !== undefined && wrapper !== write && wrapper !== end;
  }

  /** `res.send` and Express's own page end with a whole body of a declared length. */
  #isWholePage(chunk: unknown): boolean {
    const res = this.#res;
    const length = typeof chunk === "string" || Buffer.isBuffer(chunk) ? Buffer.byteLength(chunk) : undefined;
    return !this.#hasPipedPage && statusOf(res) >= 300 && length === Number(res.getHeader("Content-Length"));
  }

  #watchStatus(): void {
    const res = this.#res;
    let { statusCode } = res;
    const set = (given: number): void => {
      const isError = toStatus(given) >= 300;
      if (!res.headersSent) this.#isStatusFromOutside = isError && !this.isInside;
      // The handler cannot turn its failure into a success.
      if (isError || this.isInside) statusCode = given;
    };
    Object.defineProperty(res, "statusCode", {
      configurable: true,
      enumerable: true,
      get: () => statusCode,
      set,
    });
  }

  #watchPipe(source: Readable): void {
    if (statusOf(this.#res) < 300 || !this.isInside) return;
    this.#hasPipedPage = true;
    // `pipe` has added its listeners by now, so these run just before and just after them.
    for (const event of ["data", "end"]) {
      source.prependListener(event, () => (this.#isOnStack = true));
      source.on(event, () => (this.#isOnStack = false));
    }
  }
}
