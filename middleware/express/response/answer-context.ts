// The async context of whoever answers in a refused handler's place.
import { AsyncLocalStorage } from "node:async_hooks";
import type { ServerResponse } from "node:http";

const storage = new AsyncLocalStorage<AnswerContext>();
/** Before Node 24 a storage slows every promise of the process, so it is on only while a response needs it. */
const unclosed = new Set<AnswerContext>();

function whenClosed(res: ServerResponse, callback: () => void): void {
  // A pipelined response has no socket until its turn, and is not told if the connection closes before that.
  const connection = res.socket === null ? res.req.socket : undefined;
  if (res.closed || connection?.destroyed) return void setImmediate(callback);
  connection?.once("close", callback);
  res.once("close", () => {
    connection?.off("close", callback);
    callback();
  });
}

export class AnswerContext {
  #isOnStack = false;

  constructor(res: ServerResponse) {
    unclosed.add(this);
    whenClosed(res, () => {
      unclosed.delete(this);
      if (unclosed.size === 0) storage.disable();
    });
  }

  /** Whether `run` is on the call stack. */
  get isOnStack(): boolean {
    return this.#isOnStack;
  }

  /**
   * Whether the running code was started by `run`. This can err both ways: a pool's callback loses its context, and
   * an event such as `drain` lends the answer's context to the handler.
   */
  get isInside(): boolean {
    return this.#isOnStack || storage.getStore() === this;
  }

  run<Result>(answer: () => Result): Result {
    const wasOnStack = this.#isOnStack;
    this.#isOnStack = true;
    try {
      return unclosed.has(this) ? storage.run(this, answer) : answer();
    } finally {
      this.#isOnStack = wasOnStack;
    }
  }
}
