import {
  type ActorInput,
  after,
  type Definition,
  type Eventually,
  type FieldReader,
} from "../../../../src/adapter/index.js";
import { fieldReaderFor, type Settings } from "../../settings.js";
import type { Rule } from "../../wrapper/rule.js";

/** One actor's read in one scope, which goes as far as the query leads it. It remembers what relations answer. */
export class Reader {
  /** It is there once `start` has finished. */
  fields!: FieldReader;
  readonly #rule: Rule | undefined;
  readonly #context: unknown;
  readonly #askActor: () => Eventually<ActorInput>;
  /** This actor's readers, by scope. */
  readonly #scopes: Map<string, Reader>;

  constructor(
    readonly settings: Settings,
    context: unknown,
    askActor: () => Eventually<ActorInput>,
    rule?: Rule,
    scopes = new Map<string, Reader>(),
  ) {
    this.#rule = rule;
    this.#context = context;
    this.#askActor = askActor;
    this.#scopes = scopes.set(scopeKeyOf(rule), this);
  }

  /** The same actor's reader for the results of a rule, or with none for `read`. */
  inScopeOf(rule: Rule | undefined): Reader {
    return (
      this.#scopes.get(scopeKeyOf(rule)) ??
      new Reader(this.settings, this.#context, this.#askActor, rule, this.#scopes)
    );
  }

  /** Asks for the actor. That is put off until some model is met, so that open fields work without one. */
  start(model: Definition): Eventually<unknown> {
    if (this.fields) return undefined;
    const { definition = model, readScope: scope = "read" } = this.#rule ?? {};
    return after(this.#askActor(), (actor) => {
      this.fields ??= fieldReaderFor(this.settings, definition, { actor, scope, context: this.#context });
    });
  }
}

function scopeKeyOf(rule: Rule | undefined): string {
  return JSON.stringify(rule?.readScope ?? "read");
}
