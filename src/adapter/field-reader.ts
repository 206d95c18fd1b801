import { executor } from "#executor";
import { termsOf } from "../api/interaction-options.js";
import type { InteractionOptions } from "../api/interaction-types.js";
import { stoppedByLimit } from "../collide/collide.js";
import { enter, type Place, type Reading, startReading } from "../collide/read/reading.js";
import { ownershipsOf, viewFinder } from "../collide/read/record.js";
import { fetchField, readValue } from "../collide/read/value.js";
import { askRelation } from "../collide/relations.js";
import type { Field } from "../definition/field.js";
import { Refusal } from "../definition/refusal.js";
import type { Definition } from "../model/definition.js";
import { type Plan, viewFor } from "../plan/plan.js";
import type { Access, View } from "../plan/view.js";
import { type Issue, issueFrom } from "../result/issue.js";
import { linkedPlan } from "../structures/ref.js";
import { tagKeyOf, variantOf } from "../structures/variants.js";
import { abandonable, after, type Eventually, together } from "../support/eventually.js";
import { type Fields, isObject } from "../support/values.js";
import { isClosed } from "./closed.js";

export type { Access, Place };

type Key = string | number;
type ViewFinder = ReturnType<typeof viewFinder>;

/** Makes the host's own errors, which a reader throws where a collide would have issues. */
interface ReadErrors {
  /** A stored value does not fit its blueprint. `expected` is such as "must be a number". */
  readonly badValue: (where: string, expected: string) => Error;
  readonly limitReached: (issues: readonly Issue[]) => Error;
}

/** A reader has one plan for a model, so it can remember each record's view, which weighs less than its answers. */
function rememberingFinder(plan: Plan): ViewFinder {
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

const outsides = /* @__PURE__ */ new WeakMap<Access, Access>();

/** The access to a structure or a ref, for which a read runs `get` and converts, but does not go inside. */
function outsideOf(access: Access): Access {
  let outside = outsides.get(access);
  if (!outside) {
    const kind = { ...access.field.kind, read: undefined };
    outsides.set(access, (outside = { ...access, field: { ...access.field, kind } }));
  }
  return outside;
}

/**
 * A read that its caller leads field by field, as a GraphQL query does. Records of other models than the
 * first are read as they are behind a ref.
 */
export class FieldReader {
  readonly #run: Reading;
  readonly #errors: ReadErrors;
  readonly #finders = new Map<Definition, ViewFinder>();

  constructor(
    definition: Definition,
    options: Pick<InteractionOptions, "actor" | "scope" | "context">,
    errors: ReadErrors,
  ) {
    this.#run = startReading(termsOf(definition, options), true, executor.readerFor);
    this.#errors = errors;
  }

  /** Whether no record of a model exists for the actor. */
  isClosed(definition: Definition): boolean {
    return isClosed(this.#planOf(definition), this.#run.terms.actor);
  }

  /** Gives the function that reads whole records of a model. It gives undefined for a hidden one. */
  recordsOf(definition: Definition): (record: Fields) => Eventually<unknown> {
    const read = this.#run.readerFor(this.#planOf(definition));
    return (record) =>
      this.#unrefused(
        definition.name,
        this.withinLimits(() => read(this.#run, record, undefined, undefined)),
      );
  }

  /** Steps into a record, which is at `key` of `parent` unless it stands alone. */
  enterRecord(definition: Definition, record: Fields, parent?: Place, key?: Key): Place {
    return enter(this.#run, parent, key, record, definition);
  }

  /** Steps into the structure at `key` of `parent`. */
  enterStructure(parent: Place, key: Key): Place {
    return enter(this.#run, parent, key);
  }

  /** What the actor may see of the record that was entered at `place`. */
  accessAt(place: Place): Eventually<Access> {
    const definition = place.definition!;
    let finder = this.#finders.get(definition);
    if (!finder) this.#finders.set(definition, (finder = rememberingFinder(this.#planOf(definition))));
    const view = finder(this.#run, place);
    return view instanceof Promise ? after(view, accessToRecord) : view[0];
  }

  /** A field's value in the object that holds it, stored or computed. It has yet to be read. */
  fetch(field: Field, holder: Fields, place: Place): Eventually<unknown> {
    return fetchField(this.#run, field, holder, place);
  }

  /** Reads all of a field's value, as a collide does. */
  read(access: Access, stored: unknown, place: Place): Eventually<unknown> {
    const { where, name } = access.field;
    return this.#unrefused(where, readValue(this.#run, access, stored, place, name));
  }

  /** Runs `get` on a structure or a ref, and checks its outer shape. What is inside has yet to be read. */
  open(access: Access, stored: unknown, parent: Place, key: Key): Eventually<unknown> {
    return after(readValue(this.#run, outsideOf(access), stored, parent, key), (value) => {
      if (value instanceof Refusal) throw this.#errors.badValue(access.field.where, value.message);
      return value;
    });
  }

  /** The access to the variant that a poly's opened value names. */
  variantIn(poly: Access, value: Fields): Access {
    const variant = variantOf(poly, value[tagKeyOf(poly.field)]);
    if (!variant) throw this.#errors.badValue(poly.field.where, "must be one of its declared variants");
    return variant;
  }

  /** Runs steps of this reader, and words a limit that they meet as a collide does. */
  withinLimits(steps: () => Eventually<unknown>): Eventually<unknown> {
    const refuse = (error: unknown): never => {
      const { findings } = stoppedByLimit(this.#run.terms, error);
      throw this.#errors.limitReached(findings.map((finding) => issueFrom(finding, undefined)));
    };
    try {
      const result = steps();
      return result instanceof Promise ? abandonable(result.catch(refuse)) : result;
    } catch (error) {
      return refuse(error);
    }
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
    if (value instanceof Refusal) throw this.#errors.badValue(where, value.message);
    if (isObject(value))
      for (const [key, part] of Object.entries(value)) this.#throwRefusalIn(part, `${where}.${key}`);
  }
}

function accessToRecord([record]: View): Access {
  return record;
}
