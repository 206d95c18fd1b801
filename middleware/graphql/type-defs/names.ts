import type { Field } from "../../../src/adapter/index.js";
import { spelledOut } from "../spelling.js";

/** `home_address` as `HomeAddress`. */
export function pascal(name: string): string {
  return name.replace(/(?:^|[^A-Za-z\d]+)([A-Za-z\d]?)/g, (_, first: string) => first.toUpperCase());
}

/** The name of a field's type, such as `UserAddress` in `User`. An item goes by the name of its list. */
export function typeNameOf(field: Field, recordName: string): string {
  if (!field.parent) return recordName;
  return typeNameOf(field.parent, recordName) + (field.position === "item" ? "" : pascal(spelledOut(field)));
}
