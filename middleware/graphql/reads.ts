// The ends of a read that the adapter runs with the core's readers, rather than as one collide.
import { executor } from "#executor";
import { termsOf } from "../../src/api/interaction-options.js";
import type { InteractionOptions } from "../../src/api/interaction-types.js";
import { stoppedByLimit } from "../../src/collide/collide.js";
import { type Reading, startReading } from "../../src/collide/read/reading.js";
import { Refusal } from "../../src/definition/refusal.js";
import type { Definition } from "../../src/model/definition.js";
import { issueFrom } from "../../src/result/issue.js";
import { abandonable, after, type Eventually } from "../../src/support/eventually.js";
import { isObject } from "../../src/support/values.js";
import { badResult, refusedInput } from "./errors.js";

export function beginRead(
  definition: Definition,
  options: Pick<InteractionOptions, "actor" | "scope"> & { readonly context: unknown },
): Reading {
  return startReading(termsOf(definition, options as InteractionOptions), true, executor.readerFor);
}

function throwRefusalIn(value: unknown, where: string): void {
  if (value instanceof Refusal) throw badResult(where, value.message);
  if (isObject(value))
    for (const [key, part] of Object.entries(value)) throwRefusalIn(part, `${where}.${key}`);
}

/** What a reader gave for `where`. It throws if a stored value in it was refused. */
export function unrefused(run: Reading, where: string, read: Eventually<unknown>): Eventually<unknown> {
  if (typeof read !== "object") return read;
  return after(read, (value) => {
    if (run.notes.hasRefusal) throwRefusalIn(value, where);
    return value;
  });
}

/** Words a limit that `read` meets as a collide does. */
export function withinLimits({ terms }: Reading, read: () => Eventually<unknown>): Eventually<unknown> {
  const refuse = (error: unknown): never => {
    throw refusedInput(stoppedByLimit(terms, error).findings.map((finding) => issueFrom(finding, undefined)));
  };
  try {
    const result = read();
    return result instanceof Promise ? abandonable(result.catch(refuse)) : result;
  } catch (error) {
    return refuse(error);
  }
}
