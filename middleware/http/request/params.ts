// A model drops a blank or closed value. In a path that would turn `DELETE /users/%20` into a delete with no id.
import {
  after,
  type Eventually,
  type Field,
  type Fields,
  forbiddenAt,
  requiredAt,
} from "../../../src/adapter/index.js";
import type { Collision, Issue } from "../../../src/index.js";
import { type GuardedRequest, interact } from "../guarded-request.js";
import type { RouteModel } from "../route-model.js";

/** Whether the value of a field stems from all of the text, or the wildcard's segments, that the path had for it. */
function isKept(collision: Collision, field: Field, sent: unknown): boolean {
  // Most parameters pass here, without the cost of the collision's effects.
  const hasValue = (collision.value as Fields)[field.storedAs] != null;
  if (hasValue && field.options.default === undefined && !Array.isArray(sent)) return true;

  const effect = collision.effect([field.name]);
  if (effect?.raw === undefined || effect.value == null) return false;
  if (!Array.isArray(sent) || !Array.isArray(effect.value)) return true;
  const segments = (sent as string[]).filter((segment) => segment !== "");
  return segments.every((segment) => String(segment).trim() !== "") || effect.value.length >= segments.length;
}

function droppedFrom(sent: Readonly<Fields>, { definition }: RouteModel, collision: Collision): Issue[] {
  return Object.entries(sent).flatMap(([name, value]) => {
    const field = definition.root.inputs.get(name);
    // An optional part of the path that is absent is undefined or empty. A fixed field overrides on purpose.
    if (!field || field.fixed || value == null || value === "" || isKept(collision, field, value)) return [];
    const isClosed = collision.stripped.some(([key]) => key === name);
    return isClosed ? forbiddenAt([field.name]) : requiredAt([field.name]);
  });
}

/** Collides the path's parameters. One that the model declares is kept or refused, and never dropped. */
export function collideParams(
  request: GuardedRequest,
  model: RouteModel,
): Eventually<Pick<Collision, "value" | "issues">> {
  const sent = request.host.sentParams();
  return after(interact(request, model).collideUnworded(sent), (collision) =>
    collision.ok ? { value: collision.value, issues: droppedFrom(sent, model, collision) } : collision,
  );
}
