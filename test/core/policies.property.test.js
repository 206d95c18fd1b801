import { describe, expect, test } from "vitest";
import { BOTH_SORTS, buildModel, scenarios } from "../support/random-models.js";
import { dotted, forAll, forAllAsync, frozen, outcome, problems } from "./helpers.js";
import { mayDelete, naiveCreate, naiveRead, recordExists, situation, verdict } from "./naive-policies.js";

// Each collide makes its own upload of a file, with its own `bytes`.
expect.addEqualityTesters([
  (one, other) => (one?.source instanceof Blob ? one.source === other?.source : undefined),
]);

/** The paths of the leaves, each with the chains that lead there: a poly's variants may share one. */
function leavesOf(chain, path, found = new Map()) {
  const field = chain.at(-1);
  const named = Object.entries(field.blueprints ?? field.fields ?? (field.entry ? { "*": field.entry } : {}));
  const unnamed = field.item ? [field.item] : Object.values(field.variants ?? {});
  for (const [name, part] of named) leavesOf([...chain, part], [...path, name], found);
  for (const part of unnamed) leavesOf([...chain, part], path, found);
  if (named.length + unnamed.length === 0) found.set(path.join("."), chain);
  return found;
}

describe.each([
  ["safe names", { names: "safe" }, 1],
  ["hostile names", { names: "hostile" }, 1],
  ["additions", { additions: true }, 0.5],
])("with %s", (_, options, share) => {
  test("a read gives what a naive reading of the rules gives", () => {
    forAll(scenarios(options), 300 * share, ({ spec, actor, scopes, records }) => {
      const reading = buildModel(spec).interact({ actor, scope: scopes.read });
      const expected = records.map((record) => naiveRead(spec, actor, scopes.read, record));
      const actual = outcome(reading.collide(frozen(records)));
      expect(actual).toStrictEqual(expected.filter(Boolean));
      expect(JSON.stringify(actual)).toBe(JSON.stringify(expected.filter(Boolean)));
      expect(outcome(reading.collide(records[0]))).toStrictEqual(expected[0] ?? [": forbidden"]);
    });
  });

  test("a create gives what a naive reading of the rules gives", () => {
    const wellFormed = scenarios({ ...options, validators: false, sentFaults: 0 });
    forAll(wellFormed, 300 * share, ({ spec, actor, scopes, input }) => {
      const sent = frozen({ ...input, _owner: "u1", _flag: true });
      const expected = naiveCreate(spec, actor, scopes.create, sent);
      const collision = buildModel(spec).interact({ actor, scope: scopes.create }).collide(sent);
      expect(outcome(collision)).toStrictEqual(expected.issues.length > 0 ? expected.issues : expected.value);
      if (!collision.ok) return;
      expect(dotted(collision.stripped).toSorted()).toEqual(expected.stripped.toSorted());
    });
  });
});

test.each(BOTH_SORTS)(
  "can and fields agree with a naive reading of the rules, in every scope, in %s",
  (_, additions, share) => {
    const kinds = ["string", "number", "json", "container", "collection", "dictionary"];
    forAll(scenarios({ kinds, additions }), 200 * share, ({ spec, actor, scopes, record }) => {
      const Model = buildModel(spec);
      for (const scope of [scopes.read, scopes.update]) {
        const interaction = Model.interact({ actor, scope, existing: record });
        const at = situation(spec, actor, scope, record);
        // Keys follow their items, and an update replaces a list without a key: both have tests of their own.
        const isReplaced = (chain) => at.base === "update" && chain.some(({ item, key }) => item && !key);
        const leaves = [...leavesOf([spec], [])].filter(
          ([path, chain]) => !path.endsWith(".id") && !isReplaced(chain),
        );
        // `fields` lists a tree's first level, and stops.
        const isListed = (path) => !leaves.find(([each]) => each === path)[1].some(({ repeats }) => repeats);
        const paths = leaves.map(([path]) => path);
        const open = leaves.filter(([, chain]) => verdict(chain, at) === "open").map(([path]) => path);
        expect(interaction.fields().filter((path) => paths.includes(path) && isListed(path))).toEqual(
          open.filter(isListed),
        );
        expect(paths.filter((path) => interaction.can(path))).toEqual(open);
      }
      const exists = recordExists(situation(spec, actor, scopes.read, record));
      expect(Model.interact({ actor, scope: scopes.read, existing: record }).can()).toBe(exists);
      const deleting = Model.interact({ actor, scope: "delete", existing: record });
      const allowed = mayDelete(situation(spec, actor, "delete", record));
      expect(problems(deleting.collide())).toEqual(allowed ? [] : [": forbidden"]);
      expect(deleting.can()).toBe(allowed);
    });
  },
);

test.each(BOTH_SORTS)(
  "a queryable field is shown unmasked on every record that the actor sees, in %s",
  (_, additions, share) => {
    const facts = ["u1", "u2", null, undefined].flatMap((_owner) =>
      ["t1", "t2", null, undefined].flatMap((_team) =>
        [true, false, undefined].map((_flag) => ({ _owner, _team, _flag })),
      ),
    );
    let queryable = 0;
    forAll(scenarios({ additions }), 150 * share, ({ spec, actor, scopes }) => {
      const reading = buildModel(spec).interact({ actor, scope: scopes.read });
      const visible = facts.map((record) => situation(spec, actor, scopes.read, record)).filter(recordExists);
      const leaves = leavesOf([spec], []);
      expect([...leaves.keys()].filter((path) => reading.canQuery(path))).toEqual(reading.queryable());
      for (const path of reading.queryable()) {
        const chain = leaves.get(path);
        queryable++;
        expect(visible.filter((at) => verdict(chain, at) !== "open")).toEqual([]);
        expect(chain.slice(1).filter((link) => link.get || link.set || link.compute)).toEqual([]);
        expect(chain.map(({ kind }) => kind).join(" ")).toMatch(
          /^( container)*( collection)? (string|number|decimal|boolean|choice|date|day)$/,
        );
      }
    });
    expect(queryable).toBeGreaterThan(50 * share);
  },
);

test.each(BOTH_SORTS)(
  "hooks that return promises give the same collisions as those that do not, in %s",
  async (_, additions, share) => {
    await forAllAsync(
      scenarios({ storedFaults: 0.02, sentFaults: 0.06, additions }),
      100 * share,
      async (scenario) => {
        const { spec, actor, scopes, record, records, input, patch } = scenario;
        const [Sync, Async] = [buildModel(spec), buildModel(spec, { async: true })];
        const whole = ({ ok, value, issues, stripped, changes, effects }) => ({
          ok,
          value,
          issues,
          stripped,
          changes,
          effects: effects.map(({ blueprint, ...effect }) => ({ ...effect, kind: blueprint.kind })),
        });
        for (const [options, data] of [
          [{ scope: scopes.read }, records],
          [{ scope: scopes.read, stored: "check" }, records],
          [{ scope: scopes.read, stored: "heal" }, records],
          [{ scope: scopes.create, unauthorized: "reject" }, input],
          [{ scope: scopes.create }, input],
          [{ scope: scopes.update, existing: record }, patch],
        ]) {
          const waited = await Async.interact({ actor, ...options }).collideAsync(data);
          expect(whole(waited)).toStrictEqual(whole(Sync.interact({ actor, ...options }).collide(data)));
        }
      },
    );
  },
);
