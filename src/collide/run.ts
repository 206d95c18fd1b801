import type { Field, ValueHook } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import { abandonable, type Eventually, isThenable } from "../support/eventually.js";
import type { Meter } from "../support/limits.js";
import type { Path } from "../support/path.js";
import type { Terms } from "./terms.js";

/** One collide, or one question to an interaction. */
export interface Run extends Meter {
  readonly terms: Terms;
  /** Hooks may return promises. */
  readonly waits: boolean;
}

export function hookFor({ terms }: Run, path: Path, record: object): Hook {
  const { actor, scope, existing, context } = terms;
  return { actor, scope, path, record: record as Hook["record"], existing, context };
}

/** What a hook returned: a value, or a promise if the run may wait. `name` and `where` name the hook. */
export function received(run: Run, result: unknown, name: string, where: string): Eventually<unknown> {
  if (!isThenable(result)) return result;
  // Only a native promise is already running. Calling `then` on a query builder would start it.
  if (run.waits || result instanceof Promise) {
    const promise = abandonable(Promise.resolve(result));
    if (run.waits) return promise;
  }
  throw new Error(
    `${where}: ${name} returned a promise. Use collideAsync, or await settled() before asking can.`,
  );
}

/** Calls a hook. Where that throws or rejects, it gives what `recover` does. */
export function attempt(
  run: Run,
  call: () => unknown,
  { name, where }: { readonly name: string; readonly where: string },
  recover: (error: unknown) => unknown,
): Eventually<unknown> {
  let result: unknown;
  try {
    result = call();
  } catch (error) {
    return recover(error);
  }
  const value = received(run, result, name, where);
  return value instanceof Promise ? abandonable(value.catch(recover)) : value;
}

/** Runs a sanitizer or a masker. A built-in one needs no hook, so none is made for it. */
export function applyTool(
  run: Run,
  tool: ValueHook,
  value: unknown,
  name: string,
  field: Field,
  makeHook: () => Hook,
): Eventually<unknown> {
  if (tool.builtIn) return (tool as (value: unknown) => unknown)(value);
  return received(run, tool(value as never, makeHook()), name, field.where);
}
