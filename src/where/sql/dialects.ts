import { mysql } from "./mysql.js";
import { postgres } from "./postgres.js";
import { sqlite } from "./sqlite.js";

export const DIALECTS = { postgres, sqlite, mysql } as const;
