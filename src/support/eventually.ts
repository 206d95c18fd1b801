/** What a hook may return. */
export type Awaitable<T> = T | PromiseLike<T>;

/** A value that is a promise only if some hook made it one, so that synchronous work stays synchronous. */
export type Eventually<T> = T | Promise<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/** A value as it is, and any thenable as a native promise. The queries of Mongoose, Knex and Drizzle are thenables. */
export function adopt<T>(value: Awaitable<T>): Eventually<T> {
  return isThenable(value) ? (Promise.resolve(value) as Promise<T>) : value;
}

/**
 * Work runs side by side, so one branch can throw before anything waits for another. The first error
 * is the one reported; the abandoned branches must not end the process as unhandled rejections.
 */
export function abandonable<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** Calls `next` with the value: now if it is there, else once it arrives. */
export function after<T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> {
  return value instanceof Promise ? abandonable(value.then(next)) : next(value);
}

/** Gives the result of `run`, or else of `fail`. It stays synchronous where `run` does. */
export function orElse<T>(run: () => Eventually<T>, fail: (error: unknown) => T): Eventually<T> {
  try {
    const result = run();
    return result instanceof Promise ? result.catch(fail) : result;
  } catch (error) {
    return fail(error);
  }
}

/** The values, once all of them are there. */
export function together<T>(values: Eventually<T>[]): Eventually<T[]> {
  return values.some((value) => value instanceof Promise)
    ? abandonable(Promise.all(values))
    : (values as T[]);
}

/** Starts `step` for every item, and lets them wait side by side. */
export function sideBySide<T>(items: readonly T[], step: (item: T) => unknown): Eventually<unknown> {
  let waiting: Promise<unknown>[] | undefined;
  for (const item of items) {
    const result = step(item);
    if (result instanceof Promise) (waiting ??= []).push(result);
  }
  return waiting && abandonable(Promise.all(waiting));
}

/** Passes a value through `step` for one item after another, like an awaiting `reduce`. */
export function inTurn<T, V>(
  items: readonly T[],
  initial: V,
  step: (value: V, item: T) => Eventually<V>,
): Eventually<V> {
  let value: Eventually<V> = initial;
  for (const item of items) value = after(value, (current: V) => step(current, item));
  return value;
}
