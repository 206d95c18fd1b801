import type { NextFunction, Request, Response } from "express";
import type { GuardedRequest } from "../http/guarded-request.js";
import type { ExpressGuardOptions } from "./options-types.js";

/** One call of any of an app's middleware. There is a `request` only where a guard has run. */
export interface ExpressCall {
  readonly request?: GuardedRequest;
  readonly settings: ExpressGuardOptions;
  readonly req: Request;
  readonly res: Response;
  readonly next: NextFunction;
}

/** One call of a guard's middleware: the core's request, with Express's own arguments. */
export interface MiddlewareCall extends ExpressCall {
  readonly request: GuardedRequest;
}
