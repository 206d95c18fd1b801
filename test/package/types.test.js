import { expect, test } from "vitest";
import { failureOf, TSC } from "./tools.js";

test("the type tests compile, and every line that is marked as an error is one", async () => {
  expect(await failureOf(TSC, "-p", "test/types")).toBe("");
});
