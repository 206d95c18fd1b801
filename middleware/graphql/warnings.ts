import { checked, type ReportAt } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";

/** Runs a check whose findings do not stop the server, and prints them together. */
export function withWarnings(check: (warnAt: ReportAt) => void): void {
  try {
    checked(check);
  } catch (error) {
    if (!(error instanceof DefinitionError)) throw error;
    console.warn(`fieldgate found gaps, which guard.schema refuses under strict: true.\n${error.message}`);
  }
}
