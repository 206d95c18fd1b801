import {
  type ActorInput,
  after,
  type Definition,
  type Eventually,
  type FieldReader,
} from "../../../../src/adapter/index.js";
import { fieldReaderFor, type Settings } from "../../settings.js";
import type { Rule } from "../../wrapper/rule.js";

/** The reads of one actor, in a query, one field of a mutation, or one event. */
export interface ActorReads {
  readonly settings: Settings;
  readonly context: unknown;
  readonly askActor: () => Eventually<ActorInput>;
  /** By scope. They remember what relations answer, so no other actor may share them. */
  readonly readers: Map<string, Reader>;
}

/** The reader for the results of a rule, or with none for the scope `read`. */
export function readerFor(reads: ActorReads, rule?: Rule): Reader {
  const key = !rule || rule.readScope === "read" ? "read" : JSON.stringify(rule.readScope);
  if (!reads.readers.has(key)) reads.readers.set(key, new Reader(reads, rule));
  return reads.readers.get(key)!;
}

/** One actor's read in one scope, which goes as far as the query leads it. */
export class Reader {
  /** It is there once `start` has finished. */
  fields!: FieldReader;

  constructor(
    readonly reads: ActorReads,
    private readonly rule: Rule | undefined,
  ) {}

  /** Asks for the actor. That is put off until some model is met, so that open fields work without one. */
  start(model: Definition): Eventually<unknown> {
    if (this.fields) return undefined;
    const { settings, context, askActor } = this.reads;
    const { definition = model, readScope: scope = "read" } = this.rule ?? {};
    return after(
      askActor(),
      (actor) => void (this.fields ??= fieldReaderFor(settings, definition, { actor, scope, context })),
    );
  }
}
