// A write that changes a foreign key leads to other rows. A resource's collide judges `only` on those.
import {
  comparableOf,
  type Definition,
  type Fields,
  isObject,
  type LinkLoader,
  type Reads,
  translate,
} from "../../src/adapter/index.js";
import { hasKeysOf } from "./conditions.js";
import { followsLink, identityOf } from "./for-relations.js";
import type { Link, Orm } from "./orm.js";
import { mergeReads, readsFor } from "./reads.js";
import type { Units } from "./units.js";

/** A relation that reads a link which holds this is unknown, and so closes. */
const UNKNOWN = undefined;

/** What a link leads to from these keys. A key that finds nothing is unknown: the database may yet take "07" for 7. */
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
  if (!isMany) return rows[0] ?? UNKNOWN;
  return Array.isArray(ids) && rows.length < new Set(ids.map(comparableOf)).size ? UNKNOWN : rows;
}

/** A link's keys, each from the first record that has it. A key of Mongoose's may be a dotted path. */
function keysIn(records: readonly (Fields | undefined)[], keys: readonly string[]): Fields {
  const valueOf = (key: string): unknown => {
    const steps = key.split(".");
    const holder = records.find((record) => record?.[steps[0]!] !== undefined);
    return steps.reduce<unknown>((above, step) => (isObject(above) ? above[step] : above), holder);
  };
  return Object.fromEntries(keys.map((key) => [key, valueOf(key)]));
}

/** The links that `only` reads, each with what it reads inside. A plain function reads what the app's options load. */
function linksOfOnly<Db, Condition>({ table, included }: Orm<Db, Condition>, definition: Definition): Reads {
  const { reads, hasFunction } = readsFor(definition, "only");
  const links = new Map([...reads].filter(([name, inside]) => followsLink(table, name, inside)));
  return hasFunction ? mergeReads(links, included) : links;
}

export function linkLoaderFor<Db, Condition>(
  orm: Orm<Db, Condition>,
  units: Units<Db>,
  definition: Definition,
): LinkLoader | undefined {
  const { table } = orm;
  const wanted = linksOfOnly(orm, definition);
  // Where nothing judges the stored row, a plain function must not go by an old link that an option has narrowed.
  const distrustsOthers =
    readsFor(definition, "only").hasFunction && orm.database.judgesOnly === "on the value";
  if (wanted.size === 0 && !distrustsOthers) return undefined;

  return async (given, existing) => {
    const value = Object.fromEntries(
      Object.entries(given).map(([key, each]) => [orm.storedKeyOf?.(key) ?? key, each]),
    );
    // On create a missing key is null, unless it has a default. A new row's own id leads to nothing yet.
    const isLeftToDatabase = (key: string): boolean =>
      !!existing || (table.hasDefault(key) && !table.primaryKey.includes(key));
    const linked: Fields = {};
    for (const name of new Set([...wanted.keys(), ...(distrustsOthers ? Object.keys(existing ?? {}) : [])])) {
      const [link, inside] = [table.link(name), wanted.get(name)];
      if (!link) continue;
      const keys = keysIn([value, existing], link.keys);
      const isUnchanged =
        existing && identityOf(keys, link.keys) === identityOf(keysIn([existing], link.keys), link.keys);
      if (isUnchanged) continue;
      const isUnknown = link.keys.some((key) => keys[key] === undefined && isLeftToDatabase(key));
      linked[name] =
        isUnknown || !inside ? UNKNOWN : await units.read((db) => linkedTo(db, link, keys, inside));
    }
    return linked;
  };
}
