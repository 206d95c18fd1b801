import { isObject } from "../../../src/support/values.js";
import type { Seat } from "./reader.js";

/**
 * What graphql holds in place of an object. So an object that two records share is judged apart in each,
 * and no error of graphql's can print it. Resolvers never see one: they are given its `holder`.
 */
export class Handle {
  readonly #seat: Seat;

  constructor(seat: Seat) {
    this.#seat = seat;
  }

  static seatOf(value: unknown): Seat | undefined {
    return isObject(value) && #seat in value ? value.#seat : undefined;
  }
}

/** A class whose getters serve the fields that have no resolver, to graphql's default one. */
export function handleClass(getters: ReadonlyMap<string, (seat: Seat) => unknown>): typeof Handle {
  class TypeHandle extends Handle {}
  for (const [name, read] of getters) {
    Object.defineProperty(TypeHandle.prototype, name, {
      get(this: Handle) {
        return read(Handle.seatOf(this)!);
      },
    });
  }
  return TypeHandle;
}
