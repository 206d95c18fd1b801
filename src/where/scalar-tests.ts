// The tests of one stored value, for each type that its place may hold.
import { type Field, isScalar } from "../definition/field.js";
import type { Order } from "../definition/matches/match.js";
import { momentOf, numberTextOf } from "../support/comparable.js";
import { canHold } from "./column-types.js";
import { momentOrder, numberOrder } from "./order.js";
import { type Logic, type Part, type Place, type Scalar, Untranslatable } from "./target.js";

/** A place, with what the walk knows about it. */
export interface Located<Out> {
  readonly logic: Logic<Out>;
  readonly place: Place<Out>;
  readonly blueprint: Field | undefined;
}

export interface Equality {
  readonly values: readonly (string | Date)[];
  /** False for "none of them". */
  readonly is: boolean;
  readonly idsOnly?: boolean | undefined;
  /** A request's `12.5` finds a stored `12.50`. */
  readonly byValue?: boolean;
}

const isNumeric = ({ type }: Scalar<unknown>): boolean => ["integer", "float", "decimal"].includes(type.name);

/** The scalar as numbers or as moments. Undefined if it never holds one. */
function readAs<Out>(
  { place, blueprint }: Located<Out>,
  scalar: Scalar<Out>,
  sort: "number" | "moment",
): Scalar<Out> | undefined {
  if (sort === "number" ? isNumeric(scalar) : scalar.type.name === "moment") return scalar;
  if (scalar.type.name !== "text") return undefined;
  if (scalar.readAs)
    return scalar.readAs(sort === "number" && blueprint?.holds !== "number" ? "decimal" : sort);
  // Where a place may hold any type, a blueprint tells that it is not text.
  const declared =
    blueprint?.holds === "number" ? "float" : blueprint?.holds === "date" ? "moment" : undefined;
  if (place.scalars.some(({ type }) => type.name === declared)) return undefined;
  throw new Untranslatable(
    `may hold text, which the database cannot read as a ${sort === "number" ? "number" : "date"}`,
    "Store it as one, and inside JSON give it a blueprint; or give its native form in the option relations",
  );
}

/** Equality with each value, as the span from it to itself. */
function spans<Out, Value>(
  { all, any }: Logic<Out>,
  scalar: Scalar<Out>,
  values: readonly Value[],
  is: boolean,
  order: (scalar: Scalar<Out>, order: Order, bound: Value) => Part<Out>,
): Part<Out> {
  if (is) return any(values.map((value) => all([order(scalar, "gte", value), order(scalar, "lte", value)])));
  if (values.length === 0) return scalar.exists();
  return all(values.map((value) => any([order(scalar, "lt", value), order(scalar, "gt", value)])));
}

function scalarEquality<Out>(located: Located<Out>, scalar: Scalar<Out>, equality: Equality): Part<Out> {
  const { values, is, idsOnly, byValue } = equality;
  const { logic } = located;
  const { name } = scalar.type;
  if (idsOnly && (name === "moment" || name === "boolean")) return false;
  if (name === "moment")
    return spans(
      logic,
      scalar,
      values.flatMap((value) => momentOf(value) ?? []),
      is,
      momentOrder,
    );
  if (byValue && (name === "decimal" || "isDecimal" in scalar.type))
    return spans(
      logic,
      scalar,
      values.flatMap((value) => numberTextOf(value) ?? []),
      is,
      numberOrder,
    );

  const held = new Set<string>();
  const dates: Date[] = [];
  for (const value of idsOnly && !is ? [...values, ""] : values) {
    if (typeof value !== "string") dates.push(value);
    else if (canHold(scalar.type, value)) held.add(value);
  }
  const byText =
    held.size === 0 ? !is && scalar.exists() : is ? scalar.oneOf([...held]) : scalar.noneOf([...held]);
  if (dates.length === 0) return byText;
  const moments = readAs(located, scalar, "moment");
  return (is ? logic.any : logic.all)([byText, !!moments && spans(logic, moments, dates, is, momentOrder)]);
}

/** The place holds a scalar, or a record with an id, that is one of the values; or that is none of them. */
export function equalityTest<Out>(located: Located<Out>, equality: Equality): Part<Out> {
  const { logic, place, blueprint } = located;
  if (!place.record && place.scalars.length === 1)
    return scalarEquality(located, place.scalars[0]!, equality);
  const idKey =
    blueprint && isScalar(blueprint) && place.scalars.length > 0 ? undefined : place.record?.idKey;
  const byId = (id: Place<Out>): Part<Out> =>
    equalityTest(
      { logic, place: { ...id, record: undefined }, blueprint: undefined },
      { ...equality, idsOnly: true },
    );
  return logic.any([
    ...place.scalars.map((scalar) => scalarEquality(located, scalar, equality)),
    idKey !== undefined && place.record!.inside(idKey, undefined, byId),
  ]);
}

/** `bound` is a moment, or a number or its text. */
export function orderTest<Out>(
  located: Located<Out>,
  order: Order,
  bound: number | string | Date,
): Part<Out> {
  const { scalars } = located.place;
  // Some drivers give a boolean as a number, which has an order, and others do not.
  if (scalars.length === 1 && scalars[0]!.type.name === "boolean")
    throw new Untranslatable("is a boolean, which has no order", "Compare it with true or false");
  const tests = scalars.map((scalar) => {
    const read = readAs(located, scalar, bound instanceof Date ? "moment" : "number");
    if (!read) return false;
    if (bound instanceof Date) return momentOrder(read, order, bound);
    return numberOrder(read, order, typeof bound === "string" ? bound : numberTextOf(bound)!);
  });
  return located.logic.any(tests);
}

/** A request's order on text, by the database's collation. A column of numbers or of dates reads the text as one. */
export function textOrderTest<Out>({ logic, place }: Located<Out>, order: Order, text: string): Part<Out> {
  const texts = place.scalars.filter(({ type }) => type.name === "text");
  const tests = (texts.length > 0 ? texts : place.scalars).map((scalar) => {
    if (scalar.type.name === "text") return canHold(scalar.type, text) && scalar.compare(order, text);
    const [moment, number] = [momentOf(text), numberTextOf(text)];
    if (scalar.type.name === "moment") return !!moment && momentOrder(scalar, order, moment);
    return isNumeric(scalar) && number !== undefined && numberOrder(scalar, order, number);
  });
  return logic.any(tests);
}

export function searchTest<Out>({ place }: Located<Out>, text: string, atStart: boolean): Part<Out> {
  const scalar = place.scalars.find((each) => each.search);
  if (!scalar) throw new Untranslatable("is not stored as text that can be searched");
  return canHold(scalar.type, text) && scalar.search!(text, atStart);
}
