// Guards Node's own ways of responding: `writeHead`, `write` and `end`.
import type { Response } from "express";
import type { Checkpoint } from "./checkpoint.js";
import { mistake } from "./collide.js";
import { stageHead } from "./headers.js";
import { StrayStream } from "./stray-stream.js";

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

function endStray(checkpoint: Checkpoint, { hasPage, res }: StrayStream): void {
  checkpoint.stray = undefined;
  if (hasPage || checkpoint.refusesBytes) return;
  // Under an error's status this may also be the error handler. The response ends, without anyone's bytes.
  if (!res.headersSent) res.removeHeader("Content-Length");
  res.end();
  checkpoint.isAbandoned = true;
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
    function write(...args): unknown {
      const { checkpoint } = outlet;
      const isDropped =
        checkpoint.phase === "held" ||
        outlet.spent?.includes(write) ||
        (write === outlet.write && checkpoint.stray?.mayBeWriting);
      if (!isDropped && !checkpoint.refusesBytes) return inner.apply(this, args);
      callBack(args);
      if (isEmpty(args[0])) return true;
      if (!isDropped) refuseBytes(checkpoint, "res.write or a stream");
      if (checkpoint.phase === "held")
        checkpoint.stray ??= new StrayStream(this, () => !checkpoint.refusesBytes);
      // False pauses a stream that is piped here.
      return false;
    },

  end: (outlet, inner) =>
    function end(...args): unknown {
      const { checkpoint } = outlet;
      const { phase, stray } = checkpoint;
      const isOutermost = end === outlet.end;
      if (phase === "held" || outlet.spent?.includes(end)) checkpoint.stray = undefined;
      else if (isOutermost && phase === "open" && stray?.mayBeEnding(args[0])) endStray(checkpoint, stray);
      else if (checkpoint.refusesBytes && !isEmpty(args[0])) refuseBytes(checkpoint, "res.end");
      else {
        const { write } = outlet;
        // From here on the stream is kept out by `spent`, and middleware must be free to write.
        checkpoint.stray = undefined;
        const pass = (): unknown => inner.apply(this, args);
        const result = checkpoint.refusesBytes ? checkpoint.release(pass) : pass();
        if (isOutermost) outlet.spent = [write, end];
        return result;
      }
      callBack(args);
      return this;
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
