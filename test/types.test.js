import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("the type tests compile, and every line that is marked as an error is one", () => {
  const { stdout, status } = spawnSync(
    process.execPath,
    ["node_modules/typescript/bin/tsc", "-p", "test/types"],
    {
      encoding: "utf8",
    },
  );
  expect(stdout).toBe("");
  expect(status).toBe(0);
});
