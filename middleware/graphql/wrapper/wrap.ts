import {
  defaultFieldResolver,
  getNamedType,
  type GraphQLResolveInfo,
  isLeafType,
  OperationTypeNode,
} from "graphql";
import { type ActorInput, adopt, after, type Eventually } from "../../../src/adapter/index.js";
import { keptPrivate } from "../cache-control.js";
import { mistake, refusingInput, unlessError, whereIn } from "../errors.js";
import { ResolvedEvent, resolveEvents } from "../events.js";
import { noteRespondent, type Respondent } from "../respondent.js";
import { type AnyField, resultShapeOf } from "../results.js";
import { isAsyncIterable } from "../streams.js";
import type { Admitted, Call, Resolver } from "../types.js";
import { admit } from "./admit.js";
import { checkFirstCall } from "./fit.js";
import { rulesOn, type SchemaCall, schemaCallAt, withRules } from "./marks.js";
import { ownJsonIn, respond } from "./respond.js";
import { haveOneReadScope, inputOf, type Rule } from "./rule.js";

type Inner = (...given: [...Call, Admitted]) => unknown;

export type Resolvers = Inner | { readonly subscribe: Inner; readonly resolve?: Inner | undefined };

function fieldOf(rule: Rule, info: GraphQLResolveInfo | undefined): AnyField {
  if (info?.parentType) return info.parentType.getFields()[info.fieldName]!;
  throw mistake(
    `guard(${rule.definition.name})`,
    "it was not called with (parent, args, context, info), so it is no field's resolver",
    "For a method of rootValue or of a record, give guard.schema a rule in fields instead",
  );
}

/** The second collide would get the value of the first: it would drop stored keys, and run `set` again. */
function collideOneInput(outer: Rule, inner: Rule): boolean {
  const inputs = [inputOf(outer), inputOf(inner)];
  return !inputs.includes(undefined) && (inputs.includes(false) || inputs[0] === inputs[1]);
}

/** The result is read in the outer one's scope, which may show what the inner one's would not. */
function overrulesScope(outer: Rule, inner: Rule): boolean {
  return inner.readScope !== "read" && !haveOneReadScope(outer, inner);
}

/** Tells a guarded schema which rule its call has met. The schema judges the result, in that rule's scope. */
function join({ models, rules }: SchemaCall, rule: Rule, info: GraphQLResolveInfo): void {
  if (rule.response && models && !models.has(rule.response)) {
    throw mistake(
      whereIn(info),
      `its wrapper's response ${rule.response.name} is not the model of its type`,
      "Remove response, or give the field a type of that model",
    );
  }
  const [outer] = rules;
  if (outer?.isForFields && outer !== rule && (collideOneInput(outer, rule) || overrulesScope(outer, rule)))
    throw mistake(
      whereIn(info),
      "it has a rule in fields, and its resolver is wrapped too",
      "Remove the wrapper",
    );
  rules.push(rule);
}

/** Hiding the result is refusal enough only where giving records of the rule's model is all that the field does. */
function onlyGivesRecords(rule: Rule, field: AnyField, info: GraphQLResolveInfo): boolean {
  const isQuery = info.path.prev !== undefined || info.operation.operation === OperationTypeNode.QUERY;
  return isQuery && rule.response === undefined && !isLeafType(getNamedType(field.type));
}

/** Admits a call and runs the resolver. */
function run(rule: Rule, field: AnyField, resolver: Inner, given: Call): Eventually<unknown> {
  const [parent, sent, context, info] = given;
  let respondent: Respondent | undefined;
  let hasReturned = false;
  const respondAs = (actor: ActorInput): void => {
    if (hasReturned)
      throw mistake(whereIn(info), "respondAs came too late", "Call it before the resolver returns");
    respondent = { actor: unlessError(actor) };
  };
  return after(admit(rule, field, !onlyGivesRecords(rule, field, info), given), ({ args, ...admitted }) =>
    after(adopt(resolver(parent, args, context, info, { ...admitted, sent, respondAs })), (result) => {
      hasReturned = true;
      noteRespondent(info, respondent);
      return result;
    }),
  );
}

/** The events of a `subscribe` that was wrapped alone. What its field's `resolve` returns is out of reach. */
function eventsWithoutResolve(rule: Rule, field: AnyField, stream: unknown, given: Call): unknown {
  const { resolve = defaultFieldResolver } = field;
  // A `resolve` with a wrapper of its own reads the result, and the checks of `subscribe` still apply.
  const admitted: Resolver = (...call) => after(admit(rule, field, true, call), () => resolve(...call));
  if (rulesOn(resolve).length > 0) return resolveEvents(stream, admitted, given);
  if (resolve !== defaultFieldResolver) {
    throw mistake(
      whereIn(given[3]),
      "its subscribe is wrapped, but its resolve is not",
      "Wrap both: guard(Model, options, { subscribe, resolve })",
    );
  }
  return resolveEvents(stream, wrap(rule, resolve), given, (event) => ({
    [field.name]: (_args: unknown, _context: unknown, info: GraphQLResolveInfo) => event.replay(info),
  }));
}

/** `resolveEvent` is given where `resolver` is known to be a `subscribe`. */
export function wrap(rule: Rule, resolver: Inner, resolveEvent?: Resolver): Resolver {
  const rules = [rule, ...rulesOn(resolver)];
  const checkedFields = new WeakSet<AnyField>();

  /** With no guarded schema to judge the result, the wrapper does. */
  function respondAlone(field: AnyField, result: unknown, given: Call): unknown {
    const info = given[3];
    if (resolveEvent) return resolveEvents(result, resolveEvent, given);
    const isSubscription = !info.path.prev && info.operation.operation === OperationTypeNode.SUBSCRIPTION;
    if (isSubscription && isAsyncIterable(result) && rulesOn(field.resolve) !== rules)
      return eventsWithoutResolve(rule, field, result, given);
    return (
      ownJsonIn(rule, result, given) ??
      respond(rule, resultShapeOf(whereIn(info), field, true), result, given)
    );
  }

  function wrapper(this: unknown, ...given: Call): unknown {
    const [parent, , , info] = given;
    if (parent instanceof ResolvedEvent) return parent.replay(info);
    const field = fieldOf(rule, info);
    const schemaCall = schemaCallAt(info);
    if (schemaCall) join(schemaCall, rule, info);
    if (!checkedFields.has(field)) checkFirstCall(rule, field, info, !schemaCall);
    checkedFields.add(field);

    const result = refusingInput(() => run(rule, field, resolver.bind(this), given));
    if (schemaCall) return result;
    const response = after(result, (value) => respondAlone(field, value, given));
    return keptPrivate(response, info);
  }
  return withRules(wrapper, rules);
}

export function wrapResolvers(rule: Rule, resolvers: Resolvers): Resolvers {
  if (typeof resolvers === "function") return wrap(rule, resolvers);
  const resolve = wrap(rule, resolvers.resolve ?? defaultFieldResolver);
  return { subscribe: wrap(rule, resolvers.subscribe, resolve), resolve };
}

/** A rule as users hold it. It is a function, so that it fails where it is taken for a resolver. */
export function fieldRule(rule: Rule): unknown {
  const refuse = (): never => {
    throw mistake(`guard(${rule.definition.name})`, ...NO_RESOLVER);
  };
  return withRules(refuse, [rule]);
}

export const NO_RESOLVER = [
  "it has no resolver",
  "Give it one last, or give the rule to guard.schema in fields",
] as const;
