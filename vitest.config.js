import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

const PATIENCE = { testTimeout: 120_000, hookTimeout: 120_000 };

/** The whole suite, run against the source with one executor. */
const suite = (name, executor, ...exclude) => ({
  resolve: {
    alias: [
      { find: /^fieldgate$/, replacement: source("src/index.ts") },
      { find: /^fieldgate\/(forms|inspect|where)$/, replacement: source("src/$1/index.ts") },
      { find: /^fieldgate\/(express|graphql)$/, replacement: source("middleware/$1/index.ts") },
      { find: /^fieldgate\/(drizzle|prisma|mongoose)$/, replacement: source("stores/$1/index.ts") },
      { find: "#executor", replacement: source(executor) },
      // Otherwise graphql loads twice, as ESM and as CommonJS, and refuses its twin's schemas.
      { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") },
    ],
  },
  test: {
    name,
    include: ["test/**/*.test.js"],
    exclude: ["test/package/**", "**/node_modules/**", ...exclude],
    ...PATIENCE,
  },
});

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      // In a browser it is always closures, and a database runs no executor, so one run of those tests covers both.
      suite("closures", "src/executors/closures.ts", "**/*.browser.test.js", "test/databases/**"),
      suite("generated", "src/executors/compiled/index.ts"),
      // These look at the built files, as users get them.
      {
        test: {
          name: "package",
          include: ["test/package/*.test.js"],
          server: { deps: { external: [/\/dist\//] } },
          ...PATIENCE,
        },
      },
    ],
  },
});
