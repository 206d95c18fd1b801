import type { GraphQLResolveInfo } from "graphql";
import { enter, type Place, type Reading } from "../../../src/collide/read/reading.js";
import { ownershipsOf, viewFinder } from "../../../src/collide/read/record.js";
import { askRelation } from "../../../src/collide/relations.js";
import type { ActorInput } from "../../../src/definition/hook.js";
import type { Definition } from "../../../src/model/definition.js";
import { type Plan, viewFor } from "../../../src/plan/plan.js";
import type { View } from "../../../src/plan/view.js";
import { linkedPlan } from "../../../src/structures/ref.js";
import { after, type Eventually, together } from "../../../src/support/eventually.js";
import type { Fields } from "../../../src/support/values.js";
import { oncePer, recordSpan, type Setup } from "../operation.js";
import { beginRead } from "../reads.js";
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

type Finder = ReturnType<typeof viewFinder>;

/** A reader has one plan for a model, so it can remember each record's view, which weighs less than its answers. */
function finderFor(plan: Plan): Finder {
  if (ownershipsOf(plan)) return viewFinder(plan);
  const views = new Map<Fields, Eventually<View>>();
  return (run, place) => {
    const record = place.record!;
    let view = views.get(record);
    if (!view) {
      const answers = plan.relations.map((name) => askRelation(run, plan.definition, name, record, place));
      views.set(record, (view = after(together(answers), (settled) => viewFor(plan, settled))));
    }
    return view;
  };
}

class SpanReader implements Reader {
  readonly #span: Span;
  readonly #wrapping: Wrapping | undefined;
  readonly #finders = new Map<Definition, Finder>();
  #run: Reading | undefined;

  constructor(span: Span, wrapping: Wrapping | undefined) {
    this.#span = span;
    this.#wrapping = wrapping;
  }

  get run(): Reading {
    return this.#run!;
  }

  under(wrapping: Wrapping): Reader {
    return readerIn(this.#span, wrapping);
  }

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

  seat(shape: Shape, holder: Fields, parent?: Place, key?: string | number): Eventually<Seat | undefined> {
    const place = enter(this.run, parent, key, holder, shape.definition);
    const view = this.#finderOf(shape.definition!)(this.run, place);
    return view instanceof Promise ? this.#seatLater(shape, view, place) : this.#seatIn(shape, view, place);
  }

  #seatIn(shape: Shape, view: View, place: Place): Seat | undefined {
    const access = view[0];
    return access.visible ? new Seat(shape, this, place.record, access, place.parent && place) : undefined;
  }

  // Apart from `seat`, which would otherwise make room for this closure on every record.
  #seatLater(shape: Shape, view: Promise<View>, place: Place): Eventually<Seat | undefined> {
    return after(view, (found: View) => this.#seatIn(shape, found, place));
  }

  #finderOf(definition: Definition): Finder {
    let finder = this.#finders.get(definition);
    if (!finder) this.#finders.set(definition, (finder = finderFor(this.planOf(definition))));
    return finder;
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
