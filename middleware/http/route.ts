// A guard's options, checked and resolved once, so that a request only looks things up.
import {
  baseOf,
  type BaseScope,
  type Definition,
  definitionOf,
  isPlainObject,
  isWrite,
  type Report,
  scopesIn,
  toList,
} from "../../src/adapter/index.js";
import type { AnyModel } from "../../src/index.js";
import {
  A_FUNCTION,
  A_MODEL,
  callName,
  checkOptions,
  type Expectation,
  isModel,
  reporting,
  SCOPES,
  STRIP_OR_REJECT,
} from "./options.js";
import { areOperators, NAMED_OPERATORS } from "./request/list.js";
import type { ListOperator } from "./request/list-types.js";
import type { Settings } from "./settings.js";

type Scope = string | readonly string[];

/** The options of one guard, with the host's types erased. Each adapter publishes its own. */
export interface RouteOptions {
  readonly scope?: Scope | undefined;
  /** The loader. It takes the host's request, so the adapter calls it. */
  readonly existing?: unknown;
  readonly body?: AnyModel | false | undefined;
  readonly response?: AnyModel | { readonly [status: number]: AnyModel } | false | undefined;
  readonly responseScope?: Scope | undefined;
  readonly query?: AnyModel | undefined;
  readonly params?: AnyModel | undefined;
  readonly list?: boolean | { readonly operators: readonly ListOperator[] } | undefined;
  readonly unauthorized?: "strip" | "reject" | undefined;
}

/** A model, and the scope that it is collided in. */
export interface RouteModel {
  readonly model: AnyModel;
  readonly definition: Definition;
  readonly scope: Scope;
  readonly base: BaseScope;
}

/** What a guard does with the requests of one method. */
export interface Operation {
  /** The guard's own model, in the request's scope. */
  readonly own: RouteModel;
  /** Undefined where no body is taken. It is `own` itself unless another model takes the body. */
  readonly body: RouteModel | undefined;
}

export interface Responses {
  /** For a status below 300 that is not named. */
  readonly success: RouteModel;
  readonly named: ReadonlyMap<number, RouteModel>;
}

export interface Route {
  /** For messages to developers, such as `guard(User)`. */
  readonly name: string;
  /** The app answers problems in its own way. */
  readonly hasOnProblem: boolean;
  readonly model: AnyModel;
  readonly hasExisting: boolean;
  readonly query: RouteModel | undefined;
  readonly params: RouteModel | undefined;
  /** Under `list: true`: a field may be queried only if each of these reads allows it. */
  readonly list: readonly [RouteModel, ...RouteModel[]] | undefined;
  /** Those that the list takes besides the usual ones. */
  readonly operators: readonly ListOperator[];
  readonly unauthorized: "strip" | "reject";
  /** Undefined under `response: false`. */
  readonly responses: Responses | undefined;
  /** `method` is in capitals. */
  operationFor(method: string): Operation;
}

/** Whether the guard's own model need not be open: another takes the body and no record is loaded, as on signing in. */
export function skipsOwnModel({ hasExisting }: Route, { own, body }: Operation): boolean {
  return body !== undefined && body !== own && !hasExisting;
}

const isModelByStatus = (value: unknown): boolean =>
  isPlainObject(value) &&
  Object.entries(value).every(([status, model]) => /^[2-5]\d\d$/.test(status) && isModel(model));

const OPTIONS: Record<keyof RouteOptions, Expectation> = {
  scope: SCOPES,
  existing: A_FUNCTION,
  body: [(value) => value === false || isModel(value), "a model, or false"],
  response: [
    (value) => value === false || isModel(value) || isModelByStatus(value),
    "a model, models by status such as { 200: User }, or false",
  ],
  responseScope: SCOPES,
  query: A_MODEL,
  params: A_MODEL,
  list: [
    (value) =>
      typeof value === "boolean" ||
      (isPlainObject(value) && Object.keys(value).length === 1 && areOperators(value.operators)),
    `true or false, or { operators } with any of ${NAMED_OPERATORS.join(", ")}`,
  ],
  unauthorized: STRIP_OR_REJECT,
};

/** A scope that the model lacks counts as its base, as it does behind a ref. */
function routeModel(model: AnyModel, scope: Scope, base: BaseScope): RouteModel {
  const definition = definitionOf(model)!;
  const scopes = scopesIn(definition, toList(scope), base);
  return { model, definition, base, scope: typeof scope === "string" ? scopes[0]! : scopes };
}

/** The base that scopes share in the first of `models` that has each of them. */
export function baseAmong(scope: Scope, models: readonly AnyModel[], report: Report): BaseScope | undefined {
  const known = new Map(models.toReversed().flatMap((model) => [...definitionOf(model)!.scopes]));
  return baseOf(known, scope, report);
}

function responsesOf(
  model: AnyModel,
  { response = model }: RouteOptions,
  scope: Scope,
  report: Report,
): Responses | undefined {
  const success = response && isModel(response) ? (response as AnyModel) : model;
  const named = (!response || isModel(response) ? [] : Object.entries(response)) as [string, AnyModel][];
  const base = baseAmong(scope, [model, success, ...named.map(([, each]) => each)], report);
  if (base && base !== "read") report('"responseScope" is not a read scope', 'Name one whose base is "read"');
  if (!response) return undefined;

  const reading = (each: AnyModel): RouteModel => {
    const { name, scopes, fields } = definitionOf(each)!;
    const lacking = toList(scope).find((one) => !scopes.has(one));
    // Falling back to "read" would skip the scope's denies on the records inside an envelope.
    if (base === "read" && lacking && each !== model && fields.some(({ kind }) => kind.name === "ref")) {
      report(
        `${name} lacks the scope "${lacking}", so the records inside it would not be read in that scope`,
        `Add scopes: { ${lacking}: "read" } to ${name}, or set responseScope`,
      );
    }
    return routeModel(each, scope, "read");
  };
  return {
    success: reading(success),
    named: new Map(named.map(([status, each]) => [Number(status), reading(each)])),
  };
}

function operationsOf(
  model: AnyModel,
  { scope, existing, body }: RouteOptions,
  givenBase: BaseScope | undefined,
): Route["operationFor"] {
  const operation = (methodBase: BaseScope): Operation => {
    const base = givenBase ?? methodBase;
    const own = routeModel(model, scope ?? base, base);
    if (body === false) return { own, body: undefined };
    if (!body || body === model) return { own, body: isWrite(base) ? own : undefined };
    if (isWrite(base)) return { own, body: routeModel(body, own.scope, base) };
    // Such as the terms of a search, or the reason for a delete. A plain GET has neither.
    return { own, body: methodBase === "read" && !scope ? undefined : routeModel(body, "create", "create") };
  };
  const byMethod = new Map([
    ["POST", operation(existing ? "update" : "create")],
    ["PUT", operation("update")],
    ["PATCH", operation("update")],
    ["DELETE", operation("delete")],
  ]);
  const reading = operation("read");
  return (method) => byMethod.get(method) ?? reading;
}

export function resolveRoute(
  settings: Settings,
  model: AnyModel,
  options: RouteOptions,
  name = callName("guard", model),
): Route {
  reporting(name, (report) => checkOptions(options, OPTIONS, report));
  return reporting(name, (report) => {
    const { scope, existing, query, params, list } = options;
    const base = scope === undefined ? undefined : baseAmong(scope, [model], report);
    if (base === "create" && existing)
      report('there is no "existing" record on create', "Leave it out, or name another scope");
    const readScope = base === "read" ? scope! : undefined;
    const responseScope = options.responseScope ?? readScope ?? "read";
    const listedToo = readScope && readScope !== responseScope ? [routeModel(model, readScope, "read")] : [];
    return {
      name,
      hasOnProblem: settings.onProblem !== undefined,
      model,
      hasExisting: existing !== undefined,
      query: query && routeModel(query, "create", "create"),
      params: params && routeModel(params, "create", "create"),
      list: list ? [routeModel(model, responseScope, "read"), ...listedToo] : undefined,
      operators: typeof list === "object" ? [...new Set(list.operators)] : [],
      unauthorized: options.unauthorized ?? settings.unauthorized ?? "strip",
      responses: responsesOf(model, options, responseScope, report),
      operationFor: operationsOf(model, options, base),
    };
  });
}
