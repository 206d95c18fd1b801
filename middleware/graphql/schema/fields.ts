// How one field of one shape is served: whether it is open, where its value comes from, and what becomes of it.
import { defaultFieldResolver, getNamedType, type GraphQLResolveInfo, isEnumType, isLeafType } from "graphql";
import { fetchField } from "../../../src/collide/read/value.js";
import type { Field } from "../../../src/definition/field.js";
import type { Access } from "../../../src/plan/view.js";
import { after } from "../../../src/support/eventually.js";
import { type Fields, isObject } from "../../../src/support/values.js";
import { forbidden } from "../errors.js";
import { eventually } from "../operation.js";
import type { Resolver } from "../types.js";
import type { AnyField } from "../wrapper/fit.js";
import { announceCall, type Call } from "../wrapper/marks.js";
import { type Finish, finishing, finishOf } from "./finishes.js";
import { modelsBehind, type Shape, sourceOf } from "./layout.js";
import type { Site } from "./objects.js";
import type { Seat } from "./reader.js";

/** Serves a field. A leaf with no resolver needs the seat alone, and gives a function if it needs the rest after all. */
export type Server = (seat: Seat, args: Fields, context: unknown, info: GraphQLResolveInfo) => unknown;

/** Serves a field that is known to be open. `access` is there if it has a blueprint. */
type OpenServer = (
  seat: Seat,
  access: Access,
  args: Fields,
  context: unknown,
  info: GraphQLResolveInfo,
) => unknown;

/** Tools that wrap every field put the default resolver there. It knows nothing of `storedAs` and `compute`. */
export function ownResolver({ resolve }: AnyField): Resolver | undefined {
  return resolve === defaultFieldResolver ? undefined : resolve;
}

/** The key of a poly is the name of the variant, in the spelling of its enum if it has one. */
function keyServer({ container }: Shape, { type }: AnyField): Server {
  const named = getNamedType(type);
  const { name } = container!;
  const values = isEnumType(named) ? named.getValues() : [];
  const member =
    values.find(({ value }) => value === name) ??
    values.find((each) => each.name.toLowerCase() === name.toLowerCase());
  const key: unknown = member ? member.value : name;
  return () => key;
}

/** Serves a field whose value, if it is open, is found without a resolver. */
function storedServer(
  name: string,
  blueprint: Field | undefined,
  finish: Finish,
  isLeaf: boolean,
): OpenServer {
  return (seat, access, args, context, info) => {
    const holder = seat.holder as Fields;
    const { reader } = seat;
    const value = blueprint
      ? fetchField(reader.run, blueprint, holder, seat.place!)
      : propertyOf(holder, name);
    if (typeof value !== "function")
      return finishing(finish, value, seat, access, isLeaf ? undefined! : { reader, context, info });
    // A method is a resolver, as it is to graphql.
    const callMethod = (...given: [Fields, unknown, GraphQLResolveInfo]): unknown =>
      finishing(finish, value.apply(holder, given), seat, access, { reader, context, info });
    return info ? callMethod(args, context, info) : callMethod;
  };
}

function propertyOf(holder: unknown, name: string): unknown {
  return isObject(holder) || typeof holder === "function" ? (holder as Fields)[name] : undefined;
}

/** Serves an open field through its resolver. `models` are those that judge its objects; a leaf has none. */
function resolvedServer(resolver: Resolver, finish: Finish, models: Call["models"] | undefined): OpenServer {
  return (seat, access, args, context, info) => {
    const call = models && announceCall(info, models);
    const result = resolver(seat.holder, args, context, info);
    if (!call) return finishing(finish, result, seat, access, undefined!);
    return after(eventually(result), (value) => {
      const [wrapping] = call.wrappings;
      const reader = wrapping ? seat.reader.under(wrapping) : seat.reader;
      return finishing(finish, value, seat, access, { reader, context, info });
    });
  };
}

/** `resolver` stands in for the field's own. */
export function serverOf(site: Site, shape: Shape, field: AnyField, resolver = ownResolver(field)): Server {
  const { name } = field;
  const source = sourceOf(site, shape, name);
  if (source === "absent") return () => null;
  if (source === "key") return keyServer(shape, field);

  const where = `${shape.type.name}.${name}`;
  const blueprint = source === "open" ? undefined : source.field;
  const finish = finishOf(site, where, field, source);
  const isLeaf = isLeafType(getNamedType(field.type));
  const serve = resolver
    ? resolvedServer(resolver, finish, isLeaf ? undefined : modelsBehind(site, field.type))
    : storedServer(name, blueprint, finish, isLeaf);
  if (!blueprint) return (seat, args, context, info) => serve(seat, undefined!, args, context, info);

  const position = shape.container!.parts.indexOf(blueprint);
  return (seat, args, context, info) => {
    const access = seat.access!.parts[position]!;
    if (access.visible) return serve(seat, access, args, context, info);
    if (site.deniesWithError) throw forbidden([[name]]);
    return null;
  };
}
