// A body or a query as its model takes it. The names of a form nest, and the keys of JSON never do.
import {
  DEFAULT_LIMITS,
  type FormBody,
  type FormEntries,
  nestForm,
  nestFormBody,
  type Outline,
  tooDeepAt,
} from "../../../src/adapter/index.js";
import type { Issue } from "../../../src/index.js";
import type { Sent } from "../host-request.js";
import type { RouteModel } from "../route-model.js";
import type { RouteShape } from "../shape/shape.js";

function outlineOf(shape: RouteShape): Outline {
  if (shape.kind === "object") {
    const shapes = Array.from(shape.shapes, ([key, part]) => [key, outlineOf(part)] as const);
    const inputs = new Map<string, Outline>([...(shape.blueprints?.definition.root.inputs ?? []), ...shapes]);
    return {
      options: {},
      kind: { name: "container", partsAre: "field" },
      holds: "object",
      parts: [...inputs.values()],
      inputs,
    };
  }
  const { root } = shape.model.definition;
  return shape.kind === "list"
    ? {
        options: {},
        kind: { name: "collection", partsAre: "item" },
        holds: "list",
        parts: [root],
        inputs: new Map(),
      }
    : root;
}

export function queryDataOf(sent: Sent, { definition }: RouteModel): unknown {
  return "form" in sent ? nestForm(definition.root, sent.form) : sent.data;
}

export function formBodyOf(
  form: FormEntries,
  uploads: FormEntries,
  shape: RouteShape,
): Omit<FormBody, "data"> & { readonly data: unknown } {
  const { data, inexact } = nestFormBody(outlineOf(shape), form, uploads);
  // The top of a form is always an object, also where its names are `0.title` and `1.title`.
  const isList = shape.kind === "list" && Object.keys(data).every((key, index) => key === String(index));
  return { data: isList ? Object.values(data) : data, inexact };
}

/**
 * A name of too many steps is one unknown key, and is stripped. In a structure that holds itself it may well be
 * meant for a field, so there it is refused.
 */
export function tooDeepAmong(entries: FormEntries): Issue | undefined {
  const max = DEFAULT_LIMITS.depth;
  const isTooDeep = ([name]: FormEntries[number]): boolean =>
    (name.match(/\[[^[\]]*\]|\./g)?.length ?? 0) >= max;
  return entries.some(isTooDeep) ? tooDeepAt([], max) : undefined;
}
