// Who is asking, and how the specification words a refusal.
import { eq } from "drizzle-orm";
import type { Request } from "express";
import { expressGuard, type Problem } from "fieldgate/express";
import { userIdIn } from "./credentials.js";
import { db } from "./database.js";
import { users } from "./tables.js";

/** Undefined for a stranger. A token may outlive its user. */
async function actor(req: Request) {
  const id = await userIdIn(req.get("Authorization"));
  return id ? db.select({ id: users.id }).from(users).where(eq(users.id, id)).get() : undefined;
}

const MESSAGES: Record<string, string> = {
  required: "can't be blank",
  type: "is invalid",
  email: "is invalid",
  taken: "has already been taken",
};

function errorsOf({ status, detail, errors }: Problem<number>, resource: string): Record<string, string[]> {
  if (status === 404) return { [resource]: ["not found"] };
  if (status === 403) return { [resource]: ["forbidden"] };
  if (errors.length === 0) return status === 401 ? { token: ["is missing"] } : { body: [detail] };
  // A field goes by its own name, without the envelope around it.
  return Object.fromEntries(
    errors.map(({ path, message }) => [path.findLast((key) => typeof key === "string") ?? "body", [message]]),
  );
}

/** `resource` is the key of a 403 or a 404, such as "article". */
export function guardFor(resource: string) {
  return expressGuard({
    actor,
    challenge: "Token",
    ignoreQuery: ["*"],
    messages: ({ code }) => MESSAGES[code],
    onProblem: (problem, _req, res) =>
      res.status(problem.status === 400 ? 422 : problem.status).json({ errors: errorsOf(problem, resource) }),
  });
}
