// Prints the sum of vitest's JSON reports. A file that failed to load counts as one failure.
import { existsSync, readFileSync } from "node:fs";

const reports = process.argv.slice(2).filter((path) => existsSync(path));
const files = reports.flatMap((path) => JSON.parse(readFileSync(path, "utf8")).testResults);
const statuses = files.flatMap(({ status, assertionResults }) => {
  const own = assertionResults.map((test) => test.status);
  return status === "failed" && !own.includes("failed") ? [...own, "failed"] : own;
});
const count = (status) => statuses.filter((each) => each === status).length;
console.log(`\n${count("passed")} passed, ${count("failed")} failed`);
