// Each benchmark has a process of its own, so that none inherits what V8 learned from another.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";

const BENCHMARKS = {
  read: ["read.js"],
  closures: ["--conditions=worker", "read.js", "--closures"],
  create: ["create.js"],
  update: ["update.js"],
  express: ["express.js"],
  graphql: ["graphql.js"],
  growth: ["growth.js"],
  parsers: ["parsers.js"],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of names) {
  if (!Object.hasOwn(BENCHMARKS, name)) {
    console.error(`There is no benchmark "${name}". Choose from: ${Object.keys(BENCHMARKS).join(", ")}.`);
    process.exit(2);
  }
  const { status } = spawnSync(process.execPath, ["--expose-gc", ...BENCHMARKS[name]], {
    cwd: new URL(".", import.meta.url),
    env: { ...process.env, NODE_ENV: "production" },
    stdio: "inherit",
  });
  if (status !== 0) process.exit(1);
}
