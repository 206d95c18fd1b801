// One call of `insert`, `update` or `remove`, checked before any query runs.
import { type Definition, type Fields, isPlainObject, recordIn } from "../../src/adapter/index.js";
import type { Collision, Interaction, Path } from "../../src/index.js";
import { refusalFor } from "./errors.js";
import { roundedIn } from "./exact-decimals.js";
import type { StoreParts } from "./store-parts.js";
import type { ReadyStoreCall } from "./types.js";

export interface Write<Db, Condition> extends StoreParts<Db, Condition> {
  readonly definition: Definition;
  readonly value: Fields;
  readonly interaction: Interaction | undefined;
  readonly existing: Fields | undefined;
  /** The collision of this record, where the body may have held several. */
  readonly collision: Collision | undefined;
  /** Where the record is in the body that was sent. */
  readonly path: Path;
  /** It is a part of work that loads the record itself, and that is run again after a conflict. */
  readonly isInUnit: boolean;
}

/** Half a surrogate pair has no form in UTF-8. Drivers store another character for it, or fail. */
function holdsBrokenText(value: unknown): boolean {
  if (typeof value === "string") return /\p{Surrogate}/u.test(value);
  if (Array.isArray(value)) return value.some(holdsBrokenText);
  return isPlainObject(value) && Object.entries(value).some(holdsBrokenText);
}

export function writeOf<Db, Condition>(
  store: StoreParts<Db, Condition>,
  given: object,
  call: ReadyStoreCall = {},
): Write<Db, Condition> {
  const { orm, models, units } = store;
  const definition = models.modelOf(call);
  const { collision, path } = recordIn(call.collision, definition, given);
  const value = Object.fromEntries(Object.entries(given).filter(([, each]) => each !== undefined));
  for (const [key, each] of Object.entries(value)) {
    // Drizzle and Mongoose would drop it in silence, and Prisma take it for a write to another table.
    if (!orm.hasColumn(key)) {
      const fix = orm.table.link(key)
        ? "It is a relation: write its key instead, or replace insert and update to write its rows"
        : "Add one, name it in storedAs, or take it out of the value";
      throw new TypeError(`${definition.name}: ${orm.name} has no column "${key}". ${fix}.`);
    }
    if (holdsBrokenText(each))
      throw refusalFor({ code: "type", paths: [[key]] }, undefined, { definition, collision, path });
  }
  const rounded = roundedIn(definition.root, value, (at) => orm.roomAt(at));
  if (rounded)
    throw refusalFor({ code: "type", paths: [rounded] }, undefined, { definition, collision, path });
  const existing = call.existing as Fields | undefined;
  return {
    ...store,
    definition,
    value,
    interaction: call.interaction,
    existing,
    collision,
    path,
    isInUnit: !!units.current,
  };
}
