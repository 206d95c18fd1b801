import { nestForm } from "../../../src/adapter/index.js";
import type { Sent } from "../host-request.js";
import type { RouteModel } from "../route.js";

/** A body or a query as its model takes it. The names of a form nest, and the keys of JSON never do. */
export function dataOf(sent: Sent, { definition }: RouteModel): unknown {
  return "form" in sent ? nestForm(definition, sent.form) : sent.data;
}
