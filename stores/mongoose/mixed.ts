// What is inside a `Mixed` path, of which a schema says nothing.
import { type Fields, isPlainObject, type Part, rowPlace } from "../../src/adapter/index.js";
import { recordList } from "./lists.js";
import { below, isAbsent, isOfType, type Location, not, nullTests, type Place, spotAt } from "./locations.js";
import { mixedScalars, mongoLogic } from "./scalars.js";

const { all, any } = mongoLogic;

export function mixedPlace(location: Location, initial?: unknown): Place {
  const { host } = location;
  const spot = spotAt(location);
  const isRecord = isOfType(location, "object", true);
  const isEmptyList = Array.isArray(initial) && isAbsent(location);
  const records = recordList(
    location,
    rowPlace((key, _blueprint, test) => test(mixedPlace(below({ host, path: "", isHeld: true }, key, true)))),
    isEmptyList,
  );
  /** The list has no item but null and those of these types. */
  const holdsOnly = (types: readonly string[]): Part<Fields> =>
    not(spot.filter({ $elemMatch: { $not: { $type: ["null", ...types] } } }));
  const items = mixedScalars(
    { ...spot, filter: (operators) => spot.filter({ $elemMatch: operators }) },
    host,
  );
  const isHeld = any([isRecord, isPlainObject(initial) && isAbsent(location)]);
  return {
    ...nullTests(location, initial, true),
    scalars: mixedScalars(spot, host),
    record: {
      idKey: "id",
      exists: () => isHeld,
      // Without the guard, a path would lead into each item of a list.
      inside: (key, _blueprint, test) => all([isHeld, test(mixedPlace(below(location, key, true)))]),
    },
    list: {
      some: (test) => all([spot.filter({ $type: "array" }), records.some(test)]),
      every: (test) => all([records.every(test), holdsOnly(["object"])]),
      ofScalars: {
        item: { isNull: () => false, isMissing: () => false, hasValue: () => true, scalars: items },
        without: (hasOne) =>
          any([
            isEmptyList,
            all([
              spot.filter({ $type: "array" }),
              holdsOnly(["string", "number", "bool", "date", "objectId"]),
              not(hasOne),
            ]),
          ]),
      },
    },
  };
}
