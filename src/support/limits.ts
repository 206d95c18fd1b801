/** How much one collide takes on. */
export interface Limits {
  /** The most steps in a path. 64 unless set. */
  readonly depth: number;
  /** The most list entries, dictionary entries and nested records. 1,000,000 unless set. */
  readonly items: number;
  /** The most issues reported. 100 unless set. */
  readonly issues: number;
}

export const DEFAULT_LIMITS: Limits = { depth: 64, items: 1_000_000, issues: 100 };

/** Counts the work of one collide. */
export interface Meter {
  readonly limits: Limits;
  itemsLeft: number;
}

/** Thrown to stop a collide at once, wherever it is. It becomes the one `limit` issue. */
export class LimitReached extends Error {
  constructor(readonly limit: "depth" | "items") {
    super(limit);
  }
}

export function spendItems(meter: Meter, count: number): void {
  if ((meter.itemsLeft -= count) < 0) throw new LimitReached("items");
}

/** To be called before opening a structure whose own path has `depth` steps. */
export function checkDepth(meter: Meter, depth: number): void {
  if (depth >= meter.limits.depth) throw new LimitReached("depth");
}
