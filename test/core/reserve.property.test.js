import fc from "fast-check";
import { expect, test } from "vitest";
import { allIn, buildModel, fixedOf, mapValues, scenarios, storedKeyOf } from "../support/random-models.js";
import { forAll } from "./helpers.js";
import { isInTransient, reservesOn, situation, verdict } from "./naive-policies.js";

const COLOURS = ["red", "green", "blue"];

/**
 * A copy of stored data with what `change` makes of each choice. That is given the chain, the value and the place.
 * The items of a list without a key all have one place.
 */
function mapChoices(chain, stored, change, place = "") {
  const field = chain.at(-1);
  const inner = (part, value, step) => mapChoices([...chain, part], value, change, `${place}/${step}`);
  const fields = field.blueprints ?? field.fields;
  if (stored == null) return stored;
  if (field.kind === "choice") return change(chain, stored, place);
  if (field.item) return stored.map((item) => inner(field.item, item, field.key ? item?.id : "*"));
  if (field.entry) return mapValues(stored, (entry, key) => inner(field.entry, entry, key));
  if (field.variants) return inner(field.variants[stored.kind], stored, stored.kind);
  if (!fields) return stored;
  const byKey = new Map(Object.entries(fields).map(([name, part]) => [storedKeyOf(name, part), part]));
  return mapValues(stored, (value, key) => (byKey.has(key) ? inner(byKey.get(key), value, key) : value));
}

/** The values in a record that are reserved for others, each with its place. */
function reservedIn(record, at) {
  const found = [];
  mapChoices([at.spec], record, (chain, value, place) => {
    const reserves = reservesOn(chain, at).filter(({ values }) => values.includes(value));
    if (reserves.length === 0 || isInTransient(chain)) return;
    const field = chain.at(-1);
    found.push({
      what: `${place} = ${value}`,
      mayLeave: reserves.every(({ leave }) => leave),
      mayBeFilled: value === (fixedOf(field) ?? field.default),
      // A list of choices holds a value or does not, however often it repeats it.
      isCounted: !chain.at(-2).item,
    });
  });
  return found;
}

/** Those of `some` that `others` has no match for. */
function beyond(some, others) {
  const count = (list, { what }) => list.filter((each) => each.what === what).length;
  return some.filter((each) => (each.isCounted ? count(some, each) : 1) > count(others, each));
}

function breaches(before, after, at) {
  const [was, is] = [reservedIn(before, at), reservedIn(after, at)];
  return [
    ...beyond(is, was).flatMap(({ what, mayBeFilled }) => (mayBeFilled ? [] : [`${what} appeared`])),
    ...beyond(was, is).flatMap(({ what, mayLeave }) => (mayLeave ? [] : [`${what} disappeared`])),
  ];
}

/** Each way to change some data at one place: another choice, nothing, less, more, or another variant. */
function editsOf(data) {
  const nothing = [() => null, () => ""];
  if (Array.isArray(data)) {
    return [
      ...nothing,
      () => [],
      () => data.toReversed(),
      ...COLOURS.filter(() => typeof data[0] === "string").map((colour) => () => [...data, colour]),
      ...data.flatMap((item, at) => [
        () => data.toSpliced(at, 1),
        () => [...data, item],
        ...editsOf(item).map((edit) => () => data.with(at, edit())),
      ]),
    ];
  }
  if (data?.constructor !== Object) return [...nothing, ...COLOURS.map((colour) => () => colour)];
  const otherTag = { first: "second", second: "first", 0: 7, 7: 0, true: false, false: true }[data.kind];
  return [
    ...nothing,
    ...(otherTag === undefined ? [] : [() => ({ kind: otherTag })]),
    ...Object.entries(data).flatMap(([key, part]) =>
      [() => undefined, ...(key === "kind" ? [] : editsOf(part))].map((edit) => () => ({
        ...data,
        [key]: edit(),
      })),
    ),
  ];
}

const holdsReserve = (field) =>
  allIn(field).some(({ policies }) => policies?.some(({ type }) => type === "reserve"));

/** Patches of one field that holds a reserve: the random one, and edits of what is read, stored and sent there. */
function attemptsOn(Model, { spec, actor, record, patch }, picks) {
  const seen = Model.interact({ actor, scope: "read" }).collide(record).value;
  const all = Object.entries(spec.blueprints)
    .filter(([, field]) => holdsReserve(field))
    .flatMap(([name]) =>
      [seen?.[name], seen?.[name], record[name], patch[name]].flatMap((data) =>
        [() => data, ...editsOf(data)].map((edit) => () => ({ [name]: edit() })),
      ),
    );
  return [patch, ...picks.map((pick) => all[pick % all.length]())];
}

const kinds = ["choice", "choice", "choice", "string", "container", "collection", "dictionary", "poly"];
const cases = fc.tuple(
  scenarios({
    additions: true,
    kinds,
    depth: 2,
    validators: false,
    without: ["compute", "storedAs", "required", "requiredWith"],
  }).filter(
    ({ spec, actor, scopes, record }) =>
      holdsReserve({ fields: spec.blueprints }) &&
      verdict([{ ...spec, fields: spec.blueprints }], situation(spec, actor, scopes.update, record)) ===
        "open",
  ),
  fc.noShrink(fc.array(fc.noBias(fc.nat(99_999)), { minLength: 20, maxLength: 20 })),
);

const isAboutReserve = ({ message }) => message.includes("reserved");

test("no write that is accepted brings a reserved value in, or takes one away that must stay", () => {
  const counts = { accepted: 0, refused: 0 };
  forAll(cases, 40, ([scenario, picks]) => {
    const { spec, actor, scopes, record, input } = scenario;
    const Model = buildModel(spec);
    const created = Model.interact({ actor, scope: scopes.create }).collide(input);
    expect(breaches({}, created.value, situation(spec, actor, scopes.create))).toEqual([]);

    const at = situation(spec, actor, scopes.update, record);
    const updating = Model.interact({ actor, scope: scopes.update, existing: record });
    for (const sent of attemptsOn(Model, scenario, picks)) {
      const { value, issues, changes } = updating.collide(sent);
      if (issues.some(isAboutReserve)) counts.refused++;
      if (changes.length > 0) counts.accepted++;
      expect([sent, breaches(record, { ...record, ...value }, at)]).toEqual([sent, []]);
    }
  });
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(40);
});

test("the answer to a write does not depend on a choice that the actor cannot read unmasked", () => {
  let refused = 0;
  forAll(cases, 30, ([scenario, picks]) => {
    const { spec, actor, scopes, record } = scenario;
    const Model = buildModel(spec);
    const reading = situation(spec, actor, "read", record);
    const twinWith = (colour) =>
      mapChoices([spec], record, (chain, value) => {
        const access = verdict(chain, reading);
        // A mask tells that there is a value.
        return access === "open" || (access.masker && !colour) ? value : colour;
      });
    const twins = [...COLOURS, undefined]
      .map(twinWith)
      .filter((twin) => JSON.stringify(twin) !== JSON.stringify(record));
    if (twins.length === 0) return;
    for (const sent of attemptsOn(Model, scenario, picks)) {
      const answerOn = (existing) => {
        const { issues, stripped, value } = Model.interact({ actor, scope: scopes.update, existing }).collide(
          sent,
        );
        // A stamp is left out where it equals the stored one, which only the store is told.
        const written = Object.keys(value ?? {}).filter((name) => spec.blueprints[name].stamp === undefined);
        return { issues, stripped, written };
      };
      const answer = answerOn(record);
      if (answer.issues.some(isAboutReserve)) refused++;
      for (const twin of twins) expect([sent, answerOn(twin)]).toEqual([sent, answer]);
    }
  });
  expect(refused).toBeGreaterThan(15);
});
