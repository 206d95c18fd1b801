// The fixtures are a database file that commit 39324ec made, after a sign-up and a patch, and the lists that it served.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import supertest from "supertest";
import { expect, onTestFinished, test } from "vitest";
import { createApp } from "../../examples/directory/app.ts";
import { openDatabase } from "../../examples/directory/store.ts";

test("the example opens a file of the first release, serves the same lists, and writes to it", async () => {
  const folder = mkdtempSync(join(tmpdir(), "fieldgate-"));
  copyFileSync("test/express/fixtures/directory.sqlite", join(folder, "directory.db"));
  const database = await openDatabase(join(folder, "directory.db"));
  onTestFinished(() => (database.close(), rmSync(folder, { recursive: true })));
  const api = supertest(createApp(database));

  const lists = JSON.parse(readFileSync("test/express/fixtures/directory-lists.json", "utf8"));
  for (const [who, list] of Object.entries(lists)) {
    const { body, headers } = await api.get("/users").auth(`demo-${who}`, { type: "bearer" });
    expect([body, headers["x-total-count"]]).toStrictEqual([list, String(list.length)]);
  }
  const patched = await api
    .patch("/users/ada")
    .auth("demo-ada", { type: "bearer" })
    .send({ address: { country: "Sverige" } });
  expect(patched.body.address).toStrictEqual({ street: "12 Storgatan", city: "Lund", country: "Sverige" });
});
