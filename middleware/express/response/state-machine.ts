// The state of one guarded response. Every call that responds ends up in `take`, and nothing else changes it.
import { mistake } from "../../http/guarded-request.js";
import type { Problem } from "../../http/problem.js";
import { type Answer, collideResponse, responseModel } from "../../http/response/collide.js";
import type { MiddlewareCall } from "../middleware-call.js";
import { ErrorHandlers } from "./error-handlers.js";
import { ignoreLateHeaders, isExpressAnswer, keepSocketOpen } from "./express-answers.js";
import {
  applyHead,
  forgetBody,
  keepPrivate,
  reserveHead,
  restoreHead,
  statusOf,
  throwHeadersSent,
  toStatus,
} from "./head.js";
import type { Method, Output, OutputKind } from "./output.js";
import { errorMaker, type Owner, ownerFor, passError } from "./owner.js";
import { sendProblem } from "./send-problem.js";

type State =
  /** Nothing has been sent through the guard. */
  | { readonly name: "open" }
  /** The handler has written a head. It is reserved until the body is known, so that it can still become a 500. */
  | { readonly name: "headWritten"; readonly unreserve: () => void }
  /** The handler has answered, and the answer waits for a hook or is turning into an error. Its head is reserved. */
  | { readonly name: "waiting"; readonly isStreaming: boolean }
  /** The error handlers have the guard's error. `isStreaming`: the handler has written, and has not ended. */
  | { readonly name: "failed"; readonly isStreaming: boolean; readonly errorHandlers: ErrorHandlers }
  /** An answer has passed, and is on its way through Express and other middleware. */
  | { readonly name: "sending" }
  /** It was ended. Middleware may still be flushing, but not through the `write` and `end` that the handler had. */
  | { readonly name: "sent"; readonly spent: readonly unknown[] };

/**
 * | action  | does                                       | next state                         |
 * | ------- | ------------------------------------------ | ---------------------------------- |
 * | pass    | makes the call as it is                    | the same; `sent` after an `end`    |
 * | reserve | notes the head, and sends nothing          | `headWritten`                      |
 * | send    | makes the call, as a private response      | `sending`, then `sent`             |
 * | collide | sends what the actor may see               | as `send`, after `waiting` if async |
 * | refuse  | hands an error to the error handlers       | `waiting`, then `failed`           |
 * | tooLate | throws, as Node does once there is a head  | the same                           |
 * | drop    | nothing                                    | the same                           |
 */
type Action = "pass" | "reserve" | "send" | "collide" | "refuse" | "tooLate" | "drop";

type Row = Readonly<Record<OutputKind, Action>>;

// prettier-ignore
const OPEN: Row =
  { head: "reserve", flush: "reserve", record: "collide", emptyBody: "send",    rawBody: "refuse",  chunk: "refuse", lastChunk: "refuse", end: "send" };
// prettier-ignore
const PASSING: Row =
  { head: "pass",    flush: "pass",    record: "pass",    emptyBody: "pass",    rawBody: "pass",    chunk: "pass",   lastChunk: "pass",   end: "pass" };

/** What becomes of each kind of output in each state. Where no model checks its status, `take` lets it pass. */
// prettier-ignore
const ACTIONS: Readonly<Record<State["name"], Row>> = {
  open: OPEN,
  headWritten:
  { head: "tooLate", flush: "drop",    record: "tooLate", emptyBody: "tooLate", rawBody: "refuse",  chunk: "refuse", lastChunk: "refuse", end: "send" },
  waiting:
  { head: "tooLate", flush: "drop",    record: "tooLate", emptyBody: "tooLate", rawBody: "tooLate", chunk: "drop",   lastChunk: "drop",   end: "drop" },
  failed: OPEN,
  sending: PASSING,
  sent: PASSING,
};

/** What `take` gives for an output that was not passed on. */
export const NOT_SENT = Symbol("not sent");

function ends({ kind, wrapper }: Output): boolean {
  return wrapper !== undefined && (kind === "end" || kind === "lastChunk");
}

export class GuardedResponse {
  #state: State = { name: "open" };
  /** Undefined while a problem is being sent, which no model checks. */
  #owner: Owner | undefined;
  readonly #res: MiddlewareCall["res"];

  constructor(res: MiddlewareCall["res"]) {
    this.#res = res;
  }

  /** Whether the handler has answered. A guard that runs after that has no say. */
  get #isAnswered(): boolean {
    const { name } = this.#state;
    return name === "waiting" || name === "sending" || name === "sent";
  }

  /** Whether a record that is sent now would be collided. */
  get checksRecords(): boolean {
    return !this.#isAnswered && this.#hasModelFor(statusOf(this.#res));
  }

  /** Makes a guard the owner of the response, in place of any before it. */
  ownBy(guard: MiddlewareCall): void {
    if (!this.#isAnswered) this.#owner = ownerFor(guard);
  }

  /** Answers with a guard's problem, unless the handler's answer is already waiting. */
  sendProblem(guard: MiddlewareCall, problem: Problem): void {
    if (this.#state.name === "waiting") return;
    const owner = this.#owner;
    this.#owner = undefined;
    sendProblem(guard, problem, () => (this.#owner = owner));
  }

  /** Decides on one output, and acts. Gives what the host's method returned, or `NOT_SENT`. */
  take(output: Output): unknown {
    const action = this.#actionFor(output);
    if (action === "pass") return this.#pass(output);
    if (action === "send") return this.#send(output, output.body, true);
    if (action === "reserve") this.#reserve(output);
    else if (action === "collide") this.#collide(output);
    else if (action === "tooLate") throwHeadersSent(this.#res);
    else if (action === "refuse") this.#refuse(output);
    if (action === "refuse" || action === "drop") this.#followStream(output);
    return NOT_SENT;
  }

  #actionFor(output: Output): Action {
    const state = this.#state;
    if (output.kind === "head" && this.#res.headersSent) return "tooLate";
    if (state.name === "sent" && state.spent.includes(output.wrapper)) return "drop";
    if (this.#isAnswered) return ACTIONS[state.name][output.kind];
    const leftOver = state.name === "failed" ? this.#actionForLeftOver(state, output) : undefined;
    return leftOver ?? (this.#isChecked(output) ? ACTIONS[state.name][output.kind] : "pass");
  }

  #hasModelFor(status: number): boolean {
    return this.#owner !== undefined && responseModel(this.#owner.request.route, status) !== undefined;
  }

  /** Whether a model speaks for the status that an output would go out under. */
  #isChecked({ kind, body }: Output): boolean {
    const status = kind === "head" ? toStatus((body as unknown[])[0]) : statusOf(this.#res);
    // Node throws for a head whose status is no status.
    if (!this.#hasModelFor(status) || (kind === "head" && status < 100)) return false;
    if (kind === "record") return true;
    return !this.#isErrorPage(status) && !isExpressAnswer(this.#owner!, status, body);
  }

  /** The page for the guard's own error gets through even where `response` names its status. */
  #isErrorPage(status: number): boolean {
    const state = this.#state;
    return (
      state.name === "failed" && status >= 300 && (state.errorHandlers.areRunning || this.#res.headersSent)
    );
  }

  /** After the guard's error: the action for an output that is the handler's, and not an error handler's. */
  #actionForLeftOver(
    { errorHandlers, isStreaming }: State & { name: "failed" },
    output: Output,
  ): Action | undefined {
    const { write, end } = this.#res as unknown as Record<"write" | "end", Method>;
    if (errorHandlers.areRunning || (output.wrapper !== write && output.wrapper !== end)) return undefined;
    if (isStreaming)
      return ends(output) && statusOf(this.#res) >= 300 && errorHandlers.areEndingWith(output.body)
        ? undefined
        : "drop";
    // A bare `end` would report the failure as a success.
    return output.kind === "end" && this.#isChecked(output) ? "refuse" : undefined;
  }

  #pass(output: Output): unknown {
    // A head that was reserved under an earlier guard has to be written first.
    const begins = ends(output) || this.#state.name === "headWritten";
    return begins ? this.#send(output, output.body, false) : output.send(output.body);
  }

  #send(output: Output, body: unknown, isPrivate: boolean): unknown {
    const res = this.#res;
    const before = this.#state;
    if (before.name === "sent") return output.send(body);
    const { write, end } = res as unknown as Record<"write" | "end", Method>;
    this.#state = { name: "sending" };
    try {
      const { statusCode } = res;
      if (before.name === "headWritten") before.unreserve();
      if (isPrivate) keepPrivate(res, this.#owner?.head.headers["cache-control"]);
      if (before.name === "headWritten" && !res.headersSent) {
        res.writeHead(res.statusCode);
        // A status that was set after the head changes nothing on the wire, but Express still reads it.
        res.statusCode = statusCode;
      }
      const result = output.send(body);
      if (ends(output) && this.#state.name === "sending") this.#state = { name: "sent", spent: [write, end] };
      return result;
    } catch (error) {
      // The handler may catch this, and answer again.
      if (this.#state.name === "sending")
        this.#state = before.name === "headWritten" ? { name: "open" } : before;
      throw error;
    }
  }

  #reserve({ kind, body }: Output): void {
    if (kind === "head") applyHead(this.#res, body as unknown[]);
    this.#state = { name: "headWritten", unreserve: reserveHead(this.#res) };
  }

  #collide(output: Output): void {
    const owner = this.#owner!;
    const deliver = ({ problem, body }: Answer): void => {
      if (!problem) return void this.#send(output, body, true);
      // A header that the handler took from the record would tell it from a missing one.
      restoreHead(this.#res, owner.head);
      this.sendProblem(owner, problem);
    };
    let answer: Answer | Promise<Answer>;
    try {
      answer = collideResponse(owner.request, statusOf(this.#res), output.body as object);
    } catch (error) {
      answer = Promise.reject(error);
    }
    // No model checks what `onProblem` sends, so the handler's next lines must have run before it starts.
    if (answer instanceof Promise || (answer.problem && owner.settings.onProblem))
      this.#wait(Promise.resolve(answer), deliver);
    else deliver(answer);
  }

  /** Throwing would end the process where the call comes from a callback. So the error waits for the handler to pause. */
  #refuse({ name }: Output): void {
    const message = `${name} would send a body that no model has checked. Give res.json a record or a list, or set "response: false".`;
    this.#wait(Promise.reject(mistake(this.#owner!.request, message)), () => {});
  }

  /** Holds the response, as if it had been sent, until `pending` settles. */
  #wait(pending: Promise<Answer>, deliver: (answer: Answer) => void): void {
    const owner = this.#owner!;
    const before = this.#state;
    const errorFor = errorMaker(owner, statusOf(this.#res));
    const unreserve = before.name === "headWritten" ? before.unreserve : reserveHead(this.#res);
    const releaseSocket = keepSocketOpen(owner);
    this.#state = { name: "waiting", isStreaming: before.name === "failed" && before.isStreaming };

    // One callback does it all, so that the handler cannot run between the release and the answer.
    void Promise.allSettled([pending]).then(([outcome]) => {
      const isStreaming = this.#state.name === "waiting" && this.#state.isStreaming;
      unreserve();
      this.#state = { name: "open" };
      try {
        if (outcome.status === "rejected") throw outcome.reason;
        deliver(outcome.value);
      } catch (error) {
        releaseSocket();
        this.#fail(owner, errorFor(error), isStreaming);
      }
    });
  }

  #fail(owner: Owner, error: unknown, isStreaming: boolean): void {
    const errorHandlers = new ErrorHandlers(this.#res);
    this.#state = { name: "failed", isStreaming, errorHandlers };
    forgetBody(this.#res);
    ignoreLateHeaders(owner);
    errorHandlers.run(() => passError(owner, error));
  }

  /** Notes whether more may come of a stream whose output was not sent. */
  #followStream(output: Output): void {
    const res = this.#res;
    const state = this.#state;
    if ((state.name !== "waiting" && state.name !== "failed") || (output.kind !== "chunk" && !ends(output)))
      return;
    this.#state = { ...state, isStreaming: !ends(output) };
    if (state.name === "waiting" || !ends(output) || statusOf(res) < 300 || state.errorHandlers.hasPipedPage)
      return;
    // Under an error's status this `end` may also be an error handler's. The response ends, without anyone's bytes.
    if (!res.headersSent) res.removeHeader("Content-Length");
    res.end();
  }
}
