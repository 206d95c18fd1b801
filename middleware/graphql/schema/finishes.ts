// What becomes of a field's value once it has been fetched or resolved.
import { getNamedType, isLeafType } from "graphql";
import { type Access, after, type Eventually, isScalar, isThenable } from "../../../src/adapter/index.js";
import { listingOf, mapResult, unprinted } from "../results.js";
import type { AnyField } from "../wrapper/fit.js";
import { leafForm, partsReader, readWhole } from "./blueprints.js";
import type { Binding } from "./layout.js";
import { freeOutlet, type Occasion, type Site } from "./objects.js";
import type { Seat } from "./seat.js";

/** What becomes of a value that has arrived. Only an object's needs the occasion. */
export type Finish = (value: unknown, seat: Seat, access: Access, occasion: Occasion) => Eventually<unknown>;

function finishOpen(site: Site, where: string, field: AnyField): Finish {
  const type = getNamedType(field.type);
  if (!isLeafType(type)) {
    const outlet = freeOutlet(site, where, field);
    return (value, _seat, _access, occasion) => outlet(value, occasion);
  }
  const listing = listingOf(where, field.type, false);
  const check = (value: unknown): unknown => unprinted(where, type, value);
  return (value) => mapResult(listing, value, check);
}

function finishBound(site: Site, where: string, field: AnyField, binding: Binding): Finish {
  const type = getNamedType(field.type);
  const { name } = binding.field;
  if (binding.reads === "parts") {
    const read = partsReader(binding, field);
    // A wrapper on the field may have brought a scope of its own, whose read has not begun.
    return (value, { $place, $shape }, access, occasion) =>
      after(occasion.reader.start($shape.definition!), () => read(access, value, $place, name, occasion));
  }
  const whole: Finish = (value, { $reader, $place }, access) =>
    readWhole($reader.fields, access, value, $place);
  if (isLeafType(type)) {
    const form = leafForm(binding.field, type);
    return form ? (...given) => after(whole(...given), form) : whole;
  }
  const outlet = freeOutlet(site, where, field);
  if (binding.reads === "page") return (value, _seat, _access, occasion) => outlet(value, occasion);
  return (...given) => after(whole(...given), (value) => outlet(value, given[3]));
}

export function finishOf(site: Site, where: string, field: AnyField, source: Binding | "open"): Finish {
  if (source === "open") return finishOpen(site, where, field);
  const finish = finishBound(site, where, field, source);
  return isScalar(source.field)
    ? finish
    : (...given) => given[1].$reader.fields.withinLimits(() => finish(...given));
}

/** Finishes a value that may be a promise, or an error for graphql to report. */
export function finishing(
  finish: Finish,
  value: unknown,
  seat: Seat,
  access: Access,
  occasion: Occasion,
): unknown {
  if (typeof value !== "object") return finish(value, seat, access, occasion);
  if (isThenable(value))
    return Promise.resolve(value).then((arrived) => finishing(finish, arrived, seat, access, occasion));
  return value instanceof Error ? value : finish(value, seat, access, occasion);
}
