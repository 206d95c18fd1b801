// What a guard's handler does to its response, short of sending it.
import type { Response } from "express";
import { toStatus } from "./head.js";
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

/** The function that this returns tells whether a page, a file or a stream is on its way to the response. */
export function watchSlowAnswers(res: Response): () => boolean {
  const methods = res as unknown as Partial<Record<(typeof SLOW_ANSWERS)[number], Method>>;
  let underWay = 0;
  for (const name of SLOW_ANSWERS) {
    const inner = methods[name];
    if (!inner) continue;
    methods[name] = (...args) => {
      underWay++;
      // Once its callback has run, nothing more comes of it: a page may have been rendered for a mail.
      const counted =
        (callback: Method): Method =>
        (...results) => {
          underWay--;
          return callback(...results);
        };
      return inner.apply(
        res,
        args.map((each) => (typeof each === "function" ? counted(each as Method) : each)),
      );
    };
  }
  res.on("pipe", () => underWay++).on("unpipe", () => underWay--);
  return () => underWay > 0;
}
