// The state of one guarded response: what may leave, and what happens when something may not.
import type { NextFunction, Response } from "express";
import type { Responses, Use } from "../route.js";
import { asError, type Visit } from "../visit.js";
import { forgetBody, type Head, headOf, keepPrivate, restoreHead } from "./headers.js";
import type { StrayStream } from "./stray-stream.js";

/** A guard's hold on a response. Of two guards on one request, the later one's counts. */
export interface Claim {
  readonly visit: Visit;
  readonly responses: Responses;
  /** How the response stood at the guard. */
  readonly head: Head;
  /** The `next` of the router that the guard is in. */
  readonly routerNext: NextFunction | undefined;
}

export class Checkpoint {
  claim: Claim | undefined;
  /**
   * - `open`: whatever is sent is checked.
   * - `held`: the handler has answered, and the answer waits for a hook or is turning into an error.
   *   Whatever else is sent is dropped, since it would have come too late without the wait.
   * - `released`: a checked answer is on its way out, through other middleware.
   */
  phase: "open" | "held" | "released" = "open";
  /** The status given to `writeHead`, after which `statusCode` no longer counts. */
  finalStatus: number | undefined;
  /** A `write` was refused, and its stream has not ended, so more of it may come. */
  stray: StrayStream | undefined;
  /** That stream ended the response before an error handler did. */
  isAbandoned = false;
  /** An error was handed to Express. */
  hasFailed = false;

  constructor(readonly res: Response) {}

  get status(): number {
    return this.finalStatus ?? this.res.statusCode;
  }

  /** The model for a response of the present status. Undefined if it passes untouched. */
  get use(): Use | undefined {
    const { claim, status } = this;
    return claim?.responses.named.get(status) ?? (status < 300 ? claim?.responses.success : undefined);
  }

  /** Whether text or bytes would now go out in place of a collided value. */
  get refusesBytes(): boolean {
    // An error page must get through even where `response` names its status.
    return this.phase === "open" && this.use !== undefined && !(this.hasFailed && this.status >= 300);
  }

  /** Whether an answer that is given now is too late, and is dropped. */
  get isAnswered(): boolean {
    return this.phase === "held" || this.isAbandoned;
  }

  /** Lets out what `send` sends. */
  release<Result>(send: () => Result): Result {
    const { phase, res } = this;
    if (phase === "open") {
      res.statusCode = this.status;
      keepPrivate(res, this.claim?.head.headers["cache-control"]);
    }
    this.phase = "released";
    try {
      return send();
    } catch (error) {
      this.phase = phase;
      throw error;
    }
  }

  /** Holds the response until `pending` settles, then goes on from the status and headers that it has now. */
  hold<Value>(pending: Promise<Value>, resume: (value: Value) => void): void {
    const { res } = this;
    const claim = this.claim!;
    const head = headOf(res);
    this.phase = "held";
    // Middleware and Express itself ask this before they answer in the handler's place.
    Object.defineProperty(res, "headersSent", { value: true, configurable: true });
    const reopen = (): void => {
      Reflect.deleteProperty(res, "headersSent");
      this.phase = "open";
      restoreHead(res, head);
    };
    pending.then(
      (value) => {
        try {
          reopen();
          resume(value);
        } catch (error) {
          this.#handOver(error, claim);
        }
      },
      (error: unknown) => {
        reopen();
        this.#handOver(error, claim);
      },
    );
  }

  /** Turns the answer into an error, once the handler has run on to its next pause. */
  fail(error: unknown): void {
    this.hold(Promise.reject(error), () => {});
  }

  /** Gives an error to the app's error handlers. */
  #handOver(error: unknown, { visit, routerNext }: Claim): void {
    const { req, next } = visit;
    this.hasFailed = true;
    if (!this.res.headersSent) this.finalStatus = undefined;
    forgetBody(this.res);
    // The guard's own `next` reaches the route's error handlers, but not those of a router further in.
    const run = (): void => (req.next === routerNext ? next : (req.next ?? next))(asError(error));
    if (this.stray) this.stray.runErrorHandlers(run);
    else run();
  }
}
