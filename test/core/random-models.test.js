import fc from "fast-check";
import { expect, test } from "vitest";
import { allIn, buildModel, KINDS, modelSpecs, partsOf, scenarios } from "../support/random-models.js";

test.each([
  {},
  { names: "hostile" },
  { hooks: false },
  { kinds: ["string", "collection"], relations: false },
  { additions: true, names: "hostile" },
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

const HOLDS = {
  ...Object.fromEntries(
    ["stamp", "transient", "requiredWith", "parse", "keyAs", "tree"].map((option) => [
      option,
      (field) => option in field,
    ]),
  ),
  decimal: ({ kind }) => kind === "decimal",
  file: ({ kind }) => kind === "file",
  reserve: ({ policies }) => policies?.some(({ type }) => type === "reserve"),
};

const POSITIONS = {
  "a field": ({ fields }) => fields,
  "a keyed list": ({ item, key }) => item && key,
  "a list without a key": ({ item, key }) => item && !key,
  "a dictionary": ({ entry }) => entry,
  "a poly": ({ variants }) => variants,
};

/** What a spec holds, and where. */
function traitsOf(spec) {
  const holders = Object.values(spec.blueprints).flatMap(allIn);
  return Object.entries(POSITIONS).flatMap(([position, isAt]) =>
    holders.filter(isAt).flatMap((holder) => {
      const inside = partsOf(holder).flatMap(allIn);
      const way = holder.policies?.every(({ type }) => type === "deny")
        ? "a deny"
        : holder.policies
          ? "a gate"
          : "no policy";
      return [
        ...Object.keys(HOLDS)
          .filter((name) => inside.some(HOLDS[name]))
          .map((name) => `${name} in ${position}`),
        ...(partsOf(holder).some(({ repeats }) => repeats)
          ? [`self in ${position}`, `self behind ${way}`]
          : []),
      ];
    }),
  );
}

function tally(lists) {
  const counts = {};
  for (const name of lists.flatMap((list) => [...new Set(list)])) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

test("with additions, random specs hold each of them often, in every position", () => {
  const counts = tally(fc.sample(modelSpecs({ additions: true }), { seed: 1, numRuns: 600 }).map(traitsOf));
  const wanted = [
    ...[...Object.keys(HOLDS), "self"].flatMap((name) =>
      Object.keys(POSITIONS).map((position) => `${name} in ${position}`),
    ),
    ...["a deny", "a gate", "no policy"].map((way) => `self behind ${way}`),
  ];
  expect(wanted.filter((name) => !(counts[name] >= 5)).map((name) => [name, counts[name]])).toEqual([]);
});

test("with additions, random writes come to each of their outcomes often", () => {
  const sample = fc.sample(scenarios({ additions: true, depth: 2 }), { seed: 1, numRuns: 300 });
  const outcomes = sample.map(({ spec, actor, record, input, patch }) => {
    const Model = buildModel(spec);
    const create = Model.interact({ actor, scope: "create" }).collide(input);
    const update = Model.interact({ actor, scope: "update", existing: record }).collide(patch);
    const issues = [...create.issues, ...update.issues];
    const stored = JSON.stringify([create.value, update.changes]);
    const fieldAt = ([name, ...rest]) => (rest.length === 0 && spec.blueprints[name]) || {};
    const happened = {
      reserved: issues.some(({ message }) => message.includes("reserved")),
      calledFor: issues.some(({ path, code }) => code === "required" && fieldAt(path).requiredWith),
      stamped: update.changes.some(({ path }) => "stamp" in fieldAt(path)),
      passedBy: create.ok && create.effects.some(({ path }) => fieldAt(path).transient),
      parsed: /"~?p ?v/i.test(stored),
      uploaded: /kept\/\d/.test(stored),
      grown: /"(?:kids|next)":\[?\{"/.test(stored),
    };
    return Object.keys(happened).filter((name) => happened[name]);
  });
  const counts = tally(outcomes);
  expect(Object.keys(counts)).toHaveLength(7);
  expect(Object.entries(counts).filter(([, count]) => count < 5)).toEqual([]);
});
