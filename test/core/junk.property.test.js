import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BOTH_SORTS, buildModel, scenarios } from "../support/random-models.js";
import { forAll } from "./helpers.js";

// Names that code is apt to look at, or to trip over.
const AWKWARD_KEYS = [
  ..."__proto__ constructor prototype toString valueOf toJSON then length 0 1 id kind en title".split(" "),
  ..."_id _bsontype $__ $__isNested $isEmpty toObject dataValues".split(" "),
];

const junk = fc.anything({
  key: fc.constantFrom(...AWKWARD_KEYS),
  maxDepth: 2,
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
  stringUnit: "binary",
});

/** A copy of `data` with `value` at one of its places, the top included. */
function planted(data, place, value) {
  const copy = { top: structuredClone(data) };
  const placesIn = (holder) =>
    Object.entries(holder).flatMap(([key, part]) => [
      [holder, key],
      ...(part && typeof part === "object" ? placesIn(part) : []),
    ]);
  const places = placesIn(copy);
  const [holder, key] = places[place % places.length];
  holder[key] = value;
  return copy.top;
}

const snapshot = (value) => inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null });

function hasProtoKey(value) {
  if (typeof value !== "object" || value === null) return false;
  return Object.hasOwn(value, "__proto__") || Object.values(value).some(hasProtoKey);
}

test.each(BOTH_SORTS)(
  "junk anywhere in the data never throws, is never changed, and gives a value or issues, in %s",
  (_, additions, share) => {
    const cases = fc.tuple(scenarios({ hooks: false, additions }), fc.nat(1000), junk);
    forAll(cases, 150 * share, ([{ spec, actor, record, input, patch }, place, value]) => {
      const Model = buildModel(spec);
      const spoiled = { ...record, ...planted({ ...record }, place, value) };
      for (const [options, data] of [
        [{ scope: "read" }, planted(record, place, value)],
        [{ scope: "read", stored: "check" }, spoiled],
        [{ scope: "read", stored: "heal" }, spoiled],
        [{ scope: "create" }, planted(input, place, value)],
        [{ scope: "update", existing: record }, planted(patch, place, value)],
        [{ scope: "update", existing: record, draft: true }, planted(patch, place, value)],
        [{ scope: "update", existing: spoiled }, patch],
      ]) {
        const before = snapshot([data, options]);
        const collision = Model.interact({ actor, ...options }).collide(data);
        const { ok, issues, effects, stripped, changes } = collision;
        expect(ok).toBe(issues.length === 0);
        expect(collision.value === undefined).toBe(!ok);
        expect([effects, stripped, changes].every(Array.isArray)).toBe(true);
        // A merge keeps what is stored as it is.
        expect(options.existing !== spoiled && hasProtoKey(collision.value)).toBe(false);
        expect(snapshot([data, options])).toBe(before);
      }
    });
  },
);
