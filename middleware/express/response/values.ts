// Guards Express's ways of responding. `render`, `download`, `format` and `redirect` end in one of these, or in `end`.
import type { Response } from "express";
import { isObject } from "../../../src/support/values.js";
import { notFound } from "../problem.js";
import { isGet } from "../request/admit.js";
import { isEmpty, type Method, refuseBytes } from "./bytes.js";
import type { Checkpoint } from "./checkpoint.js";
import { collideResponse, HIDDEN } from "./collide.js";
import { restoreHead } from "./headers.js";
import { sendProblem } from "./send-problem.js";

type Methods = Record<"json" | "jsonp" | "send" | "sendStatus" | "sendFile", Method>;

function isExpress4(res: Response): boolean {
  return "sendfile" in res;
}

/** The body among the arguments. Express 4 also takes a status, before it or after it. */
function bodyIn(res: Response, args: readonly unknown[]): unknown {
  if (args.length !== 2 || !isExpress4(res)) return args[0];
  const [status, body] = typeof args[0] === "number" ? args : args.toReversed();
  if (typeof status !== "number") return args[0];
  res.statusCode = status;
  return body;
}

function sendCollided(checkpoint: Checkpoint, inner: Method, value: unknown): void {
  const { res, status } = checkpoint;
  const { visit, head } = checkpoint.claim!;
  const { req, route } = visit;
  const isRead = (): boolean => isGet(req) || route.operationFor(req.method).subject.base === "read";
  if (value !== HIDDEN || status >= 300 || !isRead()) {
    checkpoint.release(() => inner.call(res, value === HIDDEN ? {} : value));
    return;
  }
  // A header that the handler took from the record would tell it from a missing one.
  restoreHead(res, head);
  checkpoint.finalStatus = undefined;
  sendProblem(visit, notFound(), checkpoint);
}

function guardJson(checkpoint: Checkpoint, inner: Method, how: string): Method {
  return function json(...args) {
    if (checkpoint.isAnswered) return this;
    const body = bodyIn(this, args);
    const { use, claim } = checkpoint;
    // Once an answer is released, this is other middleware passing it on, or a second answer that cannot leave.
    if (!use || checkpoint.phase === "released") return inner.call(this, body);
    if (body == null) return checkpoint.release(() => inner.call(this, body));
    if (!isObject(body)) {
      refuseBytes(checkpoint, `${how} with a ${typeof body}`);
      return this;
    }
    let value: unknown;
    try {
      value = collideResponse(claim!.visit, use, body);
    } catch (error) {
      checkpoint.fail(error);
      return this;
    }
    if (value instanceof Promise) checkpoint.hold(value, (read) => sendCollided(checkpoint, inner, read));
    else sendCollided(checkpoint, inner, value);
    return this;
  };
}

export function guardValues(checkpoint: Checkpoint): void {
  const methods = checkpoint.res as unknown as Methods;
  const { json, jsonp, send, sendStatus, sendFile } = methods;
  methods.json = guardJson(checkpoint, json, "res.json");
  methods.jsonp = guardJson(checkpoint, jsonp, "res.jsonp");

  // Text is refused here and not only in `end`, since its ETag and length would go out on a HEAD or a 304.
  methods.send = function (...args) {
    if (checkpoint.isAnswered) return this;
    if (checkpoint.phase === "released") return send.apply(this, args);
    if (args.length === 1 && typeof args[0] === "number" && isExpress4(this)) return this.sendStatus(args[0]);
    const body = bodyIn(this, args);
    if (checkpoint.use && isObject(body) && !ArrayBuffer.isView(body)) return this.json(body);
    if (!checkpoint.refusesBytes) return send.call(this, body);
    if (isEmpty(body)) return checkpoint.release(() => send.call(this, body));
    refuseBytes(checkpoint, "res.send with text or bytes, or res.render,");
    return this;
  };

  methods.sendStatus = function (status) {
    if (checkpoint.isAnswered) return this;
    this.status(status as number);
    const pass = (): unknown => sendStatus.call(this, status);
    return checkpoint.refusesBytes ? checkpoint.release(pass) : pass();
  };

  methods.sendFile = function (...args) {
    if (checkpoint.refusesBytes) refuseBytes(checkpoint, "res.sendFile or res.download");
    return checkpoint.isAnswered ? undefined : sendFile.apply(this, args);
  };
}
