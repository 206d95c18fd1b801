// A response's status and headers, as Node keeps them.
import type { OutgoingHttpHeader, ServerResponse } from "node:http";
import { privateCacheControl } from "../../http/response/cache-control.js";

/**
 * `writeHead` sends nothing: it stores the head as text in `_header`. While that is set, `headersSent` is true and
 * changing a header throws. express-session reads it too.
 */
type NodeResponse = ServerResponse & { _header?: string | null; getRawHeaderNames?(): string[] };

/** A status as Node reads it. Express 4 lets `"409"` and `409.5` through. */
export function toStatus(given: unknown): number {
  return (given as number) | 0;
}

/** The status that the client would get. Once there is a head, `statusCode` no longer counts. */
export function statusOf({ _header: head, statusCode }: NodeResponse): number {
  return toStatus(head ? head.split(" ", 2)[1] : statusCode);
}

/**
 * Has Node treat the head as written, while the guard can still replace it. The function that this returns takes
 * that back, with the status as it is now.
 */
export function reserveHead(res: NodeResponse): () => void {
  if (res.headersSent) return () => {};
  const { statusCode, statusMessage } = res;
  res._header = `HTTP/1.1 ${toStatus(statusCode)} \r\nConnection: close\r\n\r\n`;
  return () => Object.assign(res, { _header: null, statusCode, statusMessage });
}

/** Throws Node's own `ERR_HTTP_HEADERS_SENT`, as an answer does that comes after the head. */
export function throwHeadersSent(res: ServerResponse): void {
  if (res.headersSent) res.setHeader("Content-Type", "");
}

/** Has `writableEnded` tell a handler that it has answered. The function that this returns takes that back. */
export function appearEnded(res: ServerResponse): () => void {
  Object.defineProperty(res, "writableEnded", { configurable: true, value: true });
  return () => Reflect.deleteProperty(res, "writableEnded");
}

/**
 * After a refusal, two answers may be under way. The one that comes second would throw from a callback as it sets its
 * headers, and end the process.
 */
export function ignoreLateHeaders(res: ServerResponse): void {
  for (const name of ["setHeader", "appendHeader", "removeHeader"] as const) {
    const change = res[name].bind(res) as (...args: unknown[]) => unknown;
    Object.assign(res, { [name]: (...args: unknown[]) => (res.headersSent ? res : change(...args)) });
  }
}

/** Does what `writeHead` does with its arguments, short of writing them. */
export function applyHead(res: ServerResponse, [status, ...rest]: readonly unknown[]): void {
  res.statusCode = toStatus(status);
  if (typeof rest[0] === "string") res.statusMessage = rest[0];
  const headers = rest.find((each) => typeof each === "object" && each !== null) ?? {};
  if (!Array.isArray(headers)) {
    for (const [name, value] of Object.entries(headers)) res.setHeader(name, value as OutgoingHttpHeader);
    return;
  }
  // Names and values by turns, or in pairs. A name may repeat.
  const flat = (Array.isArray(headers[0]) ? headers.flat() : headers) as string[];
  for (let at = 0; at < flat.length; at += 2) res.removeHeader(flat[at]!);
  for (let at = 0; at < flat.length; at += 2) res.appendHeader(flat[at]!, flat[at + 1]!);
}

/** A response's status and headers at one moment. The names keep their case and order, which a client can see. */
export interface Head {
  readonly statusCode: number;
  readonly statusMessage: string;
  readonly headers: readonly (readonly [name: string, value: OutgoingHttpHeader])[];
  readonly cacheControl: string | undefined;
}

export function headOf(res: ServerResponse): Head {
  const names = (res as NodeResponse).getRawHeaderNames?.() ?? res.getHeaderNames();
  return {
    statusCode: res.statusCode,
    statusMessage: res.statusMessage,
    headers: names.map((name) => {
      const value = res.getHeader(name)!;
      // `appendHeader` adds to a list in place.
      return [name, Array.isArray(value) ? [...value] : value];
    }),
    cacheControl: res.getHeader("Cache-Control")?.toString(),
  };
}

export function restoreHead(res: ServerResponse, { statusCode, statusMessage, headers }: Head): void {
  if (res.headersSent) return;
  res.statusCode = statusCode;
  res.statusMessage = statusMessage;
  for (const name of res.getHeaderNames()) res.removeHeader(name);
  for (const [name, value] of headers) res.setHeader(name, value);
}

const ABOUT_THE_BODY = /^(?:content-(?!security)|etag$|last-modified$|accept-ranges$|transfer-encoding$)/;

/** Clears what was said about a body that will not be sent, so that an error handler starts afresh. */
export function forgetBody(res: ServerResponse): void {
  if (res.headersSent) return;
  res.statusCode = 200;
  res.statusMessage = "";
  for (const name of res.getHeaderNames()) if (ABOUT_THE_BODY.test(name)) res.removeHeader(name);
}

/** Ends a response whose body is not sent. A head that is already written may promise one, so the connection ends too. */
export function endWithoutBody(res: ServerResponse): void {
  if (res.headersSent) res.once("finish", () => res.req.socket.end());
  else res.removeHeader("Content-Length");
  res.end();
}

/** Keeps one actor's view out of shared caches, unless the handler has set another header than `appWide`. */
export function keepPrivate(res: ServerResponse, appWide: string | undefined): void {
  const current = res.getHeader("Cache-Control")?.toString();
  if (res.headersSent || (current !== undefined && current !== appWide)) return;
  res.setHeader("Cache-Control", privateCacheControl(current));
}
