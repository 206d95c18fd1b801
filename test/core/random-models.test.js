import fc from "fast-check";
import { expect, test } from "vitest";
import { buildModel, KINDS, modelSpecs, scenarios } from "../support/random-models.js";

test.each([
  {},
  { names: "hostile" },
  { hooks: false },
  { kinds: ["string", "collection"], relations: false },
])("every random spec is a valid definition, with options %j", (options) => {
  for (const spec of fc.sample(modelSpecs(options), { seed: 1, numRuns: 100 })) {
    expect(buildModel(spec).name).toBe("Root");
  }
});

test("random scenarios hold every kind, and each outcome often", () => {
  const sample = fc.sample(scenarios(), { seed: 1, numRuns: 500 });
  const outcomes = sample.map(({ spec, actor, record, input, patch }) => {
    const Model = buildModel(spec);
    const read = Model.interact({ actor, scope: "read" }).collide(record);
    const create = Model.interact({ actor, scope: "create" }).collide(input);
    const update = Model.interact({ actor, scope: "update", existing: record }).collide(patch);
    return {
      read: read.ok,
      hidden: !read.ok,
      masked: /•|hidden/.test(JSON.stringify(read.value)),
      created: create.ok,
      invalid: !create.ok,
      stripped: create.stripped.length > 0,
      changed: update.changes.length > 0,
      refused: !update.ok,
    };
  });
  const counts = Object.keys(outcomes[0]).map((name) => [name, outcomes.filter((each) => each[name]).length]);
  expect(counts.filter(([, count]) => count < 40)).toEqual([]);
  const text = JSON.stringify(sample);
  expect(KINDS.filter((kind) => !text.includes(`"kind":"${kind}"`))).toEqual([]);
});
