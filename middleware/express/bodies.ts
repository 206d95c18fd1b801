// `guard.bodies`: Express reads and inflates the bytes, and the core parses them.
import express, { type RequestHandler } from "express";
import { A_FLAG, checkOptions, type Expectation, reporting } from "../http/options.js";
import { formatOf, parseBody } from "../http/request/parse.js";
import type { BodiesOptions, ExpressGuardOptions } from "./options-types.js";
import { parserProblem } from "./parser-errors.js";
import { refuse } from "./response/proceed.js";

const OPTIONS: Record<keyof BodiesOptions, Expectation> = {
  forms: A_FLAG,
  // Some releases of body-parser take a limit that they cannot read for no limit.
  limit: [
    (value) => (typeof value === "number" ? value > 0 : /^\d+(?:\.\d+)? *(?:[kmg]?b)?$/i.test(String(value))),
    'a number of bytes, or a size such as "1mb"',
  ],
};

export function bodies(settings: ExpressGuardOptions, options: BodiesOptions): RequestHandler {
  reporting("guard.bodies()", (report) => checkOptions(options, OPTIONS, report));
  const { forms = false, limit = "100kb" } = options;
  const readBytes = express.raw({
    limit,
    type({ headers }) {
      const format = formatOf(headers["content-type"]);
      return format === "json" || (forms && format === "form");
    },
  });

  return function fieldgateBodies(req, res, next) {
    const before: unknown = req.body;
    readBytes(req, res, (error?: unknown) => {
      const call = { settings, req, res, next };
      const problem = parserProblem(error, req);
      if (error) return problem ? refuse(call, problem) : next(error);
      // Bytes that an earlier parser left, as for a signed webhook, stay bytes.
      const bytes: unknown = req.body;
      if (bytes === before || !Buffer.isBuffer(bytes)) return next();

      const parsed = parseBody(bytes, req.headers["content-type"]!);
      req.body = "data" in parsed ? parsed.data : undefined;
      return "data" in parsed ? next() : refuse(call, parsed.problem);
    });
  };
}
