// What a guard's handler does to its response, short of sending it.
import type { Response } from "express";
import { ignoreLateHeaders, toStatus } from "./head.js";
import type { Method } from "./output.js";

/** These return nothing, and answer later. `download` calls `sendFile`. */
const SLOW_ANSWERS = ["render", "sendFile", "sendfile"] as const;

/**
 * Sets `preset` as the status. The function that this returns stops the watch, and gives the status that the handler
 * has set, if any. Comparing would miss a handler that sets the preset one.
 */
export function watchStatus(res: Response, preset: number): () => number | undefined {
  let given: number | undefined;
  const get = (): number => given ?? preset;
  Object.defineProperty(res, "statusCode", {
    configurable: true,
    enumerable: true,
    get,
    set(status: number) {
      given = status;
    },
  });
  return () => {
    // After a refused answer the handover has put its own accessor here, which must stay.
    // oxlint-disable-next-line typescript/unbound-method -- it is only compared
    if (Object.getOwnPropertyDescriptor(res, "statusCode")?.get === get)
      Object.defineProperty(res, "statusCode", { value: get(), writable: true });
    return given === undefined ? undefined : toStatus(given);
  };
}

/**
 * Watches for pages, files and streams that are on their way to the response. The function that this returns gives
 * undefined if there is none, and else a promise of the moment when the last has called back or is unpiped.
 */
export function watchSlowAnswers(res: Response): () => Promise<void> | undefined {
  const methods = res as unknown as Partial<Record<(typeof SLOW_ANSWERS)[number], Method>>;
  let underWay = 0;
  let onLast: (() => void) | undefined;
  const finishOne = (): void => {
    if (--underWay === 0) onLast?.();
  };
  const counted =
    (callback: Method): Method =>
    (...results) => {
      finishOne();
      return callback(...results);
    };

  for (const name of SLOW_ANSWERS) {
    const inner = methods[name];
    if (!inner) continue;
    methods[name] = (...args) => {
      const result = inner.apply(
        res,
        args.map((each) => (typeof each === "function" ? counted(each as Method) : each)),
      );
      // Only now, since the call may throw.
      underWay++;
      return result;
    };
  }
  res.on("pipe", () => underWay++).on("unpipe", finishOne);
  return () => (underWay > 0 ? new Promise((resolve) => (onLast = resolve)) : undefined);
}

/** The guard answers for the handler. If that answers too, from a callback, a throw there would end the process. */
export function ignoreLateAnswers(res: Response): void {
  ignoreLateHeaders(res);
  const writeHead = res.writeHead.bind(res) as Method;
  Object.assign(res, { writeHead: (...args: unknown[]) => (res.headersSent ? res : writeHead(...args)) });
  // Node emits one for a write after the end.
  res.on("error", () => {});
}
