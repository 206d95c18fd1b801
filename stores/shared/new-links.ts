// A write that changes a foreign key leads to other rows. `only` must be judged on those.
import {
  comparableOf,
  type Definition,
  type Fields,
  type LinkLoader,
  type Reads,
  translate,
} from "../../src/adapter/index.js";
import { hasKeysOf } from "./conditions.js";
import { followsLink, identityOf } from "./for-relations.js";
import type { Link, Orm } from "./orm.js";
import { mergeReads, readsFor } from "./reads.js";
import type { Units } from "./units.js";

/**
 * What a link leads to from a row that is about to be stored. Undefined, which is unknown, for a key that finds
 * nothing: the database may yet take "07" for 7.
 */
async function linkedTo<Db, Condition>(
  db: Db,
  link: Link<Db, Condition>,
  row: Fields,
  reads: Reads,
): Promise<unknown> {
  const { table, keys, references, isMany } = link;
  if (keys.length === 0 || keys.some((key) => row[key] == null)) return isMany ? [] : null;
  const ids = row[keys[0]!];
  const holders = Array.isArray(ids) ? ids.map((id: unknown) => ({ [keys[0]!]: id })) : [row];
  const rows = await table.loadWhole(
    db,
    translate(hasKeysOf(references, holders, keys), table.target, undefined),
    reads,
  );
  if (!isMany) return rows[0];
  return Array.isArray(ids) && rows.length < new Set(ids.map(comparableOf)).size ? undefined : rows;
}

export function linkLoaderFor<Db, Condition>(
  orm: Orm<Db, Condition>,
  units: Units<Db>,
  definition: Definition,
): LinkLoader | undefined {
  const { table } = orm;
  const { reads, hasFunction } = readsFor(definition, "only");
  // A plain function reads what the app's options load.
  const wanted = hasFunction ? mergeReads(reads, orm.included) : reads;
  const isWanted = (name: string): boolean =>
    wanted.has(name) &&
    (followsLink(table, name, wanted.get(name)!) || (hasFunction && orm.included.has(name)));
  if (!hasFunction && ![...wanted.keys()].some(isWanted)) return undefined;

  return async (value, existing) => {
    const linked: Fields = {};
    for (const name of new Set([...wanted.keys(), ...Object.keys(existing ?? {})])) {
      const link = table.link(name);
      if (!link || (!isWanted(name) && link.keys.includes(name))) continue;
      const row = Object.fromEntries(
        link.keys.map((key) => [key, value[key] === undefined ? existing?.[key] : value[key]]),
      );
      if (existing && identityOf(row, link.keys) === identityOf(existing, link.keys)) continue;
      // A new row's own id leads to nothing yet. Any other key that is not at hand may lead anywhere.
      const isHidden = (key: string): boolean =>
        row[key] === undefined && (!!existing || (table.hasDefault(key) && !table.primaryKey.includes(key)));
      linked[name] =
        isWanted(name) && !link.keys.some(isHidden)
          ? await units.read((db) => linkedTo(db, link, row, wanted.get(name)!))
          : undefined;
    }
    return linked;
  };
}
