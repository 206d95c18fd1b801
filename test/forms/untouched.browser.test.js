import fc from "fast-check";
import { expect, test } from "vitest";
import { scenarios } from "../support/random-models.js";
import { inChromium } from "./chromium.js";
import { openForm } from "./open-form.js";

/** Runs in the browser. Gives a line for each form that was refused, or that changed its record. */
async function submitUntouched(cases) {
  const faults = [];
  let submitted = 0;
  for (const [index, { spec, actor, scopes, record }] of cases.entries()) {
    const Model = buildModel(spec);
    const read = Model.interact({ actor, scope: "read" }).collide(record);
    const server = Model.interact({ actor, scope: scopes.update, existing: record, unauthorized: "reject" });
    if (!read.ok || !server.can()) continue;
    const existing = JSON.parse(JSON.stringify(read.value));
    const draft = Model.interact({ actor, scope: scopes.update, existing, draft: true });
    if (!draft.can()) continue;

    const form = drawForm(draft);
    const refusedByBrowser = [...form.querySelectorAll(":invalid")].map(({ name }) => name);
    let sent;
    const { unbind } = bindForm(form, draft, { onSubmit: (value) => (sent = value) });
    form.requestSubmit();
    while (form.ariaBusy) await Promise.resolve();
    if (refusedByBrowser.length > 0 || JSON.stringify(sent) !== "{}")
      faults.push({ index, refusedByBrowser, sent });
    unbind();
    submitted++;
  }
  return { faults, submitted };
}

inChromium("forms for random models, actors and records", (newPage) => {
  test.each([
    ["safe names", "safe", false],
    ["hostile names", "hostile", false],
    ["additions", "safe", true],
  ])("left untouched, with %s, pass and change nothing", async (_, names, additions) => {
    // A default is offered where the record has no value, and so is a change on purpose.
    const cases = fc.sample(scenarios({ names, without: ["default"], additions }), {
      seed: names.length,
      numRuns: 200,
    });
    const { page } = await openForm(newPage, () => {});
    const { faults, submitted } = await page.evaluate(
      submitUntouched,
      cases.map(({ spec, actor, scopes, record }) => ({ spec, actor, scopes, record })),
    );
    expect(faults).toEqual([]);
    expect(submitted).toBeGreaterThan(50);
  });
});
