// A decimal is text. A `Float` or an `Int` would round it without a word.
import type { GraphQLNamedType } from "graphql";
import { convertSent, type Field, type Report } from "../../src/adapter/index.js";
import { innermostOf } from "./blueprints.js";

export function isNumberType({ name }: GraphQLNamedType): boolean {
  return name === "Float" || name === "Int";
}

export function checkDecimalType(blueprint: Field, type: GraphQLNamedType, report: Report): void {
  if (innermostOf(blueprint).kind.name === "decimal" && isNumberType(type))
    report(`it is a decimal, which its type ${type.name} cannot always hold`, "Make it a String");
}

/** Whether a decimal has the same value after it has been a number. */
export function survivesAsNumber(decimal: Field, text: string): boolean {
  const [exact, rounded] = [text, String(Number(text))].map((each) => {
    const { value } = convertSent(decimal, each);
    return value && decimal.kind.identityOf!(value as never);
  });
  return exact === rounded;
}
