// The core takes a list as an array, where a resolver may give any iterable, and promises in it.
import { after, type Eventually, type Field, unwrapped } from "../../../../src/adapter/index.js";
import { unlessError } from "../../errors.js";
import { isIterable, mapItems } from "../../results.js";
import { isAsyncIterable } from "../../streams.js";

async function collect(stream: AsyncIterable<unknown>): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const item of stream) items.push(item);
  return items;
}

export function asArray({ kind, get }: Field, value: unknown): Eventually<unknown> {
  if (kind.name !== "collection" || get || Array.isArray(value)) return value;
  // The core opens an ORM's wrapper itself. One that is not loaded would throw here.
  if (unwrapped(value) !== value) return value;
  return isIterable(value) ? [...value] : isAsyncIterable(value) ? collect(value) : value;
}

/** A value whose items, if it is a list, have all arrived. */
export function arrived(blueprint: Field, value: unknown): Eventually<unknown> {
  return after(asArray(blueprint, value), (list) => {
    if (blueprint.kind.name !== "collection" || blueprint.get || !Array.isArray(list)) return list;
    const items = mapItems(list, (item) => arrived(blueprint.parts[0]!, item));
    return after(items, (all) => all.map(unlessError));
  });
}
