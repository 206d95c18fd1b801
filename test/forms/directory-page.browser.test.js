import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { createApp } from "../../examples/directory/app.ts";

import { openDatabase } from "../../examples/directory/store.ts";
import { inChromium, watchForTrouble } from "./chromium.js";

/** Types each text into a control of its own, going from one to the next with Tab. */
async function typeAlong({ keyboard }, texts) {
  for (const [index, text] of texts.entries()) {
    if (index > 0) await keyboard.press("Tab");
    await keyboard.type(text);
  }
}

inChromium("the directory's page", (newPage) => {
  let folder, database, server, origin, trouble;

  beforeEach(async () => {
    folder = await mkdtemp(join(tmpdir(), "fieldgate-page-"));
    database = await openDatabase(join(folder, "directory.db"));
    server = createApp(database).listen(0, "127.0.0.1");
    await once(server, "listening");
    origin = `http://127.0.0.1:${server.address().port}`;
    trouble = [];
  });

  afterEach(async () => {
    server.closeAllConnections();
    server.close();
    database.close();
    await rm(folder, { recursive: true });
    if (trouble.length > 0) throw new Error(`The page reported: ${trouble.join("; ")}`);
  });

  async function visitAs(name, options) {
    const page = await newPage(options);
    await watchForTrouble(page, trouble);
    await page.goto(origin);
    const choose = (who) => page.locator("#people").getByText(who, { exact: true }).click();
    await choose(name);
    await page.locator("#results:not([inert]) form").waitFor();
    const field = (label) => page.getByLabel(new RegExp(`^${label}( \\*)?$`));
    return {
      page,
      choose,
      field,
      save: async () => {
        await page.locator("#save").click();
        await page.locator("form:not([aria-busy])").waitFor();
      },
      row: (person) => page.getByRole("row", { name: person }).getByRole("cell").allTextContents(),
      controls: () => page.$$eval("form [name]:not([type=hidden])", (all) => all.map((each) => each.name)),
      issueAt: (label) => field(label).evaluate((control) => control.ariaDescribedByElements[0].textContent),
      sent: async () => JSON.parse(await page.locator("#report pre").textContent()),
      listed: (title) => page.getByRole("group", { name: title }).getByRole("listitem").allTextContents(),
    };
  }

  test("each visitor sees the directory, and gets a form, as the model has it", async () => {
    const stranger = await visitAs("Stranger");
    expect(await stranger.row("Ada")).toEqual(["hidden", "hidden", "hidden", "hidden", "hidden", ""]);
    expect(await stranger.page.getByRole("row", { name: "Noor" }).count()).toBe(0);

    const support = await visitAs("Sam");
    await support.page.getByRole("button", { name: "Edit Ada" }).click();
    expect(await support.row("Ada")).toEqual([
      "masked: a••@example.com",
      "masked: •••••••••••0199",
      "42",
      "free",
      "Laptop, Phone",
      "Edit",
    ]);
    expect(await support.controls()).toEqual(["desk"]);
    expect(await support.page.content()).not.toMatch(/ada@example|Storgatan|1850/);
  });

  test("an owner saves a blank number, an unticked box and a local time, and nothing else is sent", async () => {
    const { field, save, sent, listed, controls } = await visitAs("Ada");
    expect(await controls()).not.toContain("plan");
    await field("Desk number").fill("");
    await field("Away until").fill("2030-07-01T09:30");
    await field("Listed in the directory").uncheck();
    await save();

    expect(await sent()).toEqual({ desk: null, awayUntil: "2030-07-01T07:30:00.000Z", listed: false });
    expect(await listed("Changed")).toEqual([
      "desk 42 → null",
      'awayUntil null → "2030-07-01T07:30:00.000Z"',
      "listed true → false",
    ]);
    expect(await database.users.find("ada")).toMatchObject({
      desk: null,
      awayUntil: new Date("2030-07-01T07:30Z"),
      listed: false,
    });
    expect(await field("Away until").inputValue()).toBe("2030-07-01T09:30");

    // Back to what the first form started with, which is a change now.
    await field("Desk number").fill("42");
    await save();
    expect(await sent()).toEqual({ desk: 42 });
  });

  test("an admin sees the server's refusal at its field, loses nothing, and can mend it", async () => {
    const { page, field, save, issueAt } = await visitAs("Grace");
    await page.getByRole("button", { name: "Edit Benoît" }).click();
    await field("Plan").selectOption("free");
    await field("Email").fill("ada@example.com");
    await save();
    expect(await issueAt("Email")).toBe("is taken");
    expect(await page.evaluate(() => document.activeElement.name)).toBe("email");
    expect((await database.users.find("ben")).plan).toBe("pro");

    await field("Email").fill("benoit@example.com");
    await save();
    expect(await database.users.find("ben")).toMatchObject({ plan: "free", email: "benoit@example.com" });
  });

  test("bad input is not sent, and has the message that the server would give", async () => {
    const { page, field, save, issueAt } = await visitAs("Ada");
    const methods = [];
    page.on("request", (request) => methods.push(request.method()));
    await field("Desk number").fill("1.5");
    await save();
    expect(methods).not.toContain("PATCH");

    const direct = await page.request.patch(`${origin}/users/ada`, {
      headers: { Authorization: "Bearer demo-ada" },
      data: { desk: "1.5" },
    });
    expect((await direct.json()).errors).toMatchObject([{ message: await issueAt("Desk number") }]);
  });

  test("what is added to the request by hand is shown as stripped, and is not stored", async () => {
    const { page, save, listed } = await visitAs("Ada");
    await page.getByLabel("Tamper with the request").check();
    await save();
    expect(await listed("Stripped")).toEqual(["plan", "roles"]);
    expect((await database.users.find("ada")).plan).toBe("free");
  });

  test("editing a list keeps the costs that the owner cannot see, and no answer tells them or the hash", async () => {
    const { page, field, save, listed } = await visitAs("Ada");
    await page.getByRole("button", { name: "Remove Devices 1" }).click();
    await page.getByRole("button", { name: "Add to Devices" }).click();
    await typeAlong(page, ["KB-1", "Keyboard"]);
    await field("Password").fill("correct horse");
    const answering = page.waitForResponse((response) => response.request().method() === "PATCH");
    await save();

    const stored = await database.users.find("ada");
    expect(stored.devices).toEqual([
      { serial: "PH-2210", name: "Phone", cost: 640 },
      { serial: "KB-1", name: "Keyboard" },
    ]);
    expect(stored.passwordHash).toMatch(/^scrypt:/);
    expect(await listed("Changed")).toContain("password hidden");
    const answer = await answering;
    const told = [
      await answer.text(),
      answer.headers()["directory-report"],
      await page.locator("main").textContent(),
    ];
    expect(told.join()).not.toMatch(/cost|640|1850|scrypt|correct horse/);
  });

  test("a stranger signs up by keyboard, and markup in the name stays text", async () => {
    const { page, field } = await visitAs("Stranger");
    const name = '<img src=x onerror="alert(1)">';
    await field("Name").focus();
    await typeAlong(page, [name, "", "kim@example.com", "", "correct horse\n"]);
    await page.getByRole("rowheader", { name }).waitFor();
    expect(await page.locator("#report").textContent()).toContain("<img src=x");
    expect(await page.locator("main img").count()).toBe(0);
  });

  test("a slow answer for one visitor is never shown to the next", async () => {
    const { page, choose, row } = await visitAs("Ada");
    const held = new Promise((resolve) => void page.route("**/users?*", resolve, { times: 1 }));
    await choose("Grace");
    const route = await held;
    await choose("Stranger");
    await page.getByText("as a stranger sees them").waitFor();
    const finished = page.waitForEvent("requestfinished");
    await route.continue();
    await finished;
    await page.evaluate(() => fetch("/page/icon.svg").then(() => {}));
    expect((await row("Ada"))[0]).toBe("hidden");
  });

  test("on a narrow screen nothing scrolls sideways, and every control has a name", async () => {
    const { page } = await visitAs("Grace", { viewport: { width: 320, height: 640 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    const unnamed = await page.$$eval(
      "input:not([type=hidden]), select",
      (all) => all.filter((each) => each.labels.length === 0).length,
    );
    expect(unnamed).toBe(0);
  });

  test("the policy is in force, and a breach of it would be noticed", async () => {
    const { page } = await visitAs("Ada");
    expect((await fetch(origin)).headers.get("Content-Security-Policy")).toBe("default-src 'self'");
    await page.evaluate(() => document.body.setAttribute("style", "color: red"));
    await expect.poll(() => trouble).toEqual(["style-src-attr"]);
    trouble.length = 0;
  });

  test("the script holds the shared model, and nothing of the server's", async () => {
    const script = await (await fetch(`${origin}/page/main.js`)).text();
    expect(script).toContain("must be a phone number");
    expect(script).not.toMatch(/scrypt|passwordHash|is taken|idByEmail|Storgatan|\bFunction\(/);
  });
});
