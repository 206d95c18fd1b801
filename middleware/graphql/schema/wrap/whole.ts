// Serves a field whose value the core reads whole: a scalar, or a structure behind a scalar or an open type.
import { isEnumType } from "graphql";
import { after, convertSent, type Eventually, type Field, isScalar } from "../../../../src/adapter/index.js";
import { innermostOf } from "../../blueprints.js";
import { isNumberType, survivesAsNumber } from "../../decimals.js";
import { delegatedMistake, holdsAlias } from "../../delegation.js";
import { mistake } from "../../errors.js";
import type { FieldWithBlueprint } from "../description.js";
import type { FieldCall } from "./call.js";
import { arrived } from "./lists.js";
import { isMadeText } from "./made-text.js";
import { enterObjects } from "./objects.js";

/** A value that was read, in the form that its type serializes. */
function inFormOf(described: FieldWithBlueprint, blueprint: Field, value: unknown): unknown {
  const { namedType: type, where } = described;
  const { name } = blueprint.kind;
  if (name === "collection" && Array.isArray(value))
    return value.map((item) => inFormOf(described, blueprint.parts[0]!, item));
  if (
    name === "decimal" &&
    typeof value === "string" &&
    isNumberType(type) &&
    !survivesAsNumber(blueprint, value)
  )
    throw mistake(where, `its type ${type.name} would round the decimal`, "Make it a String");
  // These two would serialize a Date as its milliseconds.
  if (name === "date" && value instanceof Date && (type.name === "String" || type.name === "ID"))
    return value.toISOString();
  if (name !== "choice" || value == null || !isEnumType(type)) return value;
  // A choice takes FREE for "free" on the way in, so "free" is FREE on the way out.
  const values = type.getValues().map((member): unknown => member.value);
  return values.includes(value)
    ? value
    : (values.findLast((each) => convertSent(blueprint, each).value === value) ?? value);
}

/** Whether reading a value looks at keys of its own choosing, which the client need not have asked for. */
function judgesByKey({ blueprint, modelsBehind }: FieldWithBlueprint): boolean {
  const inner = innermostOf(blueprint);
  return modelsBehind.size > 0 || !(inner.kind.name === "json" || isScalar(inner));
}

/** `isResolved` tells that the value is a resolver's result. */
export function readWhole(
  call: FieldCall,
  described: FieldWithBlueprint,
  result: unknown,
  isResolved: boolean,
): Eventually<unknown> {
  const { blueprint, isLeaf, where } = described;
  const { parent, reader } = call;
  const read = (value: unknown): Eventually<unknown> =>
    after(isResolved && isMadeText(call, result, value), (isMade) => {
      if (isMade) return value;
      // A read makes a copy, in which the client's aliases would pass for the names of fields.
      const isDelegated = !isLeaf && [value].flat(Infinity).some((each) => call.isDelegated(each));
      if (isDelegated && (judgesByKey(described) || holdsAlias(value, call.info)))
        throw delegatedMistake(where);
      return after(reader.fields.read(call.access!, value, parent.$place), (shown) =>
        isLeaf ? inFormOf(described, blueprint, shown) : enterObjects(call, shown),
      );
    });
  // A wrapper on the field may have brought a scope of its own, whose read has not begun.
  return after(reader.start(parent.$type.definition!), () =>
    isScalar(blueprint)
      ? read(result)
      : reader.fields.withinLimits(() => after(arrived(blueprint, result), read)),
  );
}
