// The way in. Its steps are in the order of their statuses: 400, 415, 404, 403, then the body's own.
import type { Request } from "express";
import type { InteractionState } from "../../../src/api/interaction.js";
import type { Mutable } from "../../../src/definition/field.js";
import { FORBIDDEN } from "../../../src/definition/refusal.js";
import { isPossible } from "../../../src/plan/condition.js";
import { issueFrom } from "../../../src/result/issue.js";
import { after, type Eventually } from "../../../src/support/eventually.js";
import type { Admission } from "../guard-types.js";
import { badRequest, notFound, type Problem, refusal, unreadBody } from "../problem.js";
import type { Operation, Route, Use } from "../route.js";
import { adopt, interact, type Visit } from "../visit.js";
import { isForm, nested } from "./form-names.js";
import { replaceBody, sentBody } from "./sent.js";
import { readUrl } from "./url.js";

type Verdict = Eventually<Problem | undefined>;

export function isGet({ method }: { readonly method: string }): boolean {
  return method === "GET" || method === "HEAD";
}

function forbidden(): Problem {
  return refusal([issueFrom({ path: [], refusal: FORBIDDEN }, undefined)]);
}

/** With no record at hand, a read is refused only if the actor could see none at all. */
function judgeBlindRead({ req, route }: Visit, { terms }: InteractionState): Problem | undefined {
  // It may be for a single record, which is then a 404 like any other that is hidden.
  if (isGet(req) && route.responses && !route.list) return undefined;
  return isPossible(terms.plan.verdicts[0]!.visible) ? undefined : forbidden();
}

/** Whether the guard's own model is open to the actor in the request's scope. */
function judgeSubject(visit: Visit, subject: InteractionState): Verdict {
  const { plan, existing } = subject.terms;
  if (plan.base === "read" && !existing) return judgeBlindRead(visit, subject);
  return after(subject.view(true), ([record]) => {
    if (plan.base === "read") return record.visible ? undefined : notFound();
    if (record.open) return undefined;
    if (!existing) return forbidden();
    return after(subject.view(true, subject.readPlan), ([seen]) => (seen.visible ? forbidden() : notFound()));
  });
}

function takeBody(
  { req }: Visit,
  { definition }: Use,
  interaction: InteractionState,
  admission: Mutable<Admission>,
): Verdict {
  const body = isForm(req) ? nested(sentBody(req), definition) : sentBody(req);
  return after(interaction.collide(body, true), (collision) => {
    admission.collision = collision;
    if (!collision.ok) return refusal(collision.issues);
    replaceBody(req, collision.value);
    return undefined;
  });
}

function judge(
  visit: Visit,
  { subject, body }: Operation,
  existing: object | undefined,
  admission: Mutable<Admission>,
): Verdict {
  const begin = (use: Use): InteractionState =>
    interact(visit, use, visit.route.unauthorized, use.base === "create" ? undefined : existing);
  // The collide of a write judges the record too, and only `existing` can turn its 403 into a 404.
  if (body && !existing) return takeBody(visit, body, begin(body), admission);

  const interaction = begin(subject);
  return after(judgeSubject(visit, interaction), (problem) => {
    if (problem) return problem;
    if (existing) admission.existing = existing as Admission["existing"];
    if (body) return takeBody(visit, body, body === subject ? interaction : begin(body), admission);
    replaceBody(visit.req, undefined);
    return undefined;
  });
}

/** Collides a request, and puts the values in place on it. Gives the problem if it is refused. */
export function admit(visit: Visit, load: Route["existing"] = visit.route.existing): Verdict {
  const { req, route } = visit;
  const operation = route.operationFor(req.method);
  // What an earlier guard loaded stays, unless this one loads its own.
  const earlier = req.fieldgate as Admission | undefined;
  const admission: Mutable<Admission> = {
    actor: visit.actor as Admission["actor"],
    existing: load ? undefined : earlier?.existing,
    collision: undefined,
    list: earlier?.list,
  };
  req.fieldgate = admission;

  return after(readUrl(visit), ({ issues, list }) => {
    if (issues.length > 0) return badRequest(issues);
    if (list) admission.list = list;
    if (operation.body && sentBody(req) === undefined) return unreadBody();
    if (!load) return judge(visit, operation, undefined, admission);
    return after(adopt(load(req as Request<Record<string, string>>)), (existing) =>
      existing == null ? notFound() : judge(visit, operation, existing, admission),
    );
  });
}
