import type { Issue } from "../../result/issue.js";
import { isObject } from "../../support/values.js";

/** As much of an issue as it takes to show it. */
export type Complaint = Pick<Issue, "path" | "message">;

/** A server's refusal: a problem from the Express guard, anything else with `issues`, or the issues alone. */
export type FormProblem =
  | readonly Complaint[]
  | {
      readonly errors?: readonly Complaint[] | undefined;
      readonly issues?: readonly Complaint[] | undefined;
      readonly title?: string | undefined;
      readonly detail?: string | undefined;
    };

/** The issues in a list that came over the network. One without a path is about the whole form. */
function complaintsAmong(list: unknown): Complaint[] {
  return (Array.isArray(list) ? (list as unknown[]) : []).flatMap((each) =>
    isObject(each) && typeof each.message === "string"
      ? { path: Array.isArray(each.path) ? each.path : [], message: each.message }
      : [],
  );
}

/** What a problem has to say: its issues, else its own words, else `fallback`. */
export function complaintsIn(problem: unknown, fallback: Complaint): Complaint[] {
  if (Array.isArray(problem)) return complaintsAmong(problem);
  const { errors, issues, detail, title } = isObject(problem) ? problem : ({} as Record<string, unknown>);
  const listed = complaintsAmong(errors ?? issues);
  if (listed.length > 0) return listed;
  const message = detail ?? title;
  return [typeof message === "string" ? { path: [], message } : fallback];
}

/** By its shape, since frames and test tools have classes of their own. */
function isResponse(value: unknown): value is Response {
  return isObject(value) && typeof value.ok === "boolean" && typeof value.clone === "function";
}

/** What is wrong by the result of `onSubmit`. Only a `Response` counts: a saved record may have any keys. */
export async function complaintsInResult(result: unknown, fallback: Complaint): Promise<Complaint[]> {
  if (!isResponse(result) || result.ok) return [];
  const problem: unknown = result.bodyUsed
    ? undefined
    : await result
        .clone()
        .json()
        .catch(() => undefined);
  const complaints = complaintsIn(problem, fallback);
  return complaints.length > 0 ? complaints : [fallback];
}
