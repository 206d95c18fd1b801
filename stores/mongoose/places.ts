// The paths of a Mongoose schema, as the walk over a row condition sees them. They read as a document's do.
import {
  type Fields,
  isPlainObject,
  type Part,
  rowPlace,
  suggest,
  Untranslatable,
} from "../../src/adapter/index.js";
import { innerTypeOf, type Schema, type SchemaType, storedKeyOf, typeAt } from "./host.js";
import { recordList, scalarListPlace } from "./lists.js";
import {
  below,
  type Host,
  isAbsent,
  isOfType,
  type Location,
  not,
  nullTests,
  type Place,
  spotAt,
} from "./locations.js";
import { mixedPlace } from "./mixed.js";
import { mongoLogic, typedScalar } from "./scalars.js";

const { all, any } = mongoLogic;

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
  if (type.getters.length > 0 || innerTypeOf(type)?.getters.length)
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
  if (type.options.ref) {
    const refuse = (): never => {
      throw new Untranslatable("leads through a ref, which MongoDB cannot follow in a filter");
    };
    const scalars = [typedScalar(spotAt(location), type, isAbsent(location), [initial])];
    return { ...place, scalars, record: { exists: refuse, inside: refuse } };
  }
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
