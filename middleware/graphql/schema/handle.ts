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

export function handleOf(seat: Seat | undefined): Handle | undefined {
  return seat && new Handle(seat);
}

/** The seat behind a resolver's parent. Anything else has not been judged, so nothing of it is served. */
export function seatAt(parent: unknown, where: string): Seat {
  const seat = Handle.seatOf(parent);
  if (seat) return seat;
  throw new Error(
    `${where}: its parent did not come through the guard. Make guard.schema the last change to the schema.`,
  );
}
