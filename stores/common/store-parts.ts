import type { Orm } from "./orm.js";
import type { ServedModels } from "./served-models.js";
import type { ReadyStoreOptions } from "./types.js";
import type { Units } from "./units.js";

/** What a store knows from its set-up. */
export interface StoreParts<Db, Condition> {
  readonly orm: Orm<Db, Condition>;
  readonly options: ReadyStoreOptions<string, unknown>;
  readonly models: ServedModels<Db, Condition>;
  readonly units: Units<Db>;
}
