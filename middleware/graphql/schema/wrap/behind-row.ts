import { type Fields, isPlainObject } from "../../../../src/adapter/index.js";
import type { FieldCall } from "./call.js";

/** Whether an instance has nothing but a method under a name, or nothing at all. No getter runs. */
function lacksProperty(instance: object, name: string): boolean {
  if (!(name in instance)) return true;
  for (let owner: object | null = instance; owner; owner = Reflect.getPrototypeOf(owner)) {
    const property = Reflect.getOwnPropertyDescriptor(owner, name);
    if (property) return typeof property.value === "function";
  }
  return false;
}

/** Whether an ORM's row keeps the field's value where a default resolver would miss it, as Sequelize does an alias. */
export function isBehindRow(call: FieldCall): boolean {
  const { blueprint } = call.described;
  const row = call.parent.$holder as Fields;
  if (!blueprint || isPlainObject(call.parent.$holder) || !lacksProperty(row, blueprint.name)) return false;
  return call.storedValue() !== row[blueprint.name];
}
