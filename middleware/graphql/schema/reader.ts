import type { GraphQLResolveInfo } from "graphql";
import {
  type Access,
  type ActorInput,
  after,
  type Context,
  type Definition,
  type Eventually,
  FieldReader,
  type Fields,
  type Place,
} from "../../../src/adapter/index.js";
import { READ_ERRORS } from "../errors.js";
import { oncePer, recordSpan, type Setup } from "../operation.js";
import type { Wrapping } from "../wrapper/wrapping.js";
import type { Shape } from "./layout.js";
import { type Reader, Seat } from "./seat.js";

/** What the readers of one span have in common. */
interface Span {
  readonly context: unknown;
  readonly askActor: () => Eventually<ActorInput>;
  /** By scope. */
  readonly readers: Map<string, Reader>;
}

class SpanReader implements Reader {
  readonly #span: Span;
  readonly #wrapping: Wrapping | undefined;
  #fields: FieldReader | undefined;

  constructor(span: Span, wrapping: Wrapping | undefined) {
    this.#span = span;
    this.#wrapping = wrapping;
  }

  get fields(): FieldReader {
    return this.#fields!;
  }

  under(wrapping: Wrapping): Reader {
    return readerIn(this.#span, wrapping);
  }

  start(definition: Definition): Eventually<unknown> {
    if (this.#fields) return undefined;
    const { context, askActor } = this.#span;
    return after(askActor(), (actor) => {
      const options = { actor, context: context as Context, scope: this.#wrapping?.readScope ?? "read" };
      this.#fields ??= new FieldReader(this.#wrapping?.definition ?? definition, options, READ_ERRORS);
    });
  }

  seat(shape: Shape, holder: Fields, parent?: Place, key?: string | number): Eventually<Seat | undefined> {
    const place = this.fields.enterRecord(shape.definition!, holder, parent, key);
    const access = this.fields.accessAt(place);
    return access instanceof Promise
      ? this.#seatLater(shape, access, place)
      : this.#seatIn(shape, access, place);
  }

  #seatIn(shape: Shape, access: Access, place: Place): Seat | undefined {
    return access.visible ? new Seat(shape, this, place.record, access, place.parent && place) : undefined;
  }

  // Apart from `seat`, which would otherwise make room for this closure on every record.
  #seatLater(shape: Shape, access: Promise<Access>, place: Place): Eventually<Seat | undefined> {
    return after(access, (found: Access) => this.#seatIn(shape, found, place));
  }
}

function readerIn(span: Span, wrapping: Wrapping | undefined): Reader {
  const key = JSON.stringify(wrapping?.readScope ?? "read");
  let reader = span.readers.get(key);
  if (!reader) span.readers.set(key, (reader = new SpanReader(span, wrapping)));
  return reader;
}

/** Gives the function that finds the reader of a root field, whose scope is `read`. */
export function rootReaders({ actorIn }: Setup): (context: unknown, info: GraphQLResolveInfo) => Reader {
  return oncePer(recordSpan, (context, info) =>
    readerIn({ context, askActor: () => actorIn(context, info), readers: new Map() }, undefined),
  );
}
