// A guard's options, checked and resolved once, so that a request only looks things up.
import type { AnyModel } from "../../src/api/model-types.js";
import type { Report } from "../../src/definition/definition-error.js";
import { type BaseScope, isWrite } from "../../src/definition/scopes.js";
import { baseOf } from "../../src/model/base-of.js";
import { type Definition, definitionOf } from "../../src/model/definition.js";
import { isPlainObject, toList } from "../../src/support/values.js";
import type { ExpressGuardOptions, GuardOptions } from "./guard-types.js";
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
} from "./setup.js";

type Scope = string | readonly string[];

/** A model, and the scope that it is collided in. */
export interface Use {
  readonly model: AnyModel;
  readonly definition: Definition;
  readonly scope: Scope;
  readonly base: BaseScope;
}

/** What a guard does with the requests of one method. */
export interface Operation {
  /** The guard's own model, in the request's scope. */
  readonly subject: Use;
  /** Undefined where no body is taken. It is `subject` itself unless another model takes the body. */
  readonly body: Use | undefined;
}

export interface Responses {
  /** For a status below 300 that is not named. */
  readonly success: Use;
  readonly named: ReadonlyMap<number, Use>;
}

export interface Route {
  /** For messages to developers, such as `guard(User)`. */
  readonly name: string;
  readonly settings: ExpressGuardOptions;
  readonly model: AnyModel;
  readonly existing: GuardOptions["existing"];
  readonly query: Use | undefined;
  readonly params: Use | undefined;
  /** Under `list: true`: a field may be queried only if each of these reads allows it. */
  readonly list: readonly [Use, ...Use[]] | undefined;
  readonly unauthorized: "strip" | "reject";
  /** Undefined under `response: false`. */
  readonly responses: Responses | undefined;
  /** `method` is in capitals. */
  operationFor(method: string): Operation;
}

const isModelByStatus = (value: unknown): boolean =>
  isPlainObject(value) &&
  Object.entries(value).every(([status, model]) => /^[2-5]\d\d$/.test(status) && isModel(model));

const OPTIONS: Record<keyof GuardOptions, Expectation> = {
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
  list: [(value) => typeof value === "boolean", "true or false"],
  unauthorized: STRIP_OR_REJECT,
};

/** A scope that the model lacks counts as its base, as it does behind a ref. */
function use(model: AnyModel, scope: Scope, base: BaseScope): Use {
  const definition = definitionOf(model)!;
  const own = (name: string): string => (definition.scopes.get(name) === base ? name : base);
  return { model, definition, base, scope: typeof scope === "string" ? own(scope) : scope.map(own) };
}

/** The base that scopes share in the first of `models` that has each of them. */
export function baseAmong(scope: Scope, models: readonly AnyModel[], report: Report): BaseScope | undefined {
  const known = new Map(models.toReversed().flatMap((model) => [...definitionOf(model)!.scopes]));
  return baseOf(known, scope, report);
}

function responsesOf(
  model: AnyModel,
  { response = model }: GuardOptions,
  scope: Scope,
  report: Report,
): Responses | undefined {
  const success = response && isModel(response) ? (response as AnyModel) : model;
  const named = (!response || isModel(response) ? [] : Object.entries(response)) as [string, AnyModel][];
  const base = baseAmong(scope, [model, success, ...named.map(([, each]) => each)], report);
  if (base && base !== "read") report('"responseScope" is not a read scope', 'Name one whose base is "read"');
  if (!response) return undefined;

  const reading = (each: AnyModel): Use => {
    const { name, scopes, fields } = definitionOf(each)!;
    const lacking = toList(scope).find((one) => !scopes.has(one));
    // Falling back to "read" would skip the scope's denies on the records inside an envelope.
    if (base === "read" && lacking && each !== model && fields.some(({ kind }) => kind.name === "ref")) {
      report(
        `${name} lacks the scope "${lacking}", so the records inside it would not be read in that scope`,
        `Add scopes: { ${lacking}: "read" } to ${name}, or set responseScope`,
      );
    }
    return use(each, scope, "read");
  };
  return {
    success: reading(success),
    named: new Map(named.map(([status, each]) => [Number(status), reading(each)])),
  };
}

function operationsOf(
  model: AnyModel,
  { scope, existing, body }: GuardOptions,
  givenBase: BaseScope | undefined,
): Route["operationFor"] {
  const operation = (methodBase: BaseScope): Operation => {
    const base = givenBase ?? methodBase;
    const subject = use(model, scope ?? base, base);
    if (body === false) return { subject, body: undefined };
    if (!body || body === model) return { subject, body: isWrite(base) ? subject : undefined };
    if (isWrite(base)) return { subject, body: use(body, subject.scope, base) };
    // Such as the terms of a search, or the reason for a delete. A plain GET has neither.
    return { subject, body: methodBase === "read" && !scope ? undefined : use(body, "create", "create") };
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
  settings: ExpressGuardOptions,
  model: AnyModel,
  options: GuardOptions,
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
    const listedToo = readScope && readScope !== responseScope ? [use(model, readScope, "read")] : [];
    return {
      name,
      settings,
      model,
      existing,
      query: query && use(query, "create", "create"),
      params: params && use(params, "create", "create"),
      list: list ? [use(model, responseScope, "read"), ...listedToo] : undefined,
      unauthorized: options.unauthorized ?? settings.unauthorized ?? "strip",
      responses: responsesOf(model, options, responseScope, report),
      operationFor: operationsOf(model, options, base),
    };
  });
}
