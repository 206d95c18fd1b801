// How one field of one shape is served: whether it is open, where its value comes from, and what becomes of it.
import { defaultFieldResolver, getNamedType, type GraphQLResolveInfo, isEnumType, isLeafType } from "graphql";
import { type Access, adopt, after, type Field, type Fields, isObject } from "../../../src/adapter/index.js";
import { forbidden } from "../errors.js";
import type { Resolver } from "../types.js";
import type { AnyField } from "../wrapper/fit.js";
import { announceCall, type Call } from "../wrapper/marks.js";
import { type Finish, finishing, finishOf } from "./finishes.js";
import { modelsBehind, type Shape, sourceOf } from "./layout.js";
import type { Site } from "./objects.js";
import { type Seat, seatAt } from "./seat.js";

export type Server = (seat: Seat, args: Fields, context: unknown, info: GraphQLResolveInfo) => unknown;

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

function closed(site: Site, name: string): null {
  if (site.deniesWithError) throw forbidden([[name]]);
  return null;
}

/** Finishes a value that was found without a resolver. A method is a resolver, as it is to graphql. */
function finishFound(
  finish: Finish,
  found: unknown,
  access: Access,
  seat: Seat,
  args: Fields,
  context: unknown,
  info: GraphQLResolveInfo,
): unknown {
  const value: unknown = typeof found === "function" ? found.call(seat.$holder, args, context, info) : found;
  return finishing(finish, value, seat, access, { reader: seat.$reader, context, info });
}

/** Serves a field through its resolver. `models` are those that judge its objects; a leaf has none. */
function finishResolved(
  finish: Finish,
  resolver: Resolver,
  models: Call["models"] | undefined,
  access: Access,
  seat: Seat,
  args: Fields,
  context: unknown,
  info: GraphQLResolveInfo,
): unknown {
  const call = models && announceCall(info, models);
  const result = resolver(seat.$holder, args, context, info);
  if (!call) return finishing(finish, result, seat, access, { reader: seat.$reader, context, info });
  return after(adopt(result), (value) => {
    const [wrapping] = call.wrappings;
    const reader = wrapping ? seat.$reader.under(wrapping) : seat.$reader;
    return finishing(finish, value, seat, access, { reader, context, info });
  });
}

function openServer(name: string, finish: Finish, isLeaf: boolean): Server {
  return (seat, args, context, info) => {
    const holder = seat.$holder;
    const found = isObject(holder) || typeof holder === "function" ? (holder as Fields)[name] : undefined;
    if (isLeaf && typeof found !== "object" && typeof found !== "function") return found ?? null;
    return finishFound(finish, found, undefined!, seat, args, context, info);
  };
}

/** `resolver` stands in for the field's own. */
export function serverOf(site: Site, shape: Shape, field: AnyField, resolver = ownResolver(field)): Server {
  const { name } = field;
  const source = sourceOf(site, shape, name);
  if (source === "absent") return () => null;
  if (source === "key") return keyServer(shape, field);

  const finish = finishOf(site, `${shape.type.name}.${name}`, field, source);
  const isLeaf = isLeafType(getNamedType(field.type));
  const models = isLeaf ? undefined : modelsBehind(site, field.type);
  if (source === "open") {
    if (resolver) return (...given) => finishResolved(finish, resolver, models, undefined!, ...given);
    return openServer(name, finish, isLeaf);
  }

  const blueprint = source.field;
  const position = shape.container!.parts.indexOf(blueprint);
  return (seat, args, context, info) => {
    const access = seat.$access!.parts[position]!;
    if (!access.visible) return closed(site, name);
    if (resolver) return finishResolved(finish, resolver, models, access, seat, args, context, info);
    const found = seat.$reader.fields.fetch(blueprint, seat.$holder as Fields, seat.$place);
    return finishFound(finish, found, access, seat, args, context, info);
  };
}

/**
 * The resolver of a field of an object type. Most fields are stored scalars whose value is in its own form
 * already, and those cost one look at the record, as they do without a guard.
 */
export function resolverOf(site: Site, shapes: readonly Shape[], field: AnyField): Resolver {
  const where = `${shapes[0]!.type.name}.${field.name}`;
  const source = shapes.length === 1 && !ownResolver(field) && sourceOf(site, shapes[0]!, field.name);
  if (typeof source !== "object" || !isStoredAsShown(source.field)) {
    const servers = new Map(shapes.map((shape) => [shape, serverOf(site, shape, field)]));
    const only = shapes.length === 1 ? servers.get(shapes[0]!) : undefined;
    return (parent, args, context, info) => {
      const seat = seatAt(parent, where);
      return (only ?? servers.get(seat.$shape)!)(seat, args, context, info);
    };
  }

  const finish = finishOf(site, where, field, source);
  const { name, storedAs, kind, parent: container } = source.field;
  const position = container!.parts.indexOf(source.field);
  const [isText, isNumber] = [kind.name === "string", kind.name === "number"];
  return (parent, args, context, info) => {
    const seat = seatAt(parent, where);
    const access = seat.$access!.parts[position]!;
    if (!access.visible) return closed(site, name);
    const found = (seat.$holder as Fields)[storedAs];
    const isReady = isText
      ? typeof found === "string"
      : isNumber
        ? Number.isFinite(found)
        : typeof found === "boolean";
    return isReady && access.open ? found : finishFound(finish, found, access, seat, args, context, info);
  };
}

function isStoredAsShown({ kind, get, compute }: Field): boolean {
  return ["string", "number", "boolean"].includes(kind.name) && !get && !compute;
}
