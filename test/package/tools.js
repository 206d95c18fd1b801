import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";

/** Runs Node, and gives all that it printed if it failed, or else nothing. */
export async function failureOf(...parameters) {
  try {
    await promisify(execFile)(process.execPath, parameters, { timeout: 120_000 });
    return "";
  } catch (error) {
    return `${error.stdout}${error.stderr}` || String(error);
  }
}

export const TSC = "node_modules/typescript/bin/tsc";

/** The declaration file of each entry point, by the name that users import. */
export const ENTRY_POINTS = Object.entries(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter(([, target]) => target.types)
  .map(([path, { types }]) => [`fieldgate${path.slice(1)}`, types]);
