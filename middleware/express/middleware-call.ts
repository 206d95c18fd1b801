import type { NextFunction, Request, Response } from "express";
import type { GuardedRequest } from "../http/guarded-request.js";
import type { ExpressGuardOptions } from "./guard-types.js";

/** One call of a guard's middleware: the core's request, with Express's own arguments. */
export interface MiddlewareCall {
  readonly request: GuardedRequest;
  readonly settings: ExpressGuardOptions;
  readonly req: Request;
  readonly res: Response;
  readonly next: NextFunction;
}
