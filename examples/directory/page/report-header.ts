import type { Path } from "fieldgate";

/** The response header in which the server sends a `Report`, as percent-encoded JSON. */
export const REPORT_HEADER = "Directory-Report";

export interface Report {
  readonly stripped: readonly Path[];
  readonly changed: readonly Path[];
}
