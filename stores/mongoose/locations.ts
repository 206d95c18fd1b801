// Where a value is in a document, and the tests that are the same for every type.
import { type Fields, type Part, type RowPlace, Untranslatable } from "../../src/adapter/index.js";
import { type Casts, mongoLogic, type Spot } from "./scalars.js";

const { all, any } = mongoLogic;

export type Place = RowPlace<Fields>;

/** What is the same for all of one model. */
export interface Host extends Casts {
  /** Keeps `sanitizeFilter` from taking operators for a value. */
  readonly trusted: (operators: Fields) => Fields;
  readonly isCollated: boolean;
}

/** A dotted path from the document down, or inside `$elemMatch` from the item down. */
export interface Location {
  readonly host: Host;
  readonly path: string;
  /** Where the record that holds it is there, so that a key that it lacks is missing from it. */
  readonly isHeld: Part<Fields>;
}

export const not = (part: Part<Fields>): Part<Fields> =>
  typeof part === "boolean" ? !part : { $nor: [part] };

export function spotAt({ host, path }: Pick<Location, "host" | "path">): Spot {
  return { filter: (operators) => ({ [path]: host.trusted(operators) }), isCollated: host.isCollated };
}

export function below({ host, path }: Location, key: string, isHeld: Part<Fields>): Location {
  if (/^\$|[.\0]/.test(key)) throw new Untranslatable(`has the key "${key}", which a filter cannot name`);
  return { host, path: path === "" ? key : `${path}.${key}`, isHeld };
}

export function isAbsent(location: Location): Part<Fields> {
  return all([location.isHeld, spotAt(location).filter({ $exists: false })]);
}

/** A test of `$type` also passes for a list with such an item. */
export function isOfType(location: Location, type: string, mayBeList: boolean): Part<Fields> {
  const { filter } = spotAt(location);
  return all([filter({ $type: type }), !mayBeList || not(filter({ $type: "array" }))]);
}

/** The tests for null. `initial` is what a document makes of a key that it lacks. */
export function nullTests(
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
