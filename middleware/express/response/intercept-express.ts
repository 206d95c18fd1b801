// Turns calls of Express's ways of responding into outputs. `render`, `download`, `format` and `redirect` end in one
// of these, or in Node's `end`.
import type { Response } from "express";
import { isObject } from "../../../src/adapter/index.js";
import { isEmpty, type Method, type OutputKind } from "./output.js";
import type { GuardedResponse } from "./state-machine.js";

type Methods = Record<"json" | "jsonp" | "send" | "sendStatus" | "sendFile", Method> & {
  /** In Express 4 alone. */
  sendfile?: Method;
};

/** Express 4 also takes a status, before the body or after it. This sets that status, and gives the body. */
function bodyInExpress4(res: Response, args: readonly unknown[], method: "json" | "jsonp" | "send"): unknown {
  if (args.length !== 2) return args[0];
  const isStatusLast = typeof args[1] === "number" && !(method === "send" && typeof args[0] === "number");
  const [status, body] = isStatusLast ? args.toReversed() : args;
  if (isObject(status)) return args[0];
  res.statusCode = status as number;
  return body;
}

function kindOfJson(body: unknown): OutputKind {
  return body == null ? "emptyBody" : isObject(body) ? "record" : "rawBody";
}

/** Text is refused here and not only in `end`, since its ETag and length would go out on a HEAD or a 304. */
function kindOfSend(body: unknown): OutputKind {
  // With no body at all, `send` sets no header, and only ends.
  return body === undefined ? "end" : isEmpty(body) ? "emptyBody" : "rawBody";
}

export function interceptExpress(res: Response, response: GuardedResponse): void {
  const methods = res as unknown as Methods;
  const { send, sendStatus, sendfile } = methods;
  const isExpress4 = sendfile !== undefined;

  for (const method of ["json", "jsonp"] as const) {
    const inner = methods[method];
    methods[method] = (...args) => {
      const body = isExpress4 ? bodyInExpress4(res, args, method) : args[0];
      const name = `res.${method} with a ${typeof body}`;
      response.take({ kind: kindOfJson(body), name, body, send: (passed) => inner.call(res, passed) });
      return res;
    };
  }

  methods.send = (...args) => {
    if (isExpress4 && args.length === 1 && typeof args[0] === "number") return res.sendStatus(args[0]);
    const body = isExpress4 ? bodyInExpress4(res, args, "send") : args[0];
    const isRecord = isObject(body) && !ArrayBuffer.isView(body);
    if (isRecord && response.checksRecords) return res.json(body);
    const name = "res.send with text or bytes, or res.render,";
    response.take({ kind: kindOfSend(body), name, body, send: () => send.call(res, body) });
    return res;
  };

  methods.sendStatus = (status) => {
    res.status(status as number);
    response.take({
      kind: "emptyBody",
      name: "res.sendStatus",
      body: undefined,
      send: () => sendStatus.call(res, status),
    });
    return res;
  };

  for (const method of isExpress4 ? (["sendFile", "sendfile"] as const) : (["sendFile"] as const)) {
    const inner = methods[method]!;
    const name = "res.sendFile or res.download";
    methods[method] = (...args) =>
      void response.take({ kind: "rawBody", name, body: undefined, send: () => inner.apply(res, args) });
  }
}
