import { type Eventually, isObject } from "../../src/adapter/index.js";

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return isObject(value) && Symbol.asyncIterator in value;
}

/**
 * A stream of what `change` makes of each item, less those that it makes undefined. Not a generator, whose
 * `return` would wait for the next item, and keep an idle source open after the client has left.
 */
export function mapStream(
  stream: AsyncIterable<unknown>,
  change: (item: unknown) => Eventually<unknown>,
): AsyncIterableIterator<unknown> {
  const source = stream[Symbol.asyncIterator]();
  let isClosed = false;
  const close = async (): Promise<IteratorReturnResult<undefined>> => {
    isClosed = true;
    await source.return?.();
    return { done: true, value: undefined };
  };
  const fail = async (error: unknown): Promise<never> => {
    await close();
    throw error;
  };
  return {
    async next() {
      while (!isClosed) {
        const step = await source.next();
        if (step.done) break;
        try {
          const value = await change(step.value);
          if (value !== undefined) return { done: false, value };
        } catch (error) {
          return fail(error);
        }
      }
      return { done: true, value: undefined };
    },
    return: close,
    throw: fail,
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
