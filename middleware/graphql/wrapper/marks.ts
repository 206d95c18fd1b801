// What a wrapper and a guarded schema know of each other: a rule at start-up, and a call when a field runs.
import type { GraphQLResolveInfo } from "graphql";
import type { Definition } from "../../../src/adapter/index.js";
import type { Rule } from "./rule.js";

const RULES = /* @__PURE__ */ Symbol("fieldgate.rules");
const SCHEMA_CALL = /* @__PURE__ */ Symbol("fieldgate.schemaCall");

/** The rules are inherited, since `makeExecutableSchema` binds each resolver, and that drops its own properties. */
export function withRules<Wrapper extends object>(wrapper: Wrapper, rules: readonly Rule[]): Wrapper {
  return Object.setPrototypeOf(wrapper, Object.create(Function.prototype, { [RULES]: { value: rules } }));
}

/** The rules of the wrappers around a resolver, from the outside in. */
export function rulesOn(resolver: unknown): readonly Rule[] {
  return (resolver as { [RULES]?: readonly Rule[] } | undefined)?.[RULES] ?? [];
}

/** One call of a resolver by a guarded schema, which will judge the result. */
export interface SchemaCall {
  /** The models that will judge it. Undefined where it is the wrapper's own, as under a JSON scalar. */
  readonly models: ReadonlySet<Definition> | undefined;
  /** Each wrapper that the call passes through adds its rule, also one that another function hides. */
  readonly rules: Rule[];
  /** The resolver's parent is another schema's answer, whether or not it has been marked. */
  readonly isParentDelegated: boolean;
}

/** graphql makes `info.path` anew for each call, and it survives a middleware that copies `info`. */
type NotedPath = GraphQLResolveInfo["path"] & { [SCHEMA_CALL]?: SchemaCall };

export function noteSchemaCall(info: GraphQLResolveInfo, call: SchemaCall): SchemaCall {
  return ((info.path as NotedPath)[SCHEMA_CALL] = call);
}

export function schemaCallAt(info: GraphQLResolveInfo): SchemaCall | undefined {
  return (info.path as NotedPath)[SCHEMA_CALL];
}
