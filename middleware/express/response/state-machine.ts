// The state of one guarded response. Every call that responds ends up in `take`.
import { mistake } from "../../http/guarded-request.js";
import type { Problem } from "../../http/problem.js";
import { type Answer, collideResponse, responseShape } from "../../http/response/collide.js";
import type { ExpressCall } from "../middleware-call.js";
import { isExpressAnswer, keepSocketOpen } from "./express-answers.js";
import { Handover } from "./handover.js";
import {
  appearEnded,
  applyHead,
  endWithoutBody,
  forgetBody,
  ignoreLateHeaders,
  keepPrivate,
  reserveHead,
  restoreHead,
  statusOf,
  throwHeadersSent,
  toStatus,
} from "./head.js";
import { ends, type Method, type Output, type OutputKind } from "./output.js";
import { errorMaker, type Owner, passError } from "./owner.js";
import { sendProblem } from "./send-problem.js";

/** The error handlers have the guard's error, or `onProblem` has the problem of a hidden record. */
interface HandedOver {
  readonly name: "handedOver";
  readonly handover: Handover;
  /** Undefined for an error. */
  readonly problem: Problem | undefined;
  /** The handler has written, and has not ended. */
  readonly isStreaming: boolean;
}

type State =
  /** Nothing has been sent through the guard. */
  | { readonly name: "open" }
  /** The handler has written a head. It is reserved until the body is known, so that it can still become a 500. */
  | { readonly name: "headWritten"; readonly unreserve: () => void }
  /** The handler has answered, and the answer waits for a hook or is turning into an error. Its head is reserved. */
  | { readonly name: "waiting"; readonly isStreaming: boolean }
  | HandedOver
  /** An answer has passed, and is on its way through Express and other middleware. */
  | { readonly name: "sending" }
  /** It was ended. `handlersOwn` are the `write` and `end` that it had then. Middleware flushes through inner ones. */
  | { readonly name: "sent"; readonly handlersOwn: readonly unknown[] };

/**
 * | action   | does                                         | next state                          |
 * | -------- | -------------------------------------------- | ----------------------------------- |
 * | pass     | makes the call as it is                      | the same; `sent` after an `end`     |
 * | reserve  | notes the head, and sends nothing            | `headWritten`                       |
 * | send     | makes the call, as a private response        | `sending`, then `sent`              |
 * | collide  | sends what the actor may see                 | as `send`, after `waiting` if async |
 * | refuse   | hands an error to the error handlers         | `waiting`, then `handedOver`        |
 * | cutShort | ends with the failure's status, and no bytes | `sent`                              |
 * | tooLate  | throws, as Node does once there is a head    | the same                            |
 * | drop     | nothing                                      | the same                            |
 */
type Action = "pass" | "reserve" | "send" | "collide" | "refuse" | "cutShort" | "tooLate" | "drop";

/**
 * What becomes of each kind of the handler's output in each state. Before it has answered, an output passes if no model
 * checks its status. Whoever answers in its place starts from `open`.
 */
// prettier-ignore
const ACTIONS: Readonly<Record<State["name"], Readonly<Record<OutputKind, Action>>>> = {
  open:
  { head: "reserve", flush: "reserve", record: "collide",  emptyBody: "send",     rawBody: "refuse",   chunk: "refuse", lastChunk: "refuse",   end: "send" },
  headWritten:
  { head: "tooLate", flush: "drop",    record: "tooLate",  emptyBody: "tooLate",  rawBody: "refuse",   chunk: "refuse", lastChunk: "refuse",   end: "send" },
  waiting:
  { head: "tooLate", flush: "drop",    record: "tooLate",  emptyBody: "tooLate",  rawBody: "tooLate",  chunk: "drop",   lastChunk: "drop",     end: "drop" },
  handedOver:
  { head: "drop",    flush: "drop",    record: "cutShort", emptyBody: "cutShort", rawBody: "cutShort", chunk: "drop",   lastChunk: "cutShort", end: "cutShort" },
  sending:
  { head: "pass",    flush: "pass",    record: "pass",     emptyBody: "pass",     rawBody: "pass",     chunk: "pass",   lastChunk: "pass",     end: "pass" },
  sent:
  { head: "pass",    flush: "pass",    record: "tooLate",  emptyBody: "tooLate",  rawBody: "tooLate",  chunk: "drop",   lastChunk: "drop",     end: "drop" },
};

/** What `take` gives for an output that was not passed on. */
export const NOT_SENT = Symbol("not sent");

export class GuardedResponse {
  #state: State = { name: "open" };
  /** Undefined while a refused request gets its problem, which no model checks. */
  #owner: Owner | undefined;
  readonly #res: ExpressCall["res"];

  constructor(res: ExpressCall["res"]) {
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

  /** Whether the handler's answer was refused, so that another is given in its place. */
  get isRefused(): boolean {
    return this.#state.name === "handedOver";
  }

  /** Whether the handler has written a head, and no body. */
  get hasHeadAlone(): boolean {
    return this.#state.name === "headWritten";
  }

  /** Makes a guard the owner of the response, in place of any before it. */
  ownBy(guard: Owner): void {
    if (!this.#isAnswered) this.#owner = guard;
  }

  /** Answers with a guard's problem, unless the handler's answer is already waiting. */
  sendProblem(guard: ExpressCall, problem: Problem): void {
    if (this.#state.name === "waiting") return;
    const owner = this.#owner;
    this.#owner = undefined;
    sendProblem(guard, problem, () => (this.#owner = owner));
  }

  /** Sends a body that has been collided already. */
  sendCollided(body: unknown): void {
    this.#send({ kind: "record", name: "res.json", body, send: () => this.#res.json(body) }, body, "private");
  }

  /** Decides on one output, and acts. Gives what the host's method returned, or `NOT_SENT`. */
  take(output: Output): unknown {
    const action = this.#actionFor(output);
    if (action === "pass") return this.#pass(output);
    if (action === "send") return this.#send(output, output.body, "private");
    if (action === "reserve") this.#reserve(output);
    else if (action === "collide") this.#collide(output);
    else if (action === "tooLate") throwHeadersSent(this.#res);
    else if (action === "refuse") this.#refuse(output);
    else if (action === "cutShort") this.#cutShort();
    if (action === "refuse" || action === "drop") this.#noteStream(output);
    return NOT_SENT;
  }

  #actionFor(output: Output): Action {
    const state = this.#state;
    if (output.kind === "head" && this.#res.headersSent) return "tooLate";
    if (state.name === "handedOver") return this.#actionAfterHandover(state, output);
    // oxlint-disable-next-line typescript/unbound-method -- it is only compared
    if (state.name === "sent" && !state.handlersOwn.includes(output.wrapper ?? this.#res.end)) return "pass";
    return this.#isAnswered || this.#isChecked(output) ? ACTIONS[state.name][output.kind] : "pass";
  }

  #actionAfterHandover({ handover, problem, isStreaming }: HandedOver, output: Output): Action {
    const res = this.#res;
    const isError = statusOf(res) >= 300;
    const { isInside, isOnStack } = handover.context;
    if (handover.isLeftOver(output, isStreaming)) {
      // The handler's stream ends as it should, and the answer is still to come.
      const isEndOfStream = isStreaming && ends(output) && !isError && !isInside;
      if (isEndOfStream || handover.isPipingPage) return "drop";
      // A dropped chunk pauses its stream for good, and that stream may be the only answer to come.
      return handover.hasStrayPipe ? "cutShort" : ACTIONS.handedOver[output.kind];
    }
    if (problem && isInside) return "pass";
    // The page for the guard's own error gets through even where `response` names its status.
    if (isError && output.kind !== "record" && (isOnStack || res.headersSent)) return "pass";
    return this.#isChecked(output) ? ACTIONS.open[output.kind] : "pass";
  }

  #hasModelFor(status: number): boolean {
    return this.#owner !== undefined && responseShape(this.#owner.request.route, status) !== undefined;
  }

  /** Whether a model speaks for the status that an output would go out under. */
  #isChecked({ kind, body }: Output): boolean {
    const status = kind === "head" ? toStatus((body as unknown[])[0]) : statusOf(this.#res);
    // Node throws for a head whose status is no status.
    if (!this.#hasModelFor(status) || (kind === "head" && status < 100)) return false;
    return kind === "record" || !isExpressAnswer(this.#owner!, status, body);
  }

  #pass(output: Output): unknown {
    // A head that was reserved under an earlier guard has to be written first.
    const changesState = ends(output) || this.#state.name === "headWritten";
    return changesState ? this.#send(output, output.body, "untouched") : output.send(output.body);
  }

  #send(output: Output, body: unknown, caching: "private" | "untouched"): unknown {
    const res = this.#res;
    const before = this.#state;
    if (before.name === "sent") return output.send(body);
    const { write, end } = res as unknown as Record<"write" | "end", Method>;
    this.#state = { name: "sending" };
    try {
      const { statusCode } = res;
      if (before.name === "headWritten") before.unreserve();
      if (caching === "private") keepPrivate(res, this.#owner?.head.cacheControl);
      if (before.name === "headWritten" && !res.headersSent) {
        res.writeHead(res.statusCode);
        // A status that was set after the head changes nothing on the wire, but Express still reads it.
        res.statusCode = statusCode;
      }
      const result = output.send(body);
      if (ends(output) && this.#state.name === "sending")
        this.#state = { name: "sent", handlersOwn: [write, end] };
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
    const deliver = ({ problem, body }: Answer, isStreaming: boolean): void => {
      if (!problem) return void this.#send(output, body, "private");
      if (owner.settings.onProblem) return this.#handOverProblem(owner, problem, isStreaming);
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
    // `onProblem` starts once the handler has paused, so that the handler's next lines cannot change its answer.
    if (answer instanceof Promise || (answer.problem && owner.settings.onProblem))
      this.#wait(output, Promise.resolve(answer), deliver);
    else deliver(answer, false);
  }

  /** The error is handed over later, since a throw would end the process where the call comes from a callback. */
  #refuse(output: Output): void {
    const message = `${output.name} would send a body that no model has checked. Give res.json a record or a list, or set "response: false".`;
    this.#wait(output, Promise.reject(mistake(this.#owner!.request, message)), () => {});
  }

  /** Holds the response, as if `output` had been sent, until `pending` settles. */
  #wait(
    output: Output,
    pending: Promise<Answer>,
    deliver: (answer: Answer, isStreaming: boolean) => void,
  ): void {
    const owner = this.#owner!;
    const before = this.#state;
    const errorFor = errorMaker(owner, statusOf(this.#res));
    const unreserve = before.name === "headWritten" ? before.unreserve : reserveHead(this.#res);
    const reopen = output.kind === "chunk" ? undefined : appearEnded(this.#res);
    const releaseSocket = keepSocketOpen(owner);
    this.#state = { name: "waiting", isStreaming: before.name === "handedOver" && before.isStreaming };

    // One callback does it all, so that the handler cannot run between the release and the answer.
    void Promise.allSettled([pending]).then(([outcome]) => {
      const isStreaming = this.#state.name === "waiting" && this.#state.isStreaming;
      unreserve();
      reopen?.();
      this.#state = { name: "open" };
      try {
        if (outcome.status === "rejected") throw outcome.reason;
        deliver(outcome.value, isStreaming);
      } catch (error) {
        releaseSocket();
        this.#handOver(undefined, isStreaming).context.run(() => {
          forgetBody(this.#res);
          passError(owner, errorFor(error));
        });
      }
    });
  }

  #handOver(problem: Problem | undefined, isStreaming: boolean): Handover {
    const handover = new Handover(this.#res);
    this.#state = { name: "handedOver", handover, problem, isStreaming };
    ignoreLateHeaders(this.#res);
    return handover;
  }

  #handOverProblem(owner: Owner, problem: Problem, isStreaming: boolean): void {
    const handover = this.#handOver(problem, isStreaming);
    handover.context.run(() => {
      restoreHead(this.#res, owner.head);
      sendProblem(owner, problem, (to) => {
        const state = this.#state;
        if (state.name !== "handedOver") return;
        if (to === "route") handover.cancel();
        this.#state = to === "route" ? { name: "open" } : { ...state, problem: undefined };
      });
    });
  }

  /** The output may also be that of an error handler which has lost its context, and then no other would come. */
  #cutShort(): void {
    const res = this.#res;
    const { handover, problem } = this.#state as HandedOver;
    handover.context.run(() => {
      if (statusOf(res) < 300) res.statusCode = problem?.status ?? 500;
      endWithoutBody(res);
    });
  }

  /** Notes whether more may come of a stream whose output was not sent. */
  #noteStream(output: Output): void {
    const state = this.#state;
    if ("isStreaming" in state && (output.kind === "chunk" || ends(output)))
      this.#state = { ...state, isStreaming: !ends(output) };
  }
}
