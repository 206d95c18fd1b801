// Turns the objects in a resolver's result into seats, and drops the records that are hidden.
import {
  defaultTypeResolver,
  getNamedType,
  type GraphQLAbstractType,
  type GraphQLResolveInfo,
  isAbstractType,
} from "graphql";
import { adopt, after, type Eventually, isRecord } from "../../../src/adapter/index.js";
import { badResult, notARecord } from "../errors.js";
import { listingOf, mapResult } from "../results.js";
import type { AnyField } from "../wrapper/fit.js";
import { type Layout, membersOf, type Shape } from "./layout.js";
import type { Survey } from "./options.js";
import { type Reader, Seat } from "./seat.js";

/** A schema that has passed its checks. */
export type Site = Survey & Layout;

/** The call of a resolver whose result is being judged. */
export interface Occasion {
  readonly reader: Reader;
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
}

/** Makes of a resolver's result what graphql may complete. Undefined is a record that is hidden. */
export type Outlet = (result: unknown, occasion: Occasion) => Eventually<unknown>;

/** Asks the schema's own `resolveType` and `isTypeOf`, which get the value whole. Their errors would print it. */
export function chooseShape(
  shapes: readonly Shape[],
  abstract: GraphQLAbstractType | undefined,
  value: unknown,
  { context, info }: Occasion,
): Eventually<Shape> {
  const refuse = (): never => {
    const names = shapes.map(({ type }) => type.name).join(" or ");
    throw badResult(`${info.parentType.name}.${info.fieldName}`, `must be of type ${names}`);
  };
  const confirm = (shape: Shape = refuse()): Eventually<Shape> => {
    const { isTypeOf } = shape.type;
    return isTypeOf ? after(adopt(isTypeOf(value, context, info)), (is) => (is ? shape : refuse())) : shape;
  };
  if (!abstract) return confirm(shapes[0]);
  const resolveType = abstract.resolveType ?? defaultTypeResolver;
  const name = resolveType(value, context, info, getNamedType(info.returnType) as GraphQLAbstractType);
  return after(adopt(name), (found) => confirm(shapes.find(({ type }) => type.name === found)));
}

/** The outlet for objects that no blueprint leads to. Each is judged by the model of its own type, if any. */
export function freeOutlet(site: Site, where: string, field: AnyField): Outlet {
  const named = getNamedType(field.type);
  const abstract = isAbstractType(named) ? named : undefined;
  const shapes = membersOf(site, named).map((member) => site.free.get(member)!);
  const someModel = shapes.find(({ definition }) => definition)?.definition;
  const listing = listingOf(where, field.type, someModel !== undefined);
  const onlyShape = abstract || shapes[0]!.type.isTypeOf ? undefined : shapes[0];

  const enter = (shape: Shape, holder: unknown, reader: Reader): Eventually<unknown> => {
    if (!shape.definition) return new Seat(shape, reader, holder);
    if (!isRecord(holder)) throw notARecord(where);
    return reader.seat(shape, holder);
  };

  return (result, occasion) => {
    if (result == null) return null;
    const { reader } = occasion;
    const change = onlyShape
      ? (value: unknown) => enter(onlyShape, value, reader)
      : (value: unknown) =>
          after(chooseShape(shapes, abstract, value, occasion), (shape) => enter(shape, value, reader));
    const started = someModel && reader.start(someModel);
    // The items are looked at now, not after the actor, so that none is rejected with no one listening.
    return mapResult(listing, result, started ? (value) => after(started, () => change(value)) : change);
  };
}
