import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { failureOf, TSC } from "./tools.js";

test("a new kind of blueprint does not compile until schemas, SDL, forms and the matrix know it", async () => {
  const copy = ".cache/new-kind";
  onTestFinished(() => rmSync(copy, { recursive: true }));
  for (const path of ["src", "middleware", "stores", "cli", "tsconfig.json", "package.json"])
    cpSync(path, join(copy, path), { recursive: true });
  const kinds = join(copy, "src/definition/blueprint-types.ts");
  writeFileSync(kinds, readFileSync(kinds, "utf8").replace('| "string"', '| "colour" | "string"'));

  const errors = await failureOf(TSC, "-p", copy, "--noEmit");
  for (const place of [
    "schema/read-schema",
    "schema/write-schema",
    "graphql/type-defs/",
    "src/forms/",
    "inspect/matrix/",
  ])
    expect(errors).toContain(place);
});
