import { executor } from "#executor";
import { termsOf } from "../api/interaction-options.js";
import type { InteractionOptions } from "../api/interaction-types.js";
import { stoppedByLimit } from "../collide/collide.js";
import {
  enter,
  enterPart,
  type Place,
  type Reading,
  type RecordReader,
  startReading,
} from "../collide/read/reading.js";
import { fetchField, readValue } from "../collide/read/value.js";
import type { Field } from "../definition/field.js";
import { Refusal } from "../definition/refusal.js";
import type { Definition } from "../model/definition.js";
import type { Plan } from "../plan/plan.js";
import type { Access } from "../plan/view.js";
import { type Issue, issueFrom, type Messages } from "../result/issue.js";
import { linkedPlan } from "../structures/ref.js";
import { tagIn, variantOf } from "../structures/variants.js";
import { abandonable, after, type Eventually } from "../support/eventually.js";
import { spendItems } from "../support/limits.js";
import { type Fields, isObject } from "../support/values.js";
import { type AccessFinder, accessFinder } from "./access-finder.js";
import { isClosed } from "./closed.js";
import { readOutside } from "./read-outside.js";

export type { Access, Place };

type Key = string | number;

/** What the host adds to a read. A reader throws the host's errors where a collide would have issues. */
interface ReadHost {
  /** A stored value does not fit its blueprint. `expected` is such as "must be a number". */
  readonly badValue: (where: string, expected: string) => Error;
  readonly limitReached: (issues: readonly Issue[]) => Error;
  /** Throws if what a ref holds must not be read whole. */
  readonly checkLinked: (where: string, record: Fields) => void;
}

/**
 * A read that its caller leads field by field, as a GraphQL query does. Records of other models than the
 * first are read as they are behind a ref.
 */
export class FieldReader {
  readonly #run: Reading;
  readonly #host: ReadHost;
  readonly #messages: Messages | undefined;
  readonly #finders = new Map<Definition, AccessFinder>();
  /** Under `stored: "heal"`: the defaults that stand in for structures, and the places inside them. */
  readonly #defaults: Set<unknown> | undefined;

  constructor(definition: Definition, options: Omit<InteractionOptions, "existing">, host: ReadHost) {
    const readerFor =
      (plan: Plan): RecordReader =>
      (run, record, parent, key) => {
        host.checkLinked(plan.definition.name, record);
        return executor.readerFor(plan)(run, record, parent, key);
      };
    this.#run = startReading(termsOf(definition, options), true, readerFor);
    this.#host = host;
    this.#messages = options.messages;
    this.#defaults = options.stored === "heal" ? new Set() : undefined;
  }

  /** Whether no record of a model exists for the actor. */
  isClosed(definition: Definition): boolean {
    return isClosed(this.#planOf(definition), this.#run.terms.actor);
  }

  /** Gives the function that reads whole records of a model. It gives undefined for a hidden one. */
  recordsOf(definition: Definition): (record: Fields) => Eventually<unknown> {
    const read = executor.readerFor(this.#planOf(definition));
    return (record) =>
      this.#unrefused(
        definition.name,
        this.withinLimits(() => read(this.#run, record, undefined, undefined)),
      );
  }

  /** What the actor may see of a record, which is at `key` of `parent` unless it stands alone. */
  accessTo(definition: Definition, record: Fields, parent?: Place, key?: Key): Eventually<Access> {
    let finder = this.#finders.get(definition);
    if (!finder) this.#finders.set(definition, (finder = accessFinder(this.#run, this.#planOf(definition))));
    return finder(record, parent, key);
  }

  /** Steps into a record, which is at `key` of `parent` unless it stands alone. */
  enterRecord(definition: Definition, record: Fields, parent?: Place, key?: Key): Place {
    return enter(this.#run, parent, key, record, definition);
  }

  /** Steps into the structure that `open` gave for `key` of `parent`. */
  enterStructure(field: Field, opened: unknown, parent: Place, key: Key): Place {
    const place = enterPart(this.#run, field, parent, key);
    if (this.#defaults?.has(opened) || this.#defaults?.has(parent)) this.#defaults.add(place);
    return place;
  }

  /** Counts items of a list towards `limits.items`. */
  countItems(count: number): void {
    try {
      spendItems(this.#run, count);
    } catch (error) {
      this.#throwLimit(error);
    }
  }

  /** A field's value in the object that holds it, stored or computed. It has yet to be read. */
  fetch(field: Field, holder: Fields, place: Place): Eventually<unknown> {
    return this.#defaults?.has(place) ? holder[field.name] : fetchField(this.#run, field, holder, place);
  }

  /** Reads all of a field's value, as a collide does. */
  read(access: Access, stored: unknown, place: Place): Eventually<unknown> {
    const { where, name } = access.field;
    return this.#unrefused(where, readValue(this.#runAt(place), access, stored, place, name));
  }

  /** Runs `get` on a structure or a ref, and checks its outer shape. What is inside has yet to be read. */
  open(access: Access, stored: unknown, parent: Place, key: Key): Eventually<unknown> {
    return after(readOutside(this.#runAt(parent), access, stored, parent, key), (value) => {
      if (value instanceof Refusal) throw this.#host.badValue(access.field.where, value.message);
      if (value === access.field.options.default) this.#defaults?.add(value);
      return value;
    });
  }

  /** The access to the variant that a poly's opened value names. Undefined if healing leaves the value out. */
  variantIn(poly: Access, value: Fields): Access | undefined {
    const variant = variantOf(poly, tagIn(poly.field, value));
    if (variant || this.#run.terms.stored === "heal") return variant;
    throw this.#host.badValue(poly.field.where, "must be one of its declared variants");
  }

  /** Runs steps of this reader, and words a limit that they meet as a collide does. */
  withinLimits(steps: () => Eventually<unknown>): Eventually<unknown> {
    try {
      const result = steps();
      if (!(result instanceof Promise)) return result;
      return abandonable(result.catch((error: unknown) => this.#throwLimit(error)));
    } catch (error) {
      return this.#throwLimit(error);
    }
  }

  #throwLimit(error: unknown): never {
    const { findings } = stoppedByLimit(this.#run.terms, error);
    throw this.#host.limitReached(findings.map((finding) => issueFrom(finding, this.#messages)));
  }

  /** A default has its parts under their names, and is past `get`. */
  #runAt(place: Place): Reading {
    return this.#defaults?.has(place) ? { ...this.#run, unhooked: true } : this.#run;
  }

  #planOf(definition: Definition): Plan {
    const { plan, actor } = this.#run.terms;
    return linkedPlan(plan, definition, actor);
  }

  #unrefused(where: string, read: Eventually<unknown>): Eventually<unknown> {
    if (typeof read !== "object") return read;
    return after(read, (value) => {
      if (this.#run.notes.hasRefusal) this.#throwRefusalIn(value, where);
      return value;
    });
  }

  #throwRefusalIn(value: unknown, where: string): void {
    if (value instanceof Refusal) throw this.#host.badValue(where, value.message);
    if (isObject(value))
      for (const [key, part] of Object.entries(value)) this.#throwRefusalIn(part, `${where}.${key}`);
  }
}
