// Serves a field down to its containers and records. The core does each step; only the descent is the query's.
import { isAbstractType } from "graphql";
import {
  type Access,
  after,
  type Eventually,
  type Fields,
  type Place,
} from "../../../../src/adapter/index.js";
import { delegatedMistake } from "../../delegation.js";
import { unlessError } from "../../errors.js";
import { mapItems } from "../../results.js";
import type { FieldWithBlueprint } from "../description.js";
import type { FieldCall } from "./call.js";
import { asArray } from "./lists.js";
import { chooseType, enterRecord } from "./objects.js";
import { GuardedParent } from "./parent.js";

type Key = string | number;

export function readParts(
  call: FieldCall,
  described: FieldWithBlueprint,
  result: unknown,
): Eventually<unknown> {
  const { partTypes, namedType, isPositional, where, blueprint } = described;
  const { reader } = call;

  function readObject(access: Access, holder: Fields, parent: Place, key: Key): Eventually<unknown> {
    const types = partTypes.get(access.field)!;
    if (types.length === 0) return undefined;
    // The blueprint tells which type it is, unless several could show it.
    const abstract = types.length > 1 && isAbstractType(namedType) ? namedType : undefined;
    return after(chooseType(call, types, abstract, holder), (type) => {
      if (access.field.kind.name === "ref") return enterRecord(call, type, holder, parent, key);
      const place = reader.fields.enterStructure(access.field, holder, parent, key);
      return new GuardedParent(type, reader, holder, call.isDelegated(holder), access, place);
    });
  }

  function readInside(access: Access, value: Fields, parent: Place, key: Key): Eventually<unknown> {
    if (Array.isArray(value)) {
      const place = reader.fields.enterStructure(access.field, value, parent, key);
      const readItem = (item: unknown, index: number): Eventually<unknown> => {
        reader.fields.countItems(1);
        return read(access.parts[0]!, item, place, index);
      };
      return mapItems(value, readItem, isPositional);
    }
    if (access.field.kind.name !== "poly") return readObject(access, value, parent, key);
    if (call.isDelegated(value)) throw delegatedMistake(where);
    const variant = reader.fields.variantIn(access, value);
    return variant && read(variant, value, parent, key);
  }

  function read(access: Access, stored: unknown, parent: Place, key: Key): Eventually<unknown> {
    if (!access.visible) return undefined;
    if (access.field.get && [stored].flat(Infinity).some((each) => call.isDelegated(each)))
      throw delegatedMistake(where);
    const opened = after(asArray(access.field, stored), (given) =>
      reader.fields.open(access, given, parent, key),
    );
    return after(opened, (value) =>
      value == null ? value : readInside(access, unlessError(value) as Fields, parent, key),
    );
  }

  // A wrapper on the field may have brought a scope of its own, whose read has not begun.
  return after(reader.start(call.parent.$type.definition!), () =>
    reader.fields.withinLimits(() => read(call.access!, result, call.parent.$place, blueprint.name)),
  );
}
