import type { GraphQLResolveInfo } from "graphql";
import { type Access, after, type Eventually, type Fields, isObject } from "../../../../src/adapter/index.js";
import { aliasesIn, delegatedValue, hasKnownMark, isMarked, objectsIn } from "../../delegation.js";
import type { Rule } from "../../wrapper/rule.js";
import type { DescribedField } from "../description.js";
import type { GuardedParent } from "./parent.js";
import type { Reader } from "./reader.js";

/** One call of one field. */
export class FieldCall {
  /** Reads the objects of the result. It is the parent's, unless a wrapper brings a scope or an actor. */
  reader: Reader;
  /** The rules of the wrappers that the call has met, from the outside in. */
  rules: readonly Rule[] = [];
  #stored: { readonly value: unknown } | undefined;
  #objectsSeen = 0;
  #isQuickTestEnough = false;
  #inParent: ReadonlySet<unknown> | undefined;

  constructor(
    readonly described: DescribedField,
    readonly parent: GuardedParent,
    readonly args: Fields,
    readonly context: unknown,
    readonly info: GraphQLResolveInfo,
  ) {
    this.reader = parent.$reader;
  }

  /** What the actor may see of the field. Undefined if it has no blueprint. */
  get access(): Access | undefined {
    return this.described.blueprint && this.parent.$access!.parts[this.described.position];
  }

  /** The field's value in its parent, stored or computed. It has yet to be read. */
  storedValue(): unknown {
    return (this.#stored ??= { value: this.#lookUp() }).value;
  }

  /** Puts `test` to what the parent holds for the field, to tell whether a resolver only passed that on. No `compute` runs for it. */
  isStoredValue(test: (stored: unknown) => boolean): Eventually<boolean> {
    if (this.described.blueprint?.compute && !this.#stored) return false;
    try {
      return after(this.storedValue(), test);
    } catch {
      // A getter that throws has given the resolver nothing.
      return false;
    }
  }

  /** Whether an object of the result is another schema's answer, or a part of a parent that is. */
  isDelegated(value: unknown): boolean {
    if (!isObject(value)) return false;
    // The full test takes as long as all else that is done for a record. The first of a list stands for the
    // rest, unless they may be of other types or the client has used an alias.
    if (++this.#objectsSeen === 2)
      this.#isQuickTestEnough = this.described.members.length === 1 && aliasesIn(this.info).size === 0;
    if (this.#isQuickTestEnough ? hasKnownMark(value) : isMarked(value)) return true;
    return this.parent.$isDelegated && (this.#inParent ??= objectsIn(this.parent.$holder)).has(value);
  }

  #lookUp(): unknown {
    const { parent, described, info } = this;
    const holder = parent.$holder as Fields;
    if (parent.$isDelegated) return delegatedValue(holder, info);
    if (described.blueprint) return parent.$reader.fields.fetch(described.blueprint, holder, parent.$place);
    return isObject(holder) || typeof holder === "function" ? holder[described.field.name] : undefined;
  }
}
