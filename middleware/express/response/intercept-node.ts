// Turns calls of Node's own `writeHead`, `flushHeaders`, `write` and `end` into outputs.
import type { Response } from "express";
import { isEmpty, type Method } from "./output.js";
import { type GuardedResponse, NOT_SENT } from "./state-machine.js";

type Name = "writeHead" | "write" | "end";

/** Tells the caller of a dropped `write` or `end` that it is over, so that it does not wait for ever. */
function callBack(args: readonly unknown[]): void {
  const callback = args.at(-1);
  if (typeof callback === "function") process.nextTick(callback);
}

const WRAPPERS: Record<Name, (res: Response, response: GuardedResponse, inner: Method) => Method> = {
  writeHead:
    (res, response, inner) =>
    (...args) => {
      response.take({ kind: "head", name: "res.writeHead", body: args, send: () => inner.apply(res, args) });
      return res;
    },

  write: (res, response, inner) =>
    function write(...args): unknown {
      const [body] = args;
      const kind = isEmpty(body) ? "flush" : "chunk";
      const send = (): unknown => inner.apply(res, args);
      const result = response.take({ kind, name: "res.write or a stream", body, send, wrapper: write });
      if (result !== NOT_SENT) return result;
      callBack(args);
      // False pauses a stream that is piped here.
      return kind === "flush";
    },

  end: (res, response, inner) =>
    function end(...args): unknown {
      const [body] = args;
      const kind = isEmpty(body) ? "end" : "lastChunk";
      const send = (): unknown => inner.apply(res, args);
      const result = response.take({ kind, name: "res.end", body, send, wrapper: end });
      if (result !== NOT_SENT) return result;
      callBack(args);
      return res;
    },
};

const OUTERMOST = Symbol("fieldgate.outermost");

type Intercepted = Response & { [OUTERMOST]: Record<Name, Method> & { readonly response: GuardedResponse } };

/**
 * Middleware that is mounted later, such as compression, wraps these methods in its turn, and would write
 * the head before the guard saw the body. So whatever is assigned to them gets wrapped again.
 */
function accessor(name: Name): PropertyDescriptor {
  return {
    configurable: true,
    enumerable: true,
    get(this: Intercepted) {
      return this[OUTERMOST][name];
    },
    set(this: Intercepted, method: Method) {
      this[OUTERMOST][name] = WRAPPERS[name](this, this[OUTERMOST].response, method);
    },
  };
}

const ACCESSORS = (["writeHead", "write", "end"] as const).map((name) => [name, accessor(name)] as const);

export function interceptNode(res: Response, response: GuardedResponse): void {
  const methods = res as unknown as Record<Name | "flushHeaders", Method> & { writeHeader?: Method };
  const { writeHead, write, end, flushHeaders, writeHeader } = methods;
  const outermost = { response, writeHead, write, end };
  (res as Intercepted)[OUTERMOST] = outermost;
  for (const [name, descriptor] of ACCESSORS) {
    outermost[name] = WRAPPERS[name](res, response, outermost[name]);
    Object.defineProperty(res, name, descriptor);
  }
  methods.flushHeaders = () =>
    void response.take({
      kind: "flush",
      name: "res.flushHeaders",
      body: undefined,
      send: () => flushHeaders.call(res),
    });
  // Node's old name for `writeHead`.
  if (writeHeader) methods.writeHeader = (...args) => methods.writeHead(...args);
}
