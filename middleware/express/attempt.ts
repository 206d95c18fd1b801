import { adopt, type Awaitable, isObject } from "../../src/adapter/index.js";

/** Express takes `next(undefined)` and `next("route")` as leave to go on, so whatever is thrown becomes an error. */
export function asError(thrown: unknown): object {
  return isObject(thrown)
    ? thrown
    : new Error("Something other than an error was thrown.", { cause: thrown });
}

/** Runs `work`, then `done`: at once unless there is a promise to wait for. What either throws goes to `fail`. */
export function attempt<T>(
  work: () => Awaitable<T>,
  done: (result: T) => void,
  fail: (error: object) => void,
): void {
  try {
    const result = adopt(work());
    if (result instanceof Promise) result.then(done).catch((error: unknown) => fail(asError(error)));
    else done(result);
  } catch (error) {
    fail(asError(error));
  }
}
