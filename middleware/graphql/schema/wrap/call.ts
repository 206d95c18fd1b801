import type { GraphQLResolveInfo } from "graphql";
import { type Access, type Fields, isObject } from "../../../../src/adapter/index.js";
import { delegatedValue, hasKnownMark, isDelegated } from "../../delegation.js";
import type { Rule } from "../../wrapper/rule.js";
import type { DescribedField } from "../description.js";
import type { GuardedParent } from "./parent.js";
import type { Reader } from "./reader.js";

/** One call of one field. */
export class FieldCall {
  /** Reads the objects of the result. It is the parent's, unless a wrapper brings a scope or an actor. */
  reader: Reader;
  /** The rule of the outermost wrapper that the call has met. */
  rule: Rule | undefined;
  #stored: { readonly value: unknown } | undefined;
  #hasListedSymbols = false;
  #inParent: ReadonlySet<unknown> | undefined;

  constructor(
    readonly described: DescribedField,
    readonly parent: GuardedParent,
    readonly args: Fields,
    readonly context: unknown,
    readonly info: GraphQLResolveInfo,
  ) {
    this.reader = parent.$reader;
    this.rule = undefined;
  }

  /** What the actor may see of the field. Undefined if it has no blueprint. */
  get access(): Access | undefined {
    return this.described.blueprint && this.parent.$access!.parts[this.described.position];
  }

  /** Whether `storedValue` has been asked for, so that asking again runs no `compute`. */
  get hasStoredValue(): boolean {
    return this.#stored !== undefined;
  }

  /** The field's value in its parent, stored or computed. It has yet to be read. */
  storedValue(): unknown {
    return (this.#stored ??= { value: this.#lookUp() }).value;
  }

  /** Whether an object of the result is another schema's answer. Those inside one may not be marked yet. */
  isDelegated(value: unknown): boolean {
    if (!isObject(value)) return false;
    // Listing an object's symbols takes as long as all else that is done for a record, so in a list of
    // one type only the first has that done.
    const isMarked = this.#hasListedSymbols ? hasKnownMark(value) : isDelegated(value);
    this.#hasListedSymbols = this.described.members.length === 1;
    if (isMarked) return true;
    if (!this.parent.$isDelegated) return false;
    return (this.#inParent ??= new Set(Object.values(this.parent.$holder as Fields).flat(Infinity))).has(
      value,
    );
  }

  #lookUp(): unknown {
    const { parent, described, info } = this;
    const holder = parent.$holder as Fields;
    if (parent.$isDelegated) return delegatedValue(holder, info);
    if (described.blueprint) return parent.$reader.fields.fetch(described.blueprint, holder, parent.$place);
    return isObject(holder) || typeof holder === "function" ? holder[described.field.name] : undefined;
  }
}
