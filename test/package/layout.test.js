// The linter holds the lines between the folders. Each import below is linted in a copy of that layout.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { failureOf } from "./tools.js";

function lint(folder, source) {
  const root = mkdtempSync(join(tmpdir(), "fieldgate-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const [config, file] = [join(root, ".oxlintrc.json"), join(root, folder, "sample.ts")];
  cpSync(".oxlintrc.json", config);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `import type { Thing } from "${source}";\nexport type Things = Thing[];\n`);
  return failureOf("node_modules/oxlint/bin/oxlint", "--config", config, file);
}

test.each([
  ["middleware/express", "../../src/plan/judge.js"],
  ["middleware/graphql/schema", "../../../src/adapter/closed.js"],
  ["middleware/graphql", "#executor"],
  ["middleware/http", "../../src/support/values.js"],
  ["middleware/http", "express"],
  ["middleware/http/request", "node:http"],
  ["middleware/http/request", "../../express/guard.js"],
  ["stores/drizzle", "../../src/plan/plan.js"],
  ["cli", "../src/inspect/matrix/who.js"],
  ["src/api", "express"],
  ["src/api", "node:fs"],
  ["src/api", "../../middleware/http/route.js"],
])("%s may not import %s", async (folder, source) => {
  expect(await lint(folder, source)).toMatch(/no-restricted-imports|no-nodejs-modules/);
});

test.each([
  ["middleware/express", "../http/route.js"],
  ["middleware/express", "express"],
  ["middleware/http", "../../src/adapter/index.js"],
  ["middleware/http", "../../src/index.js"],
  ["cli", "../src/inspect/index.js"],
])("%s may import %s", async (folder, source) => {
  expect(await lint(folder, source)).toBe("");
});
