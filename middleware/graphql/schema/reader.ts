import type { GraphQLResolveInfo } from "graphql";
import { enter, type Place, type Reading } from "../../../src/collide/read/reading.js";
import { viewFinder } from "../../../src/collide/read/record.js";
import type { ActorInput } from "../../../src/definition/hook.js";
import type { Definition } from "../../../src/model/definition.js";
import type { Plan } from "../../../src/plan/plan.js";
import type { Access, View } from "../../../src/plan/view.js";
import { linkedPlan } from "../../../src/structures/ref.js";
import { after, type Eventually } from "../../../src/support/eventually.js";
import type { Fields } from "../../../src/support/values.js";
import { oncePer, recordSpan, type Setup } from "../operation.js";
import { beginRead } from "../reads.js";
import type { Wrapping } from "../wrapper/wrapping.js";
import type { Shape } from "./layout.js";

/** One value at one place in a response, with all that was decided about it on the way there. */
export interface Seat {
  readonly shape: Shape;
  readonly reader: Reader;
  /** The value itself, whole. */
  readonly holder: unknown;
  /** For a record or a container: what the actor may see of it, and where it is. */
  readonly access: Access | undefined;
  readonly place: Place | undefined;
}

/** What the readers of one span have in common. */
interface Span {
  readonly context: unknown;
  readonly askActor: () => Eventually<ActorInput>;
  /** By scope. */
  readonly readers: Map<string, Reader>;
}

/** One read of the core, in one scope, that goes as far as the query leads it. */
export class Reader {
  readonly #span: Span;
  readonly #wrapping: Wrapping | undefined;
  readonly #finders = new Map<Definition, ReturnType<typeof viewFinder>>();
  #run: Reading | undefined;

  constructor(span: Span, wrapping: Wrapping | undefined) {
    this.#span = span;
    this.#wrapping = wrapping;
  }

  /** It is there once `start` has finished. */
  get run(): Reading {
    return this.#run!;
  }

  /** The reader for the results of a wrapped resolver. */
  under(wrapping: Wrapping): Reader {
    return readerIn(this.#span, wrapping);
  }

  /** Asks for the actor. That is put off until some model is met, so that open fields work without one. */
  start(definition: Definition): Eventually<unknown> {
    if (this.#run) return undefined;
    const { context, askActor } = this.#span;
    return after(askActor(), (actor) => {
      const options = { actor, context, scope: this.#wrapping?.readScope ?? "read" };
      this.#run ??= beginRead(this.#wrapping?.definition ?? definition, options);
    });
  }

  planOf(definition: Definition): Plan {
    const { plan, actor } = this.run.terms;
    return linkedPlan(plan, definition, actor);
  }

  /** The seat of a record, or undefined if it does not exist for the actor. */
  seat(shape: Shape, holder: Fields, parent?: Place, key?: string | number): Eventually<Seat | undefined> {
    const place = enter(this.run, parent, key, holder, shape.definition);
    const view = this.#finderFor(shape.definition!)(this.run, place);
    return view instanceof Promise ? this.#seatLater(shape, view, place) : this.#seatIn(shape, view, place);
  }

  #seatIn(shape: Shape, view: View, place: Place): Seat | undefined {
    const access = view[0];
    return access.visible ? { shape, reader: this, holder: place.record, access, place } : undefined;
  }

  // Apart from `seat`, which would otherwise make room for this closure on every record.
  #seatLater(shape: Shape, view: Promise<View>, place: Place): Eventually<Seat | undefined> {
    return after(view, (found: View) => this.#seatIn(shape, found, place));
  }

  #finderFor(definition: Definition): ReturnType<typeof viewFinder> {
    let finder = this.#finders.get(definition);
    if (!finder) this.#finders.set(definition, (finder = viewFinder(this.planOf(definition))));
    return finder;
  }
}

function readerIn(span: Span, wrapping: Wrapping | undefined): Reader {
  const key = JSON.stringify(wrapping?.readScope ?? "read");
  let reader = span.readers.get(key);
  if (!reader) span.readers.set(key, (reader = new Reader(span, wrapping)));
  return reader;
}

/** Gives the function that finds the reader of a root field, whose scope is `read`. */
export function rootReaders({ actorIn }: Setup): (context: unknown, info: GraphQLResolveInfo) => Reader {
  return oncePer(recordSpan, (context, info) =>
    readerIn({ context, askActor: () => actorIn(context, info), readers: new Map() }, undefined),
  );
}
