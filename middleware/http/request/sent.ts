// A body or a query as its model takes it. The names of a form nest, and the keys of JSON never do.
import { nestForm, type Outline } from "../../../src/adapter/index.js";
import type { Sent } from "../host-request.js";
import type { RouteModel } from "../route-model.js";
import type { RouteShape } from "../shape/shape.js";

function outlineOf(shape: RouteShape): Outline {
  if (shape.kind === "object") {
    const shapes = Array.from(shape.shapes, ([key, part]) => [key, outlineOf(part)] as const);
    const inputs = new Map<string, Outline>([...(shape.blueprints?.definition.root.inputs ?? []), ...shapes]);
    return { kind: { partsAre: "field" }, holds: "object", parts: [...inputs.values()], inputs };
  }
  const { root } = shape.model.definition;
  return shape.kind === "list"
    ? { kind: { partsAre: "item" }, holds: "list", parts: [root], inputs: new Map() }
    : root;
}

export function queryDataOf(sent: Sent, { definition }: RouteModel): unknown {
  return "form" in sent ? nestForm(definition.root, sent.form) : sent.data;
}

export function bodyDataOf(sent: Sent, shape: RouteShape): unknown {
  if (!("form" in sent)) return sent.data;
  const data = nestForm(outlineOf(shape), sent.form);
  // The top of a form is always an object, also where its names are `0.title` and `1.title`.
  const isList = shape.kind === "list" && Object.keys(data).every((key, index) => key === String(index));
  return isList ? Object.values(data) : data;
}
