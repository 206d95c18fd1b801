// Pieces of code that reads and creates share.
import type { Field } from "../../definition/field.js";
import { spendItems } from "../../support/limits.js";
import { type Program, quote } from "./program.js";

/** A test that `value` is already in its scalar's own form, so that conversion would give it back as it is. */
export function isConverted(program: Program, { kind, options }: Field, value: string): string {
  switch (kind.name) {
    case "string":
    case "boolean":
      return `typeof ${value} === ${quote(kind.name)}`;
    case "number":
      return `Number.isFinite(${value})`;
    case "choice": {
      const values = options.values as readonly unknown[];
      if (values.length > 8) return `${program.refer(new Set(values))}.has(${value})`;
      return `(${values.map((each) => `${value} === ${program.refer(each)}`).join(" || ")})`;
    }
    default:
      return "false";
  }
}

/** Statements that put an object of the defined `values` into `target`. A literal is much faster, where it fits. */
export function buildObject(
  target: string,
  keys: readonly string[],
  values: readonly string[],
  isWhole: string,
): string {
  const literal = keys.map((key, at) => `${quote(key)}: ${values[at]}`).join(", ");
  const oneByOne = keys.map(
    (key, at) => `if (${values[at]} !== undefined) ${target}[${quote(key)}] = ${values[at]};`,
  );
  return `if (${isWhole}) ${target} = { ${literal} };
    else { ${target} = {}; ${oneByOne.join("\n")} }`;
}

/** How many steps below a field its deepest container or list is. Trees are left to the shared routines. */
export function nestingBelow({ parts }: Field): number {
  return Math.max(
    0,
    ...parts.filter((part) => part.kind.partsAre && !part.isInTree).map((part) => 1 + nestingBelow(part)),
  );
}

/** Statements that replace the list in `value` by a new one. `step` gives those that replace one item. */
export function mapItems(
  program: Program,
  value: string,
  step: (item: string, index: string) => string,
): string {
  const [items, index, item] = [
    program.variable("items"),
    program.variable("index"),
    program.variable("value"),
  ];
  return `${program.refer(spendItems)}(run, ${value}.length);
    const ${items} = new Array(${value}.length);
    for (let ${index} = 0; ${index} < ${items}.length; ${index}++) {
      let ${item} = ${value}[${index}];
      ${step(item, index)}
      ${items}[${index}] = ${item};
    }
    ${value} = ${items};`;
}
