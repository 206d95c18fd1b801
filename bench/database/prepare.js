import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const folder = fileURLToPath(new URL(".", import.meta.url));

function run(command) {
  execSync(command, {
    cwd: folder,
    // Shown only on a failure. ZenStack warns that its command is older than its ORM, but later ones crash on Node 20.
    stdio: "pipe",
    // Generating needs no schema engine, so none is fetched, and neither tool reports its use.
    env: {
      ...process.env,
      CHECKPOINT_DISABLE: "1",
      DO_NOT_TRACK: "1",
      PRISMA_SCHEMA_ENGINE_BINARY: "/bin/true",
    },
  });
}

/** Installs the peers on the first run, and generates Prisma's client and ZenStack's schema. */
export async function prepare() {
  if (!existsSync(new URL("node_modules/.package-lock.json", import.meta.url))) {
    console.log("Installing Prisma, CASL and ZenStack in bench/database");
    run("npm ci --prefix . --ignore-scripts");
  }
  run("npx --no prisma generate --schema posts.prisma");
  run("npx --no zen generate --schema posts.zmodel --output .cache/zenstack --no-version-check --no-tips");
  // Both write TypeScript. It is compiled ahead, so that no loader touches the code that is timed.
  await build({
    absWorkingDir: folder,
    entryPoints: { prisma: ".cache/prisma/client.ts", zenstack: ".cache/zenstack/schema.ts" },
    outdir: ".cache",
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
}
