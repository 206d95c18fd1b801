// By path, since this folder is a package of its own. A `file:` dependency would run the root's `prepare` on install.
export * from "../../dist/src/index.js";
export * from "../../dist/src/where/index.js";
export * from "../../dist/stores/drizzle/index.js";
export * from "../../dist/stores/prisma/index.js";
