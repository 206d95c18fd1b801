import assert from "node:assert/strict";
import { PAGE_SIZE, reading } from "./policy.js";
import { actors } from "./table.js";

const idsOf = (rows) => rows.map(({ id }) => id);

/** Asserts that all give each actor the same full page. It also warms up the contenders, and the server's cache. */
export async function checkPages(contenders) {
  const [[, first], ...others] = Object.entries(contenders);
  let [drafts, scheduled] = [0, 0];
  for (const actor of actors) {
    const page = await first(actor);
    assert.equal(page.length, PAGE_SIZE, `${actor.id} has no full page`);
    assert.equal(reading(actor).collide(page).value.length, PAGE_SIZE, `${actor.id} gets a hidden post`);
    for (const [name, job] of others)
      assert.deepEqual(idsOf(await job(actor)), idsOf(page), `${name} gives ${actor.id} other posts`);
    drafts += page.filter(({ status }) => status === "draft").length;
    scheduled += page.filter(({ publishAt }) => publishAt > new Date()).length;
  }
  // Otherwise a contender could leave out the author's rule and pass.
  assert.ok(drafts > 0 && scheduled > 0, "No page holds an unpublished post of its actor's");
}
