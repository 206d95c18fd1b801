import type { Awaitable } from "../../support/eventually.js";
import type { Hook } from "../hook.js";

/** A test that a value must pass, with the issue that it gives otherwise. */
export interface Validator<Value> {
  /** The code of the issue. */
  readonly code: string;
  readonly message: string;
  /** Only `true` passes. Never called with null or undefined. */
  readonly test: (value: Value, hook: Hook) => Awaitable<boolean>;
  /** Copied to the issue, for translations. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** The JSON Schema keywords that say the same. */
  readonly jsonSchema?: Readonly<Record<string, unknown>>;
  /** On a structure or a model: the dotted path, from there, of the field that gets the issue. */
  readonly path?: string;
}
