// The paths of a Mongoose schema, as the walk over a row condition sees them. They read as a document's do.
import {
  type Fields,
  isPlainObject,
  type List,
  type Part,
  type RowPlace,
  rowPlace,
  suggest,
  Untranslatable,
} from "../../src/adapter/index.js";
import { innerTypeOf, type Schema, type SchemaType, storedKeyOf, typeAt } from "./host.js";
import { mixedScalars, mongoLogic, type Spot, typedScalar } from "./scalars.js";

const { all, any } = mongoLogic;

type Place = RowPlace<Fields>;

/** What is the same for all of one model. */
export interface Host {
  /** Keeps `sanitizeFilter` from taking operators for a value. */
  readonly trusted: (operators: Fields) => Fields;
  readonly castId: (text: unknown) => unknown;
  readonly isCollated: boolean;
}

/** A dotted path from the document down, or inside `$elemMatch` from the item down. */
interface Location {
  readonly host: Host;
  readonly path: string;
  /** Where the record that holds it is there, so that a key that it lacks is missing from it. */
  readonly isHeld: Part<Fields>;
}

const not = (part: Part<Fields>): Part<Fields> => (typeof part === "boolean" ? !part : { $nor: [part] });

function spotAt({ host, path }: Pick<Location, "host" | "path">): Spot {
  return { filter: (operators) => ({ [path]: host.trusted(operators) }), isCollated: host.isCollated };
}

function below({ host, path }: Location, key: string, isHeld: Part<Fields>): Location {
  if (/^\$|[.\0]/.test(key)) throw new Untranslatable(`has the key "${key}", which a filter cannot name`);
  return { host, path: path === "" ? key : `${path}.${key}`, isHeld };
}

function isAbsent(location: Location): Part<Fields> {
  return all([location.isHeld, spotAt(location).filter({ $exists: false })]);
}

/** A test of `$type` also passes for a list with such an item. */
function isOfType(location: Location, type: string, mayBeList: boolean): Part<Fields> {
  const { filter } = spotAt(location);
  return all([filter({ $type: type }), !mayBeList || not(filter({ $type: "array" }))]);
}

/** The tests for null. `initial` is what a document makes of a key that it lacks. */
function nullTests(
  location: Location,
  initial: unknown,
  mayBeList: boolean,
): Pick<Place, "isNull" | "isMissing" | "hasValue"> {
  const isNull = isOfType(location, "null", mayBeList);
  return {
    isNull: () => any([isNull, initial === null && isAbsent(location)]),
    isMissing: () => initial === undefined && isAbsent(location),
    hasValue: () =>
      any([
        all([spotAt(location).filter({ $exists: true }), not(isNull)]),
        initial != null && isAbsent(location),
      ]),
  };
}

/** Lists whose items are records. `isEmpty` is where one that is not stored reads as `[]`. */
function recordList(location: Location, item: Place, isEmpty: Part<Fields>): List<Fields> {
  const { filter } = spotAt(location);
  const some = (passes: Part<Fields>): Part<Fields> =>
    passes !== false && filter({ $elemMatch: passes === true ? { $type: "object" } : passes });
  return {
    some: (test) => some(test(item)),
    every: (test) => any([isEmpty, all([filter({ $type: "array" }), not(some(not(test(item))))])]),
  };
}

function mixedPlace(location: Location, initial?: unknown): Place {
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
    host.castId,
  );
  const isHeld = any([isRecord, isPlainObject(initial) && isAbsent(location)]);
  return {
    ...nullTests(location, initial, true),
    scalars: mixedScalars(spot, host.castId),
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

function scalarListPlace(location: Location, item: SchemaType, initial: unknown): Place {
  const spot = spotAt(location);
  const refuse = (): never => {
    throw new Untranslatable(
      "is not a list of records",
      "Use has for a list of scalars, or give its native form in the option relations",
    );
  };
  const defaults = Array.isArray(initial) ? initial : [];
  // MongoDB puts operators to each item of a list by itself.
  const scalars = [typedScalar(spot, item, isAbsent(location), defaults)];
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
            not(hasOne),
          ]),
      },
    },
  };
}

/** What a document makes of a key that it lacks. A function's result is known only if it is an empty structure. */
function initialOf(type: SchemaType): unknown {
  const isList = type.instance === "Array";
  const given = isList
    ? Object.hasOwn(type.options, "default")
      ? type.options.default
      : []
    : type.defaultValue;
  if (typeof given !== "function" || !(isList || type.schema || type.instance === "Mixed")) return given;
  try {
    const made: unknown = given();
    return (Array.isArray(made) || isPlainObject(made)) && Object.keys(made).length === 0 ? made : given;
  } catch {
    return given;
  }
}

function typedPlace(location: Location, type: SchemaType): Place {
  if (type.getters.length > 0)
    throw new Untranslatable("has a getter, so a document shows another value than is stored");
  const [inner, initial] = [innerTypeOf(type), initialOf(type)];
  const isScalarList = type.instance === "Array" && !type.schema && !!inner && inner.instance !== "Mixed";
  if (isScalarList) return scalarListPlace(location, inner, initial);
  const isStructure = !!type.schema || ["Array", "Mixed", "Map"].includes(type.instance);
  if (isStructure && typeof initial === "object" && Object.keys(initial ?? {}).length > 0)
    throw new Untranslatable("has a default that is not empty, which MongoDB does not know");
  if (type.instance === "Array" && type.schema) {
    const item = documentPlace(location.host, type.schema);
    return {
      ...nullTests(location, initial, true),
      scalars: [],
      list: recordList(location, item, Array.isArray(initial) && isAbsent(location)),
    };
  }
  if (type.instance === "Array" || type.instance === "Mixed") return mixedPlace(location, initial);

  const place = nullTests(location, initial, false);
  if (!isStructure) {
    return {
      ...place,
      get scalars() {
        return [typedScalar(spotAt(location), type, isAbsent(location), [initial])];
      },
    };
  }
  const isHeld = any([isOfType(location, "object", false), isPlainObject(initial) && isAbsent(location)]);
  const inside = type.schema
    ? keysOf(type.schema, "", location, isHeld)
    : (key: string): Place => typedPlace(below(location, key, isHeld), inner!);
  return {
    ...place,
    scalars: [],
    record: {
      exists: () => isHeld,
      idKey: type.schema && idKeyOf(type.schema),
      inside: (key, _blueprint, test) => test(inside(key)),
    },
  };
}

/** A document has an object at a nested path, unless null is stored there. It counts as missing while it is hollow. */
function nestedPlace(schema: Schema, prefix: string, location: Location): Place {
  const isNull = isOfType(location, "null", false);
  const isHeld = all([location.isHeld, not(isNull)]);
  const inside = keysOf(schema, `${prefix}.`, location, isHeld);
  const keys = Object.keys({ ...schema.paths, ...schema.nested }).flatMap((path) => {
    const key = path.slice(prefix.length + 1);
    return path.startsWith(`${prefix}.`) && !key.includes(".") ? [key] : [];
  });
  const isHollow = (): Part<Fields> => all([isHeld, ...keys.map((key) => inside(key).isMissing())]);
  return {
    isNull: () => isNull,
    isMissing: isHollow,
    hasValue: () => all([isHeld, not(isHollow())]),
    scalars: [],
    record: {
      exists: () => isHeld,
      idKey: keys.find((key) => key === "id" || key === "_id"),
      inside: (key, _blueprint, test) => test(inside(key)),
    },
  };
}

/** Finds the place of a key of the record at `holder`. `prefix` is that record's path in `schema`. */
function keysOf(
  schema: Schema,
  prefix: string,
  holder: Location,
  isHeld: Part<Fields>,
): (key: string) => Place {
  return (name) => {
    const path = storedKeyOf(schema, prefix + name);
    if (!path.startsWith(prefix))
      throw new Untranslatable(`names "${name}", an alias that leads elsewhere`, "Use the stored path");
    const location = path
      .slice(prefix.length)
      .split(".")
      .reduce((above, key) => below(above, key, isHeld), holder);
    const type = typeAt(schema, path);
    if (type) return typedPlace(location, type);
    if (Object.hasOwn(schema.nested, path)) return nestedPlace(schema, path, location);
    // Under `strictQuery`, Mongoose would drop it from the filter.
    throw new Untranslatable(
      `leads nowhere: the schema does not store "${path}"`,
      suggest(path, Object.keys(schema.paths)),
    );
  };
}

function idKeyOf(schema: Schema): string | undefined {
  return ["id", "_id"].find((key) => typeAt(schema, key));
}

export function documentPlace(host: Host, schema: Schema): Place {
  const inside = keysOf(schema, "", { host, path: "", isHeld: true }, true);
  return rowPlace((key, _blueprint, test) => test(inside(key)), idKeyOf(schema));
}
