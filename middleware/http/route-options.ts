// The options of one guard, and their mistakes.
import { isBlueprint, isPlainObject, type Report } from "../../src/adapter/index.js";
import { A_FUNCTION, checkOptions, type Expectation, isModel, SCOPES } from "./options.js";
import { areOperators, NAMED_OPERATORS } from "./request/list.js";
import type { ListOperator } from "./request/list-types.js";
import type { Scope } from "./route-model.js";
import { SHARED_GUARD_OPTIONS, type SharedGuardOptions } from "./settings.js";
import { checkShape, isShapeObject } from "./shape/check.js";
import type { Shape, UrlShape } from "./shape/types.js";

/** With the host's types erased. Each adapter publishes its own. */
export interface RouteOptions extends SharedGuardOptions<never> {
  readonly scope?: Scope | undefined;
  /** The loader. */
  readonly existing?: ((request: never, known: never) => unknown) | undefined;
  readonly body?: Shape | false | undefined;
  readonly response?: Shape | false | undefined;
  readonly responseScope?: Scope | undefined;
  readonly query?: UrlShape | undefined;
  readonly params?: UrlShape | undefined;
  readonly list?: boolean | { readonly operators: readonly ListOperator[] } | undefined;
  readonly status?: number | undefined;
}

const isShape = (value: unknown): boolean => isModel(value) || Array.isArray(value) || isShapeObject(value);

/** The shapes of a `response` whose keys are all statuses. Undefined for any other. */
export function shapesByStatus(response: unknown): [status: string, shape: unknown][] | undefined {
  const entries = isShapeObject(response) ? Object.entries(response) : undefined;
  return entries?.every(([key]) => /^[2-5]\d\d$/.test(key)) ? entries : undefined;
}

const A_URL_SHAPE: Expectation = [
  (value) => isModel(value) || (isShapeObject(value) && Object.values(value).every(isBlueprint)),
  "a model, or an object of blueprints",
];

const OPTIONS: Record<keyof RouteOptions, Expectation> = {
  scope: SCOPES,
  existing: A_FUNCTION,
  body: [
    (value) => value === false || isShape(value),
    "a model, a shape such as { user: User } or [User], or false",
  ],
  response: [
    (value) =>
      value === false || (shapesByStatus(value)?.every(([, each]) => isShape(each)) ?? isShape(value)),
    "a model, a shape such as { user: User } or [User], those by status such as { 200: User }, or false",
  ],
  responseScope: SCOPES,
  query: A_URL_SHAPE,
  params: A_URL_SHAPE,
  list: [
    (value) =>
      typeof value === "boolean" ||
      (isPlainObject(value) && Object.keys(value).length === 1 && areOperators(value.operators)),
    `true or false, or { operators } with any of ${NAMED_OPERATORS.join(", ")}`,
  ],
  status: [(value) => typeof value === "number" && /^2\d\d$/.test(String(value)), "a status from 200 to 299"],
  ...SHARED_GUARD_OPTIONS,
};

export function checkRouteOptions(options: RouteOptions, handler: unknown, report: Report): void {
  checkOptions(options, OPTIONS, report);
  if (handler !== undefined && typeof handler !== "function")
    report("its handler is not a function", "Give it one, or leave it out to get middleware");
  if (handler === undefined && options?.status !== undefined)
    report('"status" is for a guard with a handler', "Give it one, or set the status in your own");

  for (const name of ["body", "query", "params"] as const)
    if (isShape(options?.[name]) && OPTIONS[name][0](options[name]))
      checkShape(options[name], name, "in", report);
  const named = shapesByStatus(options?.response)?.map(
    ([status, shape]) => [`response.${status}`, shape] as const,
  );
  for (const [where, shape] of named ?? [["response", options?.response]])
    if (isShape(shape)) checkShape(shape, where, "out", report);
}
