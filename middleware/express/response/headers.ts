import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from "node:http";

/** A response's status and headers at one moment. */
export interface Head {
  readonly statusCode: number;
  readonly statusMessage: string;
  readonly headers: OutgoingHttpHeaders;
}

export function headOf(res: ServerResponse): Head {
  return { statusCode: res.statusCode, statusMessage: res.statusMessage, headers: res.getHeaders() };
}

export function restoreHead(res: ServerResponse, { statusCode, statusMessage, headers }: Head): void {
  if (res.headersSent) return;
  res.statusCode = statusCode;
  res.statusMessage = statusMessage;
  for (const name of res.getHeaderNames()) if (!(name in headers)) res.removeHeader(name);
  for (const [name, value] of Object.entries(headers))
    if (value !== undefined && res.getHeader(name) !== value) res.setHeader(name, value);
}

const ABOUT_THE_BODY = /^(?:content-(?!security)|etag$|last-modified$|accept-ranges$|transfer-encoding$)/;

/** Clears what was said about a body that will not be sent, so that an error handler starts afresh. */
export function forgetBody(res: ServerResponse): void {
  if (res.headersSent) return;
  res.statusCode = 200;
  res.statusMessage = "";
  for (const name of res.getHeaderNames()) if (ABOUT_THE_BODY.test(name)) res.removeHeader(name);
}

/** Does what `writeHead` does with its arguments, short of making them final. */
export function stageHead(res: ServerResponse, [status, ...rest]: readonly unknown[]): void {
  res.statusCode = status as number;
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

/**
 * Keeps one actor's view out of shared caches. A header that was set after the guard is the handler's
 * choice. One from before it, `inherited`, was meant for every route, and is narrowed.
 */
export function keepPrivate(res: ServerResponse, inherited: OutgoingHttpHeader | undefined): void {
  const current = res.getHeader("Cache-Control");
  if (res.headersSent || (current !== undefined && current !== inherited)) return;
  if (current === undefined) return void res.setHeader("Cache-Control", "private");
  const directives = String(current).split(",");
  if (directives.some((each) => /^\s*(?:private|no-store)\s*$/i.test(each))) return;
  const kept = directives.map((each) => each.trim()).filter((each) => !/^(?:public|s-maxage)/i.test(each));
  res.setHeader("Cache-Control", ["private", ...kept].join(", "));
}
