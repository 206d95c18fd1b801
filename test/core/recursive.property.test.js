import { inspect } from "node:util";
import { expect, test } from "vitest";
import { allIn, buildModel, partsOf, scenarios } from "../support/random-models.js";
import { forAll } from "./helpers.js";
import { hasOwnList } from "./naive-policies.js";

const fieldsOf = (spec) => [spec, ...spec.linked].flatMap(({ blueprints }) => Object.values(blueprints));

/** By hand, a level without a list would inherit that of a gate on its way, and not what the first level does. */
function canBeWrittenByHand(field, gatedTrees = [], trees = []) {
  if (!hasOwnList(field) && gatedTrees.includes(field.repeats)) return false;
  const around = field.tree ? [...trees, field.tree] : trees;
  const gated = hasOwnList(field) ? [...gatedTrees, ...trees] : gatedTrees;
  return partsOf(field).every((part) => canBeWrittenByHand(part, gated, around));
}

/** The path of each value in some data. */
function pathsIn(data, path = []) {
  if (data?.constructor !== Object && !Array.isArray(data)) return [];
  return Object.entries(data).flatMap(([key, part]) => [[...path, key], ...pathsIn(part, [...path, key])]);
}

function told({ value, issues, stripped, changes, effects }) {
  const traces = effects.map((effect) => ({ ...effect, blueprint: effect.blueprint.kind }));
  return inspect(
    { value, issues, stripped, changes, traces },
    { depth: null, maxArrayLength: null, compact: 1 },
  );
}

const withTrees = scenarios({ additions: true, depth: 2, storedFaults: 0.01 }).filter(
  ({ spec }) =>
    allIn({ fields: spec.blueprints }).some(({ tree }) => tree) &&
    fieldsOf(spec).every((field) => canBeWrittenByHand(field)),
);

test("a recursive structure behaves as the same levels written out by hand", () => {
  let changedBelow = 0;
  forAll(withTrees, 30, ({ spec, actor, scopes, record, input, patch }) => {
    const [Tree, ByHand] = [buildModel(spec), buildModel(spec, { byHand: true })];
    const updating = { scope: scopes.update, existing: record };
    // One field at a time as well, since one refusal would hide what the others do.
    const patches = [patch, ...Object.entries(patch).map(([name, value]) => ({ [name]: value }))];
    for (const [options, data] of [
      [{ scope: scopes.read }, record],
      [{ scope: scopes.read, stored: "heal" }, record],
      [{ scope: scopes.create }, input],
      [{ scope: scopes.create, draft: true, unauthorized: "reject" }, input],
      ...patches.map((sent) => [updating, sent]),
    ]) {
      const [actual, expected] = [Tree, ByHand].map((Model) =>
        Model.interact({ actor, ...options }).collide(data),
      );
      expect(told(actual)).toBe(told(expected));
      if (/kids|next/.test(inspect(actual.changes, { depth: 4 }))) changedBelow++;
    }
    const paths = [input, patch].flatMap((data) => pathsIn(data));
    for (const options of [{ scope: scopes.read, existing: record }, { scope: scopes.create }, updating]) {
      const [actual, expected] = [Tree, ByHand].map((Model) => {
        const interaction = Model.interact({ actor, ...options });
        return paths.filter((path) => interaction.can(path)).map((path) => path.join("."));
      });
      expect(actual).toEqual(expected);
    }
  });
  expect(changedBelow).toBeGreaterThan(4);
});
