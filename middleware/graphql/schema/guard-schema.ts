import { type GraphQLSchema, isSchema } from "graphql";
import { checked } from "../../../src/adapter/index.js";
import { mistake } from "../errors.js";
import type { Settings } from "../settings.js";
import type { SchemaOptions } from "../types.js";
import { withWarnings } from "../warnings.js";
import { checkSchema } from "./check/check.js";
import { checkGaps } from "./check/gaps.js";
import { describeSchema } from "./describe/describe.js";
import { schemaSettingsOf } from "./describe/options.js";
import { wrapSchema } from "./wrap/wrap.js";

const guardedSchemas = /* @__PURE__ */ new WeakSet<GraphQLSchema>();

/** Three steps: describe the schema, check the description, and wrap each resolver as it says. */
export function guardSchema(
  settings: Settings,
  schema: GraphQLSchema,
  options: SchemaOptions,
): GraphQLSchema {
  if (!isSchema(schema)) throw mistake("guard.schema()", "it is not given a schema", "Give it one first");
  if (guardedSchemas.has(schema))
    throw mistake("guard.schema()", "the schema is guarded already", "Guard it once, with all its types");

  const description = checked((reportAt) => {
    const described = describeSchema(schemaSettingsOf(schema, { ...options }, reportAt), reportAt);
    checkSchema(described, reportAt);
    if (described.isStrict) checkGaps(described, reportAt);
    return described;
  });
  if (!description.isStrict) withWarnings((warnAt) => checkGaps(description, warnAt));

  const guarded = wrapSchema(settings, description);
  guardedSchemas.add(guarded);
  return guarded;
}
