import type { Response } from "express";
import type { Problem } from "../problem.js";
import type { Visit } from "../visit.js";
import { guardBytes } from "./bytes.js";
import { Checkpoint } from "./checkpoint.js";
import { headOf } from "./headers.js";
import { sendProblem } from "./send-problem.js";
import { guardValues } from "./values.js";

const CHECKPOINT = Symbol("fieldgate.checkpoint");

type Guarded = Response & { [CHECKPOINT]?: Checkpoint };

/**
 * Express swaps the prototype of each response, after which V8 makes a new hidden class for every property
 * that is added to it. Deleting one turns the object into a hash table, where the guard's cost far less.
 */
function makeCheapToExtend(res: Response): void {
  const { req } = res;
  Reflect.deleteProperty(res, "req");
  res.req = req;
}

function setUpCheckpoint(res: Guarded): Checkpoint {
  makeCheapToExtend(res);
  const checkpoint = new Checkpoint(res);
  guardValues(checkpoint);
  guardBytes(checkpoint);
  return (res[CHECKPOINT] = checkpoint);
}

/** Makes a guard the owner of its request's response, in place of any guard before it. */
function claimResponse(visit: Visit): void {
  const { req, route } = visit;
  const res: Guarded = visit.res;
  const { responses } = route;
  const checkpoint = res[CHECKPOINT] ?? (responses && setUpCheckpoint(res));
  // An answer that is under way stays with the guard that took it.
  if (checkpoint?.phase === "open")
    checkpoint.claim = responses && { visit, responses, head: headOf(res), routerNext: req.next };
}

/** Sends the problem if there is one. Otherwise it guards the response, and lets `proceed` make it. */
export function conclude(visit: Visit, problem: Problem | undefined, proceed: () => void): void {
  if (problem) {
    const checkpoint = (visit.res as Guarded)[CHECKPOINT];
    if (checkpoint?.phase !== "held") sendProblem(visit, problem, checkpoint);
    return;
  }
  claimResponse(visit);
  proceed();
}
