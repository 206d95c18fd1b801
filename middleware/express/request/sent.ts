// The parts of a request as they were sent, kept for a later guard once an earlier one has replaced them.
import type { Request } from "express";
import { isPlainObject } from "../../../src/support/values.js";

interface Sent {
  body?: unknown;
  query?: unknown;
  /** Each layer of a router has params of its own, so these count only while `given` is in place. */
  params?: { readonly raw: unknown; readonly given: unknown };
}

const SENT = Symbol("fieldgate.sent");

function sentOf(req: Request & { [SENT]?: Sent }): Sent {
  return (req[SENT] ??= {});
}

function hasBody({ headers }: Request): boolean {
  return headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
}

/** The parsers of Express 4 leave `{}` for a body that they pass over. */
function isPlaceholder({ body, readableDidRead, readableEnded }: Request): boolean {
  return !readableDidRead && !readableEnded && isPlainObject(body) && Object.keys(body).length === 0;
}

/** The parsed body; `{}` if there is none; undefined if there is one that no parser read. */
export function sentBody(req: Request): unknown {
  const sent = sentOf(req);
  if (sent.body !== undefined) return sent.body;
  const parsed: unknown = req.body;
  if (hasBody(req) && (parsed === undefined || isPlaceholder(req))) return undefined;
  return (sent.body = parsed === undefined ? {} : parsed);
}

export function replaceBody(req: Request, value: unknown): void {
  if (req.body === value) return;
  if (req.body !== undefined) sentBody(req);
  req.body = value;
}

export function sentQuery(req: Request): unknown {
  return (sentOf(req).query ??= req.query ?? {});
}

export function replaceQuery(req: Request, value: unknown): void {
  // In Express 5 `query` is a getter, which parses the URL again on every read.
  Object.defineProperty(req, "query", { value, writable: true, enumerable: true, configurable: true });
}

export function sentParams(req: Request): unknown {
  const { params } = sentOf(req);
  return params && params.given === req.params ? params.raw : req.params;
}

export function replaceParams(req: Request, value: unknown): void {
  sentOf(req).params = { raw: sentParams(req), given: value };
  req.params = value as Request["params"];
}
