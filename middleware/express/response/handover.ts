// Once a handler's answer is refused, the error handlers or `onProblem` answer in its place. The handler may still be
// running, on the same response, and the error's status would let whatever it sends pass untouched.
import type { Readable } from "node:stream";
import type { Response } from "express";
import { AnswerContext } from "./answer-context.js";
import { statusOf, toStatus } from "./head.js";
import { ends, type Output } from "./output.js";

/** Tells what is sent in answer to a refusal from what the refused handler still sends. */
export class Handover {
  readonly context: AnswerContext;
  readonly #res: Response;
  readonly #route: unknown;
  /** The stream that the answer has piped. */
  #page: Readable | undefined;
  #hasStrayPipe = false;
  /** An error's status was set from outside. That is the handler's own choice, or a callback that lost its context. */
  #isStatusFromOutside = false;

  constructor(res: Response) {
    this.context = new AnswerContext(res);
    this.#res = res;
    this.#route = res.req.route;
    this.#watchStatus();
    this.#watchPipes();
  }

  /** Whether the answer is a page that is still being piped, and will end the response. */
  get isPipingPage(): boolean {
    return this.#page !== undefined && this.#page.readable !== false;
  }

  /** Whether a stream has been piped from outside since the refusal. */
  get hasStrayPipe(): boolean {
    return this.#hasStrayPipe;
  }

  /** Whether the running code is taken for the answer, by its context or by the status that it has set. */
  get #isAnswersTurn(): boolean {
    return this.context.isInside || this.#isStatusFromOutside;
  }

  /** Whether an error handler has let the request go on to another route, whose success a model will check. */
  get #hasRecovered(): boolean {
    return this.#res.req.route !== this.#route && statusOf(this.#res) < 300;
  }

  /** Whether an output may be the refused handler's. `isStreaming`: the handler has written, and has not ended. */
  isLeftOver(output: Output, isStreaming: boolean): boolean {
    const { kind, body, wrapper } = output;
    if (this.context.isOnStack || this.#isFromMiddleware(output)) return false;
    if (this.#isWholePage(output) && (this.#isAnswersTurn || this.#res.headersSent)) return false;
    if (isStreaming && wrapper) return true;
    if (this.context.isInside || this.#hasRecovered) return false;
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
  #isWholePage(output: Output): boolean {
    const res = this.#res;
    const { body } = output;
    if (!ends(output) || this.#page !== undefined || statusOf(res) < 300) return false;
    const length = typeof body === "string" || Buffer.isBuffer(body) ? Buffer.byteLength(body) : undefined;
    return length === Number(res.getHeader("Content-Length"));
  }

  #watchStatus(): void {
    const res = this.#res;
    let { statusCode } = res;
    const set = (given: number): void => {
      const isError = toStatus(given) >= 300;
      const { isInside } = this.context;
      if (!res.headersSent) this.#isStatusFromOutside = isError && !isInside;
      // The handler cannot turn its failure into a success.
      if (isError || isInside || this.#hasRecovered) statusCode = given;
    };
    Object.defineProperty(res, "statusCode", {
      configurable: true,
      enumerable: true,
      get: () => statusCode,
      set,
    });
  }

  #watchPipes(): void {
    this.#res.on("pipe", (source: Readable) => {
      if (this.#isAnswersTurn) this.#adoptPage(source);
      else this.#hasStrayPipe = true;
    });
    this.#res.on("unpipe", (source: Readable) => {
      if (source === this.#page) this.#page = undefined;
    });
  }

  /** Whatever a page's listeners send is part of the answer, be it a chunk, a footer or a fallback. */
  #adoptPage(page: Readable): void {
    const emit = page.emit.bind(page) as (...args: unknown[]) => boolean;
    page.emit = (...args: unknown[]) => this.context.run(() => emit(...args));
    this.#page = page;
  }
}
