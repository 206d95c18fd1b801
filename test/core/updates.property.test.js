import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import {
  BOTH_SORTS,
  buildModel,
  fixedOf,
  HOOKS,
  partsOf,
  scenarios,
  storedKeyOf,
} from "../support/random-models.js";
import { forAll, frozen, outcome, overTheWire, problems } from "./helpers.js";
import { isInTransient, isVisible, listAllows, situation, verdict } from "./naive-policies.js";

const keysOf = (...objects) => [...new Set(objects.flatMap((object) => Object.keys(object ?? {})))];
const isKey = (chain) => chain.at(-3)?.key === "id" && chain.at(-2).fields?.id === chain.at(-1);

/** Lists what differs between two stored records although the actor may not change it. */
function trespasses({ spec, actor, scopes, record }, updated) {
  const [reading, creating, updating, deleting] = ["read", "create", scopes.update, "delete"].map((scope) =>
    situation(spec, actor, scope, record),
  );
  const found = [];

  function commands(chain) {
    const field = chain.at(-1);
    if (isKey(chain) || field.compute || fixedOf(field) !== undefined || field.kind === "ref") return true;
    if (isInTransient(chain)) return true;
    if (partsOf(field).length > 0) return partsOf(field).every((part) => commands([...chain, part]));
    return verdict(chain, updating) === "open" && !verdict(chain, reading).masker;
  }

  function compareObjects(chain, fields, before, after, path, isNew) {
    for (const key of keysOf(before, after)) {
      const field = Object.entries(fields).find((entry) => storedKeyOf(...entry) === key)?.[1];
      if (field) compare([...chain, field], before?.[key], after[key], `${path}.${key}`, isNew);
      else if (!isDeepStrictEqual(before?.[key], after[key])) found.push(`${path}.${key} is undeclared`);
    }
  }

  function compare(chain, before, after, path, isNew) {
    if (isDeepStrictEqual(before, after)) return;
    const field = chain.at(-1);
    const demand = (isAllowed, what) => isAllowed || found.push(`${path} ${what}`);
    const mayRemove = (structure) => commands(structure) || listAllows(structure, deleting);
    const filler = fixedOf(field) ?? field.default;
    if (isInTransient(chain)) return demand(false, "is transient");

    if (partsOf(field).length === 0) {
      const isFilled =
        (isNew || "stamp" in field) &&
        filler !== undefined &&
        isDeepStrictEqual(after, field.set ? HOOKS.set[field.kind](filler) : filler);
      // The list's own rules decide for a key, and for the items of a list that is replaced.
      const isOpen = isVisible(chain, updating) || (isNew && (isKey(chain) || isVisible(chain, creating)));
      return demand(isOpen || isFilled, "is closed");
    }
    if (after == null) return demand(before == null || mayRemove(chain), "was removed");
    if (before == null && !isNew) demand(listAllows(chain, updating) || commands(chain), "was added");
    const startsAnew = isNew || before == null;

    if (field.kind === "container")
      return compareObjects(chain, field.fields, before, after, path, startsAnew);
    if (field.kind === "dictionary") {
      for (const key of keysOf(before, after)) {
        if (key in after)
          compare([...chain, field.entry], before?.[key], after[key], `${path}.${key}`, startsAnew);
        else demand(mayRemove(chain), `lost ${key}`);
      }
    } else if (field.kind === "poly") {
      const [{ kind: was, ...old }, { kind, ...rest }] = [before ?? {}, after];
      if (before && was !== kind) demand(mayRemove(chain), "changed its variant");
      compare([...chain, field.variants[kind]], was === kind ? old : undefined, rest, path, was !== kind);
    } else if (field.key) {
      const stored = new Map(before?.map((item) => [item.id, item]));
      for (const item of after)
        compare([...chain, field.item], stored.get(item?.id), item, `${path}.*`, startsAnew);
      if (before?.some(({ id }) => !after.some((item) => item?.id === id)))
        demand(mayRemove(chain), "lost an item");
    } else {
      demand(isNew || commands(chain), "was replaced");
      for (const item of after) compare([...chain, field.item], undefined, item, `${path}.*`, true);
    }
  }

  compareObjects([spec], spec.blueprints, record, updated, "", false);
  return found;
}

test.each(BOTH_SORTS)("no patch changes a part that is closed to the actor, in %s", (_, additions, share) => {
  let changed = 0;
  forAll(scenarios({ names: "hostile", additions }), 300 * share, (scenario) => {
    const { spec, actor, scopes, record, patch } = frozen(scenario);
    const updating = buildModel(spec).interact({ actor, scope: scopes.update, existing: record });
    // One field at a time as well, since one refusal would hide what the others do.
    for (const sent of [patch, ...Object.entries(patch).map((entry) => Object.fromEntries([entry]))]) {
      const { ok, value, changes } = updating.collide(sent);
      if (!ok) continue;
      changed += changes.length;
      expect(trespasses(scenario, { ...record, ...value })).toEqual([]);
      expect(changes.length > 0).toBe(Object.keys(value).length > 0);
    }
  });
  expect(changed).toBeGreaterThan(150 * share);
});

test.each(BOTH_SORTS)(
  "sending back what was read changes nothing, even under reject, in %s",
  (_, additions, share) => {
    let echoed = 0;
    forAll(scenarios({ names: "hostile", additions }), 300 * share, ({ spec, actor, scopes, record }) => {
      const Model = buildModel(spec);
      const seen = Model.interact({ actor, scope: "read" }).collide(record);
      const updating = Model.interact({
        actor,
        scope: scopes.update,
        existing: record,
        unauthorized: "reject",
      });
      if (!seen.ok || !updating.can()) return;
      echoed++;
      for (const sent of [seen.value, overTheWire(seen.value)]) {
        const collision = updating.collide(sent);
        expect(outcome(collision)).toStrictEqual({});
        expect([collision.changes, collision.stripped]).toEqual([[], []]);
      }
    });
    expect(echoed).toBeGreaterThan(120 * share);
  },
);

const OTHER = {
  // It keeps what the maskers show: the start, the end and the length.
  string: (text) => `${text[0]}${text.slice(1).replace(/\d/, "#")}`,
  number: (value) => value + 1,
  decimal: (text) => `1${text}`,
  file: (stored) => `${stored}0`,
  boolean: (value) => !value,
  choice: (value) => (value === "red" ? "blue" : "red"),
  date: (value) => new Date(+value + 1000),
  day: () => "1999-09-09",
  json: (value) => [value],
  ref: () => "another-id",
};

/**
 * The record with other values wherever the actor cannot tell. Keys, variants and whether a structure is
 * stored stay as they are: the rules of merging depend on them.
 */
function twinOf({ spec, actor, record }, dropsValues) {
  const at = situation(spec, actor, "read", record);
  function object(chain, fields, stored) {
    const parts = Object.entries(fields).map(([name, field]) => [storedKeyOf(name, field), field]);
    return {
      ...stored,
      ...Object.fromEntries(parts.map(([key, part]) => [key, vary([...chain, part], stored[key])])),
    };
  }
  function vary(chain, stored) {
    const field = chain.at(-1);
    if (stored == null || isKey(chain)) return stored;
    const access = verdict(chain, at);
    if (field.kind === "container") return object(chain, field.fields, stored);
    if (field.kind === "poly") {
      const variant = field.variants[stored.kind];
      return variant.kind === "ref" ? stored : vary([...chain, variant], stored);
    }
    if (field.kind === "collection") {
      const items = stored.map((item) => vary([...chain, field.item], item));
      return access === "closed" && !field.key && dropsValues ? [] : items;
    }
    if (field.kind === "dictionary") {
      return Object.fromEntries(
        Object.entries(stored).map(([key, each]) => [key, vary([...chain, field.entry], each)]),
      );
    }
    if (access === "open" || (field.kind === "ref" && access !== "closed")) return stored;
    if (access === "closed" && dropsValues) return undefined;
    return field.get && field.kind === "string"
      ? `~${OTHER.string(stored.slice(1))}`
      : OTHER[field.kind](stored);
  }
  return object([spec], spec.blueprints, record);
}

test.each(BOTH_SORTS)(
  "records that differ only in hidden values answer a patch alike, and read alike afterwards, in %s",
  (_, additions, share) => {
    let differing = 0;
    forAll(scenarios({ sentFaults: 0.08, additions }), 150 * share, (scenario) => {
      const { spec, actor, scopes, record, patch } = scenario;
      const Model = buildModel(spec);
      const reading = Model.interact({ actor, scope: "read" });
      // A stamp is left out where it equals the stored one, which only the store is told.
      const stamps = Object.entries(spec.blueprints).flatMap(([name, field]) =>
        "stamp" in field ? [storedKeyOf(name, field)] : [],
      );
      const observe = (existing, unauthorized) => {
        const collision = Model.interact({ actor, scope: scopes.update, existing, unauthorized }).collide(
          patch,
        );
        return {
          before: outcome(reading.collide(existing)),
          issues: collision.issues,
          stripped: collision.stripped,
          written: Object.keys(collision.value ?? {}).filter((key) => !stamps.includes(key)),
          after: outcome(reading.collide({ ...existing, ...collision.value })),
        };
      };
      for (const twin of [twinOf(scenario, false), twinOf(scenario, true)]) {
        if (JSON.stringify(twin) !== JSON.stringify(record)) differing++;
        for (const way of ["strip", "reject"]) expect(observe(twin, way)).toStrictEqual(observe(record, way));
      }
    });
    expect(differing).toBeGreaterThan(100 * share);
  },
);

/** A draft leaves the test of the record to be stored to the server. */
const withoutOnly = (spec) => ({ ...spec, policies: spec.policies.filter(({ type }) => type !== "only") });

test.each(BOTH_SORTS)(
  "what a draft of a create accepts, the server accepts under reject, with the same result, in %s",
  (_, additions, share) => {
    let accepted = 0;
    // Nor does it call a default, so it cannot see what a structure made by one would lack.
    forAll(
      scenarios({ sentFaults: 0.05, without: ["lazy"], additions }),
      300 * share,
      ({ spec, actor, scopes, input }) => {
        const Model = buildModel(withoutOnly(spec));
        const options = { actor, scope: scopes.create };
        const draft = Model.interact({ ...options, draft: true }).collide(input);
        if (!draft.ok) return;
        accepted++;
        const server = Model.interact({ ...options, unauthorized: "reject" }).collide(
          overTheWire(draft.value),
        );
        expect(problems(server)).toEqual([]);
        expect(server.value).toStrictEqual(Model.interact(options).collide(input).value);
      },
    );
    expect(accepted).toBeGreaterThan(120 * share);
  },
);

/** Whether the record holds a structure that the actor is not shown, of which a draft can know nothing. */
function hidesAStructure({ spec, actor, record }) {
  const at = situation(spec, actor, "read", record);
  const hides = (chain) =>
    partsOf(chain.at(-1)).some((part) => !isVisible(chain, at) || hides([...chain, part]));
  return Object.values(spec.blueprints).some((field) => hides([spec, field]));
}

test.each(BOTH_SORTS)(
  "what a draft of an update accepts, the server accepts under reject, with the same result, in %s",
  (_, additions, share) => {
    let accepted = 0;
    forAll(scenarios({ sentFaults: 0.05, without: ["lazy"], additions }), 300 * share, (scenario) => {
      const { spec, actor, scopes, record, patch } = scenario;
      const Model = buildModel(spec);
      const seen = Model.interact({ actor, scope: "read" }).collide(record);
      if (!seen.ok || hidesAStructure(scenario)) return;
      const { _owner, _team, _flag } = record;
      const existing = overTheWire({ ...seen.value, _owner, _team, _flag });
      const draft = Model.interact({ actor, scope: scopes.update, existing, draft: true }).collide(patch);
      if (!draft.ok) return;
      accepted++;
      const options = { actor, scope: scopes.update, existing: record };
      const server = Model.interact({ ...options, unauthorized: "reject" }).collide(overTheWire(draft.value));
      expect(problems(server)).toEqual([]);
      // A key that is stripped can still start a new structure, which the draft then has no cause to send.
      if (draft.stripped.length > 0) return;
      expect(server.value).toStrictEqual(Model.interact(options).collide(patch).value);
    });
    expect(accepted).toBeGreaterThan(additions ? 8 : 60);
  },
);

const same = (value) => value;

test.each([
  ["a sanitizer", { sanitizers: [same] }, false, 1],
  ["a get and a set", { get: same, set: same }, false, 1],
  ["a sanitizer, among additions", { sanitizers: [same] }, true, 0.2],
  ["a get and a set, among additions", { get: same, set: same }, true, 0.2],
])(
  "on structures, hooks that change nothing make no difference to a write: %s",
  (_, onStructures, additions, share) => {
    forAll(scenarios({ sentFaults: 0, additions }), 200 * share, ({ spec, actor, record, input, patch }) => {
      const [Plain, Hooked] = [buildModel(spec), buildModel(spec, { onStructures })];
      const create = (Model) => outcome(Model.interact({ actor, scope: "create" }).collide(input));
      const update = (Model) => Model.interact({ actor, scope: "update", existing: record }).collide(patch);
      expect(create(Hooked)).toStrictEqual(create(Plain));
      // As with a draft: a sanitizer's result lacks the stripped key that started a new structure.
      if (update(Plain).stripped.length > 0) return;
      expect(outcome(update(Hooked))).toStrictEqual(outcome(update(Plain)));
    });
  },
);
