import { type GraphQLObjectType, type GraphQLSchema, isIntrospectionType, isObjectType } from "graphql";
import {
  checkOptionNames,
  type Definition,
  definitionOf,
  isObject,
  type ReportAt,
  suggest,
} from "../../../../src/adapter/index.js";
import type { SchemaOptions } from "../../types.js";
import { rulesOn } from "../../wrapper/marks.js";
import type { Rule } from "../../wrapper/rule.js";
import type { SchemaSettings } from "../description.js";

const OPTIONS = ["types", "open", "denied", "fields", "positional", "strict"];

export function schemaSettingsOf(
  schema: GraphQLSchema,
  options: SchemaOptions,
  reportAt: ReportAt,
): SchemaSettings {
  const report = reportAt("guard.schema()");
  const { types, denied = "null", fields = {}, strict: isStrict = false } = options;
  const objectTypes = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .filter((type) => !isIntrospectionType(type as never));
  const roots = new Set(
    [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].filter(isObjectType),
  );

  function entriesIn(option: string, given: unknown, example: string): [string, unknown][] {
    if (isObject(given) && !Array.isArray(given)) return Object.entries(given);
    report(`${option} is not valid`, example);
    return [];
  }

  function namesIn(option: "open" | "positional", example: string): Set<string> {
    const given: unknown = options[option] ?? [];
    if (Array.isArray(given) && given.every((name) => typeof name === "string")) return new Set(given);
    report(`${option} is not valid`, `Make it a list of names, such as ${example}`);
    return new Set();
  }

  function typeNamed(option: string, name: string): GraphQLObjectType | undefined {
    const type = objectTypes.find((each) => each.name === name);
    const names = objectTypes.map((each) => each.name);
    if (!type)
      reportAt(name)(`it is in ${option}, but is no object type of the schema`, suggest(name, names));
    return type;
  }

  function checkFieldName(option: string, entry: string): void {
    const [name, ...rest] = entry.split(".");
    const known = Object.keys(typeNamed(option, name!)?.getFields() ?? {});
    if (known.length > 0 && !known.includes(rest.join(".")))
      reportAt(entry)(`it is in ${option}, but is no field of ${name}`, suggest(rest.join("."), known));
  }

  checkOptionNames(options, OPTIONS, report);
  if (denied !== "null" && denied !== "error") report("denied is not valid", 'Make it "null" or "error"');
  if (typeof isStrict !== "boolean") report("strict is not valid", "Make it true or false");
  const typeEntries = entriesIn("types", types, "Give it the model of each type, such as { User, Post }");
  const open = namesIn("open", '["PageInfo", "Mutation.login"]');
  for (const entry of open) (entry.includes(".") ? checkFieldName : typeNamed)("open", entry);
  const positional = namesIn("positional", '["Query.usersByIds"]');
  for (const entry of positional) checkFieldName("positional", entry);

  const fieldRules = new Map<string, Rule>();
  for (const [entry, given] of entriesIn(
    "fields",
    fields,
    'Give it rules, such as { "Mutation.add": rule }',
  )) {
    checkFieldName("fields", entry);
    const [rule] = rulesOn(given);
    if (rule?.isForFields) fieldRules.set(entry, rule);
    else
      reportAt(entry)("its entry in fields is not a rule", "Give it guard(Model, options), with no resolver");
  }

  const models = new Map<GraphQLObjectType, Definition>();
  for (const [name, model] of typeEntries) {
    const type = typeNamed("types", name);
    const definition = definitionOf(model);
    if (!definition) reportAt(name)("its entry in types is not a model", "Give it one");
    if (open.has(name)) reportAt(name)("it is both in types and in open", "Remove it from one of them");
    if (type && roots.has(type)) reportAt(name)("a root type holds no record", "Remove it from types");
    else if (type && definition) models.set(type, definition);
  }
  const deniesWithError = denied === "error";
  return { schema, objectTypes, roots, models, open, positional, fieldRules, deniesWithError, isStrict };
}
