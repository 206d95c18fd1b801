// Guards Node's own ways of responding: `writeHead`, `write` and `end`.
import type { Response } from "express";
import type { Checkpoint } from "./checkpoint.js";
import { mistake } from "./collide.js";
import { stageHead } from "./headers.js";

export type Method = (this: Response, ...args: unknown[]) => unknown;

type Name = "writeHead" | "write" | "end";

/** The outermost wrappers of one response. */
interface Outlet extends Record<Name, Method> {
  readonly checkpoint: Checkpoint;
  /** The `write` and `end` that the handler had when it ended the response. Middleware may still be flushing. */
  spent: readonly Method[] | undefined;
}

const OUTLET = Symbol("fieldgate.outlet");

export function isEmpty(chunk: unknown): boolean {
  return (
    chunk == null ||
    chunk === "" ||
    typeof chunk === "function" ||
    (ArrayBuffer.isView(chunk) && chunk.byteLength === 0)
  );
}

export function refuseBytes(checkpoint: Checkpoint, how: string): void {
  checkpoint.fail(
    mistake(
      checkpoint.claim!.visit,
      `${how} would send a body that no model has checked. Give res.json a record or a list, or set "response: false".`,
    ),
  );
}

/** Tells the caller of a dropped `write` or `end` that it is over, so that it does not wait for ever. */
function callBack(args: readonly unknown[]): void {
  const callback = args.at(-1);
  if (typeof callback === "function") process.nextTick(callback);
}

const WRAPPERS: Record<Name, (outlet: Outlet, inner: Method) => Method> = {
  writeHead: ({ checkpoint }, inner) =>
    function writeHead(...args) {
      if (checkpoint.phase === "held") return this;
      if (checkpoint.phase === "released" || this.headersSent) return inner.apply(this, args);
      checkpoint.finalStatus = Number(args[0]);
      if (!checkpoint.refusesBytes) return inner.apply(this, args);
      // Until the body is known, the response must be able to become a 500.
      stageHead(this, args);
      return this;
    },

  write: (outlet, inner) =>
    function write(...args) {
      const { checkpoint } = outlet;
      const isDropped =
        checkpoint.phase === "held" || outlet.spent?.includes(write) || checkpoint.suspectsStray;
      if (!isDropped && !checkpoint.refusesBytes) return inner.apply(this, args);
      callBack(args);
      if (isEmpty(args[0])) return true;
      if (!isDropped) refuseBytes(checkpoint, "res.write or a stream");
      if (checkpoint.phase === "held") checkpoint.hasStrayStream = true;
      // False pauses a stream that is piped here.
      return false;
    },

  end: (outlet, inner) =>
    function end(...args): unknown {
      const { checkpoint } = outlet;
      if (checkpoint.phase === "held" || outlet.spent?.includes(end)) {
        if (checkpoint.phase === "held") checkpoint.hasStrayStream = false;
        callBack(args);
        return this;
      }
      if (checkpoint.suspectsStray) {
        checkpoint.hasStrayStream = false;
        // Under an error's status, either the stream or the error handler is ending. Neither's bytes go out.
        if (!checkpoint.refusesBytes) return end.call(this);
        callBack(args);
        return this;
      }
      if (checkpoint.refusesBytes && !isEmpty(args[0])) {
        refuseBytes(checkpoint, "res.end");
        callBack(args);
        return this;
      }
      const spent = end === outlet.end && !outlet.spent ? [outlet.write, end] : undefined;
      const result = checkpoint.refusesBytes
        ? checkpoint.release(() => inner.apply(this, args))
        : inner.apply(this, args);
      if (spent) {
        outlet.spent = spent;
        checkpoint.hasStrayStream = false;
      }
      return result;
    },
};

type Guarded = Response & { [OUTLET]: Outlet };

/**
 * Middleware that is mounted later, such as compression, wraps these methods in its turn, and would commit
 * the headers before the guard saw the body. So whatever is assigned to them gets wrapped again.
 */
function accessor(name: Name): PropertyDescriptor {
  return {
    configurable: true,
    enumerable: true,
    get(this: Guarded) {
      return this[OUTLET][name];
    },
    set(this: Guarded, method: Method) {
      this[OUTLET][name] = WRAPPERS[name](this[OUTLET], method);
    },
  };
}

const ACCESSORS = (["writeHead", "write", "end"] as const).map((name) => [name, accessor(name)] as const);

export function guardBytes(checkpoint: Checkpoint): void {
  const { res } = checkpoint;
  const { writeHead, write, end } = res as unknown as Record<Name, Method>;
  const outlet: Outlet = { checkpoint, spent: undefined, writeHead, write, end };
  (res as Guarded)[OUTLET] = outlet;
  for (const [name, descriptor] of ACCESSORS) {
    outlet[name] = WRAPPERS[name](outlet, outlet[name]);
    Object.defineProperty(res, name, descriptor);
  }
}
