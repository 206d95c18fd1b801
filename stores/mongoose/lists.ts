// The lists of a Mongoose schema.
import { type Fields, type List, type Part, Untranslatable } from "../../src/adapter/index.js";
import type { SchemaType } from "./host.js";
import { isAbsent, type Location, not, nullTests, type Place, spotAt } from "./locations.js";
import { mongoLogic, typedScalar } from "./scalars.js";

const { all, any } = mongoLogic;

/** Lists whose items are records. `isEmpty` is where one that is not stored reads as `[]`. */
export function recordList(location: Location, item: Place, isEmpty: Part<Fields>): List<Fields> {
  const { filter } = spotAt(location);
  const some = (passes: Part<Fields>): Part<Fields> =>
    passes !== false && filter({ $elemMatch: passes === true ? { $type: "object" } : passes });
  return {
    some: (test) => some(test(item)),
    every: (test) => any([isEmpty, all([filter({ $type: "array" }), not(some(not(test(item))))])]),
  };
}

export function scalarListPlace(location: Location, item: SchemaType, initial: unknown): Place {
  const spot = spotAt(location);
  const refuse = (): never => {
    throw new Untranslatable(
      "is not a list of records",
      "Use has for a list of scalars, or give its native form in the option relations",
    );
  };
  const defaults = Array.isArray(initial) ? initial : [];
  // MongoDB puts operators to each item of a list by itself.
  const scalars = [typedScalar({ ...spot, isList: true }, item, isAbsent(location), defaults)];
  return {
    ...nullTests(location, initial, true),
    scalars: [],
    list: {
      some: refuse,
      every: refuse,
      ofScalars: {
        item: { isNull: () => false, isMissing: () => false, hasValue: () => true, scalars },
        without: (hasOne) =>
          all([
            any([spot.filter({ $type: "array" }), Array.isArray(initial) && isAbsent(location)]),
            // A document would cast an item that is stored as text.
            item.instance === "String" || not(spot.filter({ $elemMatch: { $type: "string" } })),
            not(hasOne),
          ]),
      },
    },
  };
}
