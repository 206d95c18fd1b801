export type Method = (...args: unknown[]) => unknown;

/** What a call of one of the response's methods would send. */
export type OutputKind =
  /** `writeHead`. */
  | "head"
  /** `flushHeaders`, or a `write` of nothing. */
  | "flush"
  /** An object or an array, by `json`, `jsonp` or `send`. */
  | "record"
  /** `json(null)`, `send("")` or `sendStatus`. */
  | "emptyBody"
  /** Text, bytes or a file, by one of Express's methods. */
  | "rawBody"
  /** A `write` of something. */
  | "chunk"
  /** An `end` with something. */
  | "lastChunk"
  /** An `end` with nothing. */
  | "end";

/** One call of a method that responds, which the guard has intercepted. */
export interface Output {
  readonly kind: OutputKind;
  /** How the call is named in an error. */
  readonly name: string;
  /** The record, the text or the chunk. For a head, the arguments of `writeHead`. */
  readonly body: unknown;
  /** Makes the call that was intercepted, with this body. */
  readonly send: (body: unknown) => unknown;
  /** For `write` and `end`: the guard's wrapper that was called. Middleware may hold on to inner ones. */
  readonly wrapper?: Method;
}

/** Whether the first argument of `write`, `end` or `send` holds no bytes. A function there is the callback. */
export function isEmpty(chunk: unknown): boolean {
  return (
    chunk == null ||
    chunk === "" ||
    typeof chunk === "function" ||
    (ArrayBuffer.isView(chunk) && chunk.byteLength === 0)
  );
}

/** Whether an output is a call of Node's `end`. */
export function ends({ kind, wrapper }: Output): boolean {
  return wrapper !== undefined && (kind === "end" || kind === "lastChunk");
}
