import { type GraphQLObjectType, type GraphQLSchema, isIntrospectionType, isObjectType } from "graphql";
import {
  checkOptionNames,
  type Definition,
  definitionOf,
  isObject,
  type ReportAt,
  suggest,
} from "../../../src/adapter/index.js";
import type { SchemaOptions } from "../types.js";

/** A schema, and what the options of `guard.schema` say of it. */
export interface Survey {
  readonly schema: GraphQLSchema;
  /** All but those of introspection. */
  readonly objectTypes: readonly GraphQLObjectType[];
  readonly roots: ReadonlySet<GraphQLObjectType>;
  readonly models: ReadonlyMap<GraphQLObjectType, Definition>;
  /** Names of types, and of fields as `Type.field`. */
  readonly open: ReadonlySet<string>;
  readonly deniesWithError: boolean;
  readonly reportAt: ReportAt;
}

export function isOpenField({ open }: Survey, type: GraphQLObjectType, field: string): boolean {
  return open.has(type.name) || open.has(`${type.name}.${field}`);
}

export function surveyOf(schema: GraphQLSchema, options: SchemaOptions, reportAt: ReportAt): Survey {
  const report = reportAt("guard.schema()");
  const { types, open = [], denied = "null" } = options;
  checkOptionNames(options, ["types", "open", "denied"], report);
  if (denied !== "null" && denied !== "error") report("denied is not valid", 'Make it "null" or "error"');
  const hasTypes = isObject(types) && !Array.isArray(types);
  if (!hasTypes) report("types is not valid", "Give it the model of each type, such as { User, Post }");
  const hasOpen = Array.isArray(open) && open.every((name) => typeof name === "string");
  if (!hasOpen)
    report("open is not valid", 'Make it a list of names, such as ["PageInfo", "Mutation.login"]');

  const objectTypes = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .filter((type) => !isIntrospectionType(type as never));
  const roots = new Set(
    [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].filter(isObjectType),
  );
  const typeNamed = (name: string, option: string): GraphQLObjectType | undefined => {
    const type = objectTypes.find((each) => each.name === name);
    if (type) return type;
    const names = objectTypes.map((each) => each.name);
    reportAt(name)(`it is in ${option}, but is no object type of the schema`, suggest(name, names));
    return undefined;
  };

  const opened = new Set<string>(hasOpen ? open : []);
  for (const entry of opened) {
    const [name, ...rest] = entry.split(".");
    const fields = Object.keys(typeNamed(name!, "open")?.getFields() ?? {});
    if (rest.length > 0 && fields.length > 0 && !fields.includes(rest.join(".")))
      reportAt(entry)(`it is in open, but is no field of ${name}`, suggest(rest.join("."), fields));
  }

  const models = new Map<GraphQLObjectType, Definition>();
  for (const [name, model] of Object.entries(hasTypes ? types : {})) {
    const type = typeNamed(name, "types");
    const definition = definitionOf(model);
    if (!definition) reportAt(name)("its entry in types is not a model", "Give it one");
    if (opened.has(name)) reportAt(name)("it is both in types and in open", "Remove it from one of them");
    if (type && roots.has(type)) reportAt(name)("a root type holds no record", "Remove it from types");
    else if (type && definition) models.set(type, definition);
  }
  return { schema, objectTypes, roots, models, open: opened, deniesWithError: denied === "error", reportAt };
}
