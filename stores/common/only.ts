// `only` must hold for the row as it is stored. A collide sees neither the defaults, setters and rounding of an ORM
// or a database, nor, outside a resource, the rows that new keys lead to.
import { asksOnly, type Fields, mayStoreWith, meetsOnly } from "../../src/adapter/index.js";
import { forbidden } from "./errors.js";
import { linkLoaderFor } from "./new-links.js";
import type { Admission } from "./orm.js";
import { readsFor } from "./reads.js";
import type { Write } from "./write-call.js";

/** Undefined where the actor's roles decide, and for a write that no guard is behind. */
export function admissionOf<Db, Condition>({
  interaction,
  definition,
  path,
}: Write<Db, Condition>): Admission | undefined {
  if (!interaction || !asksOnly(interaction)) return undefined;
  return {
    reads: readsFor(definition, "only").reads,
    async check(record) {
      if (!(await meetsOnly(interaction, record))) throw forbidden(path);
    },
  };
}

/** The stored row, over what else the request knew of it: a plain function may read that. Old links are left out. */
export function asJudged<Db, Condition>(
  { orm, existing = {}, value }: Write<Db, Condition>,
  record: Fields,
): Fields {
  const isCurrent = (key: string): boolean => !orm.table.link(key)?.keys.some((each) => each in value);
  const known = Object.entries(existing).filter(([key]) => isCurrent(key));
  return { ...Object.fromEntries(known), ...value, ...record };
}

/** For a database that could not undo the write: judges the value, and the rows that its keys lead to. */
export async function checkValue<Db, Condition>(
  write: Write<Db, Condition>,
  existing: Fields | undefined,
): Promise<void> {
  const { orm, units, definition, interaction, value, path } = write;
  if (!(await mayStoreWith(interaction, existing, value, linkLoaderFor(orm, units, definition))))
    throw forbidden(path);
}
