// What a guard does with the requests of each method.
import { type BaseScope, isWrite, type Report } from "../../../src/adapter/index.js";
import type { AnyModel } from "../../../src/index.js";
import { reporting } from "../options.js";
import { type RouteModel, routeModel } from "../route-model.js";
import type { RouteOptions } from "../route-options.js";
import { hasField, modelShapesIn, resolveShape, type RouteShape } from "../shape/shape.js";

export interface Operation {
  /** The guard's own model, in the request's scope. */
  readonly own: RouteModel;
  /** Undefined where no body is taken. */
  readonly body: RouteShape | undefined;
  /** The body has a `file`, so that uploads are a part of it. */
  readonly takesUploads: boolean;
  /** The body has a structure that holds itself. */
  readonly isRecursive: boolean;
  /** The body holds `own` itself, so that its collide judges the request. */
  readonly writesOwn: boolean;
  /** `own` need not be open: other models take the body and no record is loaded, as on signing in. */
  readonly skipsOwn: boolean;
}

/** There is one `existing`, so there is one patch. */
function checkPatch(body: RouteShape | undefined, report: Report): void {
  const records = body ? modelShapesIn(body) : [];
  if (records.length > 1 || records.some(({ kind }) => kind === "list"))
    report(
      'on an update, "body" holds one model at most, and no list',
      "Keep the one that is the patch of the record, or name a scope that is no update",
    );
}

function bodyOf(
  name: string,
  own: RouteModel,
  given: RouteOptions["body"],
  isPlainRead: boolean,
): RouteShape | undefined {
  if (given === false) return undefined;
  if (isWrite(own.base)) {
    const scoped = (model: AnyModel): RouteModel =>
      model === own.model ? own : routeModel(model, own.scope, own.base);
    return resolveShape(given ?? own.model, `${name}.body`, { scoped });
  }
  // Such as the terms of a search, or the reason for a delete. A plain GET has neither.
  if (!given || given === own.model || isPlainRead) return undefined;
  return resolveShape(given, `${name}.body`, { scoped: (model) => routeModel(model, "create", "create") });
}

/** Gives the operation for a method in capitals. `givenBase` is that of the option `scope`. */
export function operationsOf(
  name: string,
  model: AnyModel,
  { scope, existing, body: given }: RouteOptions,
  givenBase: BaseScope | undefined,
  report: Report,
): (method: string) => Operation {
  const operationIn = (base: BaseScope): Operation => {
    const own = routeModel(model, scope ?? base, base);
    const body = bodyOf(name, own, given, base === "read" && !scope);
    const models = body ? modelShapesIn(body).map((each) => each.model) : [];
    const skipsOwn = !existing && models.length > 0 && models.every((each) => each.model !== model);
    const takesUploads = !!body && hasField(body, ({ kind }) => kind.name === "file");
    const isRecursive = !!body && hasField(body, ({ repeats }) => !!repeats);
    return { own, body, takesUploads, isRecursive, writesOwn: models.includes(own), skipsOwn };
  };
  if (givenBase) {
    const operation = operationIn(givenBase);
    if (givenBase === "update") checkPatch(operation.body, report);
    return () => operation;
  }

  const [update, remove, read] = [operationIn("update"), operationIn("delete"), operationIn("read")];
  const post = existing ? update : operationIn("create");
  if (existing) checkPatch(update.body, report);
  return (method) => {
    if (method !== "PUT" && method !== "PATCH")
      return method === "POST" ? post : method === "DELETE" ? remove : read;
    // A guard with no scope and no loader learns only now that it is on an update.
    if (!existing && update.body?.kind !== "record") reporting(name, (late) => checkPatch(update.body, late));
    return update;
  };
}
