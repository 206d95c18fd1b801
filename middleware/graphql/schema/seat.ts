import type {
  Access,
  Definition,
  Eventually,
  FieldReader,
  Fields,
  Place,
} from "../../../src/adapter/index.js";
import type { Wrapping } from "../wrapper/wrapping.js";
import type { Shape } from "./layout.js";

/** One read of the core, in one scope, that goes as far as the query leads it. */
export interface Reader {
  /** Asks for the actor. That is put off until some model is met, so that open fields work without one. */
  start(definition: Definition): Eventually<unknown>;
  /** It is there once `start` has finished. */
  readonly fields: FieldReader;
  /** The seat of a record, or undefined if it does not exist for the actor. */
  seat(shape: Shape, holder: Fields, parent?: Place, key?: string | number): Eventually<Seat | undefined>;
  /** The reader for the results of a wrapped resolver. */
  under(wrapping: Wrapping): Reader;
}

/**
 * What graphql holds in place of an object: the object at one place in a response, with all that was decided
 * on the way there. So an object that two records share is judged apart in each. Resolvers never see a seat.
 * Its members start with `$`, which no GraphQL name can, so that no default resolver finds one of them.
 */
export class Seat {
  #place: Place | undefined;

  constructor(
    readonly $shape: Shape,
    readonly $reader: Reader,
    /** The object itself, whole. */
    readonly $holder: unknown,
    /** For a record or a container: what the actor may see of it. */
    readonly $access?: Access,
    place?: Place,
  ) {
    this.#place = place;
  }

  /** Built lazily: most rows of a long list never need it. */
  get $place(): Place {
    const { $reader, $holder, $shape } = this;
    return (this.#place ??= $reader.fields.enterRecord($shape.definition!, $holder as Fields));
  }

  /** What an error of graphql's would print. */
  toJSON(): string {
    return "[guarded]";
  }
}

/** A resolver's parent. Anything but a seat has not been judged, so nothing of it is served. */
export function seatAt(parent: unknown, where: string): Seat {
  if (parent instanceof Seat) return parent;
  throw new Error(
    `${where}: its parent did not come through the guard. Make guard.schema the last change to the schema.`,
  );
}
