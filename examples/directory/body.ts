import { isUtf8 } from "node:buffer";
import { STATUS_CODES } from "node:http";
import express, { type ErrorRequestHandler } from "express";

/** Text in another encoding would be stored with its accents replaced, and no one would be told. */
function verify(_req: unknown, _res: unknown, bytes: Buffer, encoding: string): void {
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    throw Object.assign(new Error("The body is not UTF-8. Send it in that encoding."), { status: 400 });
  }
}

/** A body that cannot be parsed never reaches the guard, so it gets its problem here. */
const answerWithProblem: ErrorRequestHandler = (error: Error & { status?: number }, _req, res, next) => {
  const { status = 500 } = error;
  if (status >= 500) return next(error);
  // The parser's own message quotes the body, which may hold a password.
  const detail = error instanceof SyntaxError ? "The body is not a valid JSON object." : error.message;
  const problem = { type: "about:blank", title: STATUS_CODES[status], status, detail, errors: [] };
  res.status(status).type("application/problem+json").json(problem);
};

/** Reads JSON and URL-encoded bodies. */
export const readBody = express
  .Router()
  .use(express.json({ verify }), express.urlencoded({ extended: true, verify }), answerWithProblem);
