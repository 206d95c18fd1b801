// Collides a body with its shape. Each model in it is collided as it would be alone.
import {
  type AdapterInteraction,
  after,
  type Eventually,
  type Fields,
  forbiddenAt,
  type FormEntries,
  isRecord,
  JoinedCollision,
  notAStructureAt,
  ownValue,
  requiredAt,
  type Taken,
  together,
  tooManyItemsAt,
  under,
} from "../../../src/adapter/index.js";
import type { Collision, Issue, Path } from "../../../src/index.js";
import { type GuardedRequest, interact } from "../guarded-request.js";
import type { Sent, SentUpload } from "../host-request.js";
import type { RouteModel } from "../route-model.js";
import type { ObjectShape, RouteShape } from "../shape/shape.js";
import type { Operation } from "./operation.js";
import { formBodyOf, tooDeepAmong } from "./sent.js";
import { withUnchangedText } from "./unchanged-text.js";
import { passedAmong } from "./uploads.js";

/** All that the collides of one body need, but for the data. */
export interface BodyRequest {
  readonly request: GuardedRequest;
  readonly operation: Operation;
  /** The interaction with the guard's own model. */
  readonly own: AdapterInteraction;
  readonly existing: object | undefined;
}

function refused(issue: Issue): Taken {
  return { value: undefined, issues: [issue], parts: [], stripped: [] };
}

function joined(value: unknown, all: readonly Taken[]): Taken {
  return {
    value,
    issues: all.flatMap(({ issues }) => issues),
    parts: all.flatMap(({ parts }) => parts),
    stripped: all.flatMap(({ stripped }) => stripped),
  };
}

function interactionWith(
  { request, operation, own, existing }: BodyRequest,
  model: RouteModel,
): AdapterInteraction {
  if (model === operation.own) return own;
  return interact(request, model, request.route.unauthorized, model.base === "create" ? undefined : existing);
}

function takeWith(
  interaction: AdapterInteraction,
  holds: "record" | "blueprints",
  data: unknown,
  path: Path,
): Eventually<Taken> {
  return after(interaction.collideUnworded(data), (collision) => ({
    value: collision.value,
    issues: under(path, collision.issues),
    parts: [{ path, collision, interaction: holds === "record" ? interaction.interaction : undefined }],
    stripped: [],
  }));
}

function takeList(
  bodyRequest: BodyRequest,
  interaction: AdapterInteraction,
  data: unknown,
  path: Path,
): Eventually<Taken> {
  if (!Array.isArray(data)) return refused(notAStructureAt(path, "list"));
  const { maxItems } = bodyRequest.request.route;
  if (data.length > maxItems) return refused(tooManyItemsAt(path, maxItems));
  const items = Array.from(data, (item, index) => takeWith(interaction, "record", item, [...path, index]));
  return after(together(items), (taken) =>
    joined(
      taken.map(({ value }) => value),
      taken,
    ),
  );
}

/** Takes the keys of an object that are not those of its shapes: its blueprints, and what is unknown. */
function takeRest(
  bodyRequest: BodyRequest,
  { shapes, blueprints }: ObjectShape,
  data: Fields,
  path: Path,
): Eventually<Taken> {
  const rest = Object.entries(data).filter(([key, value]) => !shapes.has(key) && value !== undefined);
  if (blueprints)
    return takeWith(interactionWith(bodyRequest, blueprints), "blueprints", Object.fromEntries(rest), path);
  const { unauthorized, limits } = bodyRequest.request.route;
  const stripped = rest.map(([key]) => [...path, key]);
  const rejected = unauthorized === "reject" ? stripped.slice(0, limits.issues) : [];
  return { value: {}, issues: rejected.map((each) => forbiddenAt(each)), parts: [], stripped };
}

/** In the order of the shape, with unknown keys last, as a model has its issues. */
function inOrder(issues: readonly Issue[], { keys, blueprints }: ObjectShape, depth: number): Issue[] {
  const rankOf = ({ path }: Issue): number => {
    const key = String(path[depth]);
    const rank = keys.indexOf(blueprints?.definition.root.inputs.get(key)?.name ?? key);
    return rank === -1 ? keys.length : rank;
  };
  return issues.toSorted((a, b) => rankOf(a) - rankOf(b));
}

function takeObject(
  bodyRequest: BodyRequest,
  shape: ObjectShape,
  data: unknown,
  path: Path,
): Eventually<Taken> {
  if (!isRecord(data)) return refused(notAStructureAt(path, "object"));
  const keys = [...shape.shapes.keys()];
  const inner = keys.map((key) =>
    take(bodyRequest, shape.shapes.get(key)!, ownValue(data, key), [...path, key]),
  );
  return after(together([...inner, takeRest(bodyRequest, shape, data, path)]), (taken) => {
    const records = Object.fromEntries(keys.map((key, at) => [key, taken[at]!.value]));
    const whole = joined({ ...(taken.at(-1)!.value as Fields | undefined), ...records }, taken);
    return { ...whole, issues: inOrder(whole.issues, shape, path.length) };
  });
}

function take(bodyRequest: BodyRequest, shape: RouteShape, data: unknown, path: Path): Eventually<Taken> {
  // An object that is left out lacks each of its keys, which may all be optional.
  if (shape.kind === "object") return takeObject(bodyRequest, shape, data === undefined ? {} : data, path);
  const interaction = interactionWith(bodyRequest, shape.model);
  // Checked before the items, so that an empty list is refused too.
  if (interaction.isClosed()) return refused(forbiddenAt(path));
  if (data == null) return refused(requiredAt(path));
  return shape.kind === "list"
    ? takeList(bodyRequest, interaction, data, path)
    : takeWith(interaction, "record", data, path);
}

function collideData(bodyRequest: BodyRequest, data: unknown): Eventually<Collision> {
  const { request, operation } = bodyRequest;
  const { loadLinked, route } = request;
  const shape = operation.body!;
  if (shape.kind === "record" && (shape.model === operation.own || shape.model.base !== "create"))
    return interactionWith(bodyRequest, shape.model).collideUnworded(data, loadLinked && { loadLinked });
  // The new record of another model is a part too, so that its store can find its interaction.
  return after(
    shape.kind === "record"
      ? takeWith(interactionWith(bodyRequest, shape.model), "record", data, [])
      : take(bodyRequest, shape, data, []),
    (taken) =>
      new JoinedCollision({ ...taken, issues: taken.issues.slice(0, route.limits.issues) }) as Collision,
  );
}

function collideForm(
  bodyRequest: BodyRequest,
  form: FormEntries,
  uploads: readonly SentUpload[],
): Eventually<Collision> {
  const { request, operation, existing } = bodyRequest;
  const shape = operation.body!;
  const files = uploads.map(({ name, value }) => [name, value] as const);
  const tooDeep = operation.isRecursive && tooDeepAmong([...form, ...files]);
  if (tooDeep) return new JoinedCollision(refused(tooDeep)) as Collision;
  const { data, inexact } = formBodyOf(form, files, shape);
  if (!existing || inexact.size === 0) return collideData(bodyRequest, data);
  return after(withUnchangedText({ request, existing, inexact }, shape, data), (exact) =>
    collideData(bodyRequest, exact),
  );
}

/** One collision for the whole body, whose paths lead into it as it was sent. The host is told which uploads passed. */
export function collideBody(bodyRequest: BodyRequest, sent: Sent): Eventually<Collision> {
  if (!("form" in sent)) return collideData(bodyRequest, sent.data);
  const { host } = bodyRequest.request;
  const uploads = bodyRequest.operation.takesUploads ? host.sentUploads() : [];
  return after(collideForm(bodyRequest, sent.form, uploads), (collision) => {
    if (uploads.length > 0) host.accept({ uploads: passedAmong(uploads, collision) });
    return collision;
  });
}
