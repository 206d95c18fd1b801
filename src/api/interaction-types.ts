import type { ActorInput, Context } from "../definition/hook.js";
import type { StandardSchema } from "../definition/standard-schema.js";
import type { Collision } from "../result/collision.js";
import type { Messages } from "../result/issue.js";
import type { Limits } from "../support/limits.js";
import type { PathArgument } from "../support/path.js";

/** Who is doing what to a model. */
export interface InteractionOptions<Scope extends string = string, Draft extends boolean = boolean> {
  /** Null or undefined for a stranger. */
  readonly actor: ActorInput;
  /** One scope, or several of one base. */
  readonly scope: Scope | readonly Scope[];
  /** The stored record that is updated, deleted or asked about. */
  readonly existing?: object | null | undefined;
  /** Handed on to every hook. */
  readonly context?: Context;
  /** What becomes of closed and unknown keys in input. They are stripped unless this is `"reject"`. */
  readonly unauthorized?: "strip" | "reject" | undefined;
  /** For a client that sends the value on: nothing is filled in, set or merged, and `existing` is as it was read. */
  readonly draft?: Draft | undefined;
  /** On a read, also sanitize and validate: report bad values (`"check"`) or replace them with their defaults (`"heal"`). */
  readonly stored?: "check" | "heal" | undefined;
  readonly limits?: Partial<Limits> | undefined;
  readonly messages?: Messages | undefined;
}

/** A read of a list gives a list. */
type ResultFor<Data, Value, Reads> = Reads extends true
  ? 0 extends 1 & Data
    ? Value
    : Data extends readonly unknown[]
      ? Value[]
      : Value
  : Value;

/** One actor in one scope of one model. It is also a Standard Schema. */
export interface Interaction<
  Value = unknown,
  Input = unknown,
  Reads extends boolean = boolean,
> extends StandardSchema<Input, Value> {
  /** Strips, converts and validates `data`. Throws if a hook returns a promise. */
  collide<Data>(data?: Data): Collision<ResultFor<Data, Value, Reads>>;
  /** Like `collide`, and waits for hooks that return a promise. */
  collideAsync<Data>(data?: Data): Promise<Collision<ResultFor<Data, Value, Reads>>>;
  /** Whether a field is open and unmasked, judged on `existing`. With no path: whether the record is. */
  can(path?: PathArgument): boolean;
  /** The dotted paths of the leaves for which `can` is true. */
  fields(): string[];
  /** Whether a list may be filtered or sorted by a field without revealing anything. */
  canQuery(path: PathArgument): boolean;
  /** The dotted paths for which `canQuery` is true. */
  queryable(): string[];
  /** This interaction, once its async relations are known, so that `can` and forms need not wait. */
  settled(): Promise<this>;
}
