// Generates a client for each database from models.prisma.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const PROVIDERS = ["postgresql", "sqlite"];
const lines = readFileSync("models.prisma", "utf8").split("\n");

mkdirSync("generated", { recursive: true });
for (const provider of PROVIDERS) {
  const own = lines.filter((line) =>
    PROVIDERS.every((other) => other === provider || !line.endsWith(`// ${other}`)),
  );
  const head = `generator client {\n provider = "prisma-client"\n output = "${provider}"\n}\ndatasource db {\n provider = "${provider}"\n}\n`;
  writeFileSync(`generated/${provider}.prisma`, head + own.join("\n"));
  execFileSync("npx", ["--no", "prisma", "generate", "--schema", `generated/${provider}.prisma`], {
    stdio: "inherit",
    // Generating needs no schema engine, so none is fetched.
    env: { ...process.env, CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: "/bin/true" },
  });
}
