// The errors of body-parser, multer and Express's router, as problems. Their own messages may quote the body, and are never sent.
import type { Request } from "express";
import { isObject } from "../../src/adapter/index.js";
import { plainProblem, type Problem, unreadBody } from "../http/problem.js";
import { formatOf, NOT_JSON } from "../http/request/parse.js";

const TOO_LARGE = "The body is larger than this server reads.";
const TOO_MANY = "The body has more fields or files than this server reads.";
const TOO_DEEP = "The body's names are nested deeper than this server reads.";
const CUT_SHORT = "The body is not as long as its Content-Length says.";
const MALFORMED = "The body is not what its Content-Type says.";

/** By the `type` of body-parser and raw-body. Each error has its status. */
const BODY_PARSER: ReadonlyMap<unknown, string> = new Map([
  ["entity.parse.failed", MALFORMED],
  ["entity.verify.failed", "The body did not pass this server's check."],
  ["entity.too.large", TOO_LARGE],
  ["parameters.too.many", TOO_MANY],
  ["querystring.parse.rangeError", TOO_DEEP],
  ["request.aborted", CUT_SHORT],
  ["request.size.invalid", CUT_SHORT],
  ["charset.unsupported", "The body's charset is not supported. Send UTF-8."],
  ["encoding.unsupported", "The body's Content-Encoding is not supported."],
]);

/** By the `code` of a `MulterError`. */
const MULTER: ReadonlyMap<unknown, readonly [status: number, detail: string]> = new Map([
  ["LIMIT_PART_COUNT", [413, TOO_MANY]],
  ["LIMIT_FILE_COUNT", [413, TOO_MANY]],
  ["LIMIT_FIELD_COUNT", [413, TOO_MANY]],
  ["LIMIT_FIELD_ARRAY_INDEX", [413, TOO_MANY]],
  ["LIMIT_FILE_SIZE", [413, "A file is larger than this server reads."]],
  ["LIMIT_FIELD_KEY", [413, TOO_LARGE]],
  ["LIMIT_FIELD_VALUE", [413, TOO_LARGE]],
  ["LIMIT_FIELD_NESTING", [400, TOO_DEEP]],
  ["LIMIT_UNEXPECTED_FILE", [400, "The body has a file that this route does not take."]],
  ["MISSING_FIELD_NAME", [400, MALFORMED]],
  ["INVALID_FIELD_NAME", [400, MALFORMED]],
]);

/** busboy, under multer, has nothing but a message. */
const BROKEN_MULTIPART =
  /^(?:Multipart: Boundary not found|Malformed (?:part header|content type)|Unexpected end of (?:form|file))$/;

/** Undefined for an error that is no parser's. */
export function parserProblem(error: unknown, { headers }: Request): Problem | undefined {
  if (!isObject(error)) return undefined;
  const { name, code, type, status, errno, message } = error;
  const contentType = headers["content-type"] ?? "";
  if (name === "MulterError" && MULTER.has(code)) return plainProblem(...MULTER.get(code)!);
  if (/^multipart\//i.test(contentType) && BROKEN_MULTIPART.test(String(message)))
    return plainProblem(400, MALFORMED);
  if (/^multipart\//i.test(contentType) && message === `Unsupported content type: ${contentType}`)
    return unreadBody();
  // Express's router, as it decodes a parameter.
  if (error instanceof URIError && status === 400)
    return plainProblem(400, "The path has an escape that is not UTF-8.");

  if (typeof status !== "number" || status < 400 || status > 499) return undefined;
  if (type === "entity.parse.failed" && formatOf(contentType) === "json")
    return plainProblem(status, NOT_JSON);
  if (BODY_PARSER.has(type)) return plainProblem(status, BODY_PARSER.get(type)!);
  // body-parser gives zlib's error a status, and no type.
  const isFromZlib = typeof errno === "number" && /^(?:Z_|ZSTD_|ERR_+(?:BROTLI|ERROR))/.test(String(code));
  return isFromZlib ? plainProblem(status, "The body is not what its Content-Encoding says.") : undefined;
}
