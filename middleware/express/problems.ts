// `guard.problems`: the error handler for what is the client's mistake.
import type { ErrorRequestHandler } from "express";
import { InputError } from "../../src/index.js";
import { problemFrom } from "../http/problem.js";
import type { ExpressGuardOptions } from "./options-types.js";
import { parserProblem } from "./parser-errors.js";
import { refuseLate } from "./response/proceed.js";

export function problems(settings: ExpressGuardOptions): ErrorRequestHandler {
  return function fieldgateProblems(error: unknown, req, res, next) {
    const problem = error instanceof InputError ? problemFrom(error) : parserProblem(error, req);
    if (!problem || res.headersSent) next(error);
    else refuseLate({ settings, req, res, next }, problem);
  };
}
