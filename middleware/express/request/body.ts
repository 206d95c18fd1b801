import type { Request } from "express";
import { isPlainObject } from "../../../src/adapter/index.js";
import type { Sent } from "../../http/host-request.js";
import { multerEntries } from "./multer-names.js";
import { qsEntries } from "./qs-names.js";
import { isUrlEncoded, recordedForm } from "./recorded-form.js";

function hasBody({ headers }: Request): boolean {
  return headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
}

export function isMultipart({ headers }: Request): boolean {
  return /^multipart\/form-data/i.test(headers["content-type"] ?? "");
}

/** The parsers of Express 4 leave `{}` for a body that they pass over. */
function isPlaceholder({ body, readableDidRead, readableEnded }: Request): boolean {
  return !readableDidRead && !readableEnded && isPlainObject(body) && Object.keys(body).length === 0;
}

/** What the parser made of the body; `{}` if there is none; undefined if there is one that no parser read. */
export function parsedBody(req: Request): unknown {
  const parsed: unknown = req.body;
  if (hasBody(req) && (parsed === undefined || isPlaceholder(req))) return undefined;
  return parsed === undefined ? {} : parsed;
}

/** A parsed body as data, or as a form with the names that its client gave it. */
export function bodyOf(req: Request, parsed: unknown): Sent {
  if (!isPlainObject(parsed)) return { data: parsed };
  if (isUrlEncoded(req)) return { form: qsEntries(parsed, recordedForm(req)) };
  return isMultipart(req) ? { form: multerEntries(parsed) } : { data: parsed };
}
