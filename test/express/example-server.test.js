import { execSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const canRunLines = process.platform !== "win32" && spawnSync("curl", ["--version"]).status === 0;

/** Starts the example on a free port and a new database, and gives what it prints. */
async function start() {
  const folder = mkdtempSync(join(tmpdir(), "fieldgate-"));
  const server = spawn(process.execPath, ["--import", "tsx", "examples/directory/server.ts"], {
    env: { ...process.env, PORT: "0", DATABASE_FILE: join(folder, "directory.db") },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(server, "exit");
  onTestFinished(async () => {
    server.kill();
    await exited;
    rmSync(folder, { recursive: true });
  });
  const [printed] = await Promise.race([once(server.stdout, "data"), exited]);
  return String(printed);
}

test.runIf(canRunLines)("the curl lines that the example prints do what it says", async () => {
  const printed = await start();
  expect(printed).toMatch(/http:\/\/127\.0\.0\.1:(?!3000\b)\d+/);
  const [stranger, owner, support, admin, signUp, [signedUp], patched, page, refused] = printed
    .split("\n")
    .filter((line) => line.startsWith("  curl") && line.includes("/users"))
    .map((line) => JSON.parse(execSync(line, { encoding: "utf8", stdio: "pipe" })));

  expect([stranger, owner, support].map(({ phone }) => phone)).toStrictEqual([
    undefined,
    "+1 202 555 0199",
    "•••••••••••0199",
  ]);
  expect(admin.devices[0].cost).toBe(1850);
  expect(signedUp).toMatchObject({ id: signUp.id, plan: "free" });
  expect(patched.address).toStrictEqual({ ...owner.address, city: "Lund" });
  expect(page.map(({ id }) => id)).toStrictEqual(["sam", "grace"]);
  expect(refused.status).toBe(400);
});
