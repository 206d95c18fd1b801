import { inspect } from "node:util";
import { expect, test } from "vitest";
import { buildModel, isTransient, scenarios, storedKeyOf } from "../support/random-models.js";
import { forAll } from "./helpers.js";

const textOf = (value) => inspect(value, { depth: null, maxArrayLength: null });

/** The generator gives each text and each file a number of its own. */
const marksIn = (value) => textOf(value).match(/[vjf]\d{5}/g) ?? [];

const sentKeysOf = (name, field) => [name, ...(field.aliases ?? [])];
const storedKeysOf = (name, field) => [storedKeyOf(name, field)];

/** What some data holds for transient fields, and for files. */
function writeOnlyIn(field, data, keysOf) {
  const inner = (part, value) => writeOnlyIn(part, value, keysOf);
  if (field.kind === "file") return [data];
  if (typeof data !== "object" || data === null) return [];
  if (field.item ?? field.entry)
    return Object.values(data).flatMap((each) => inner(field.item ?? field.entry, each));
  if (field.variants) return inner(field.variants[data.kind] ?? {}, data);
  return Object.entries(field.blueprints ?? field.fields ?? {}).flatMap(([name, part]) =>
    keysOf(name, part).flatMap((key) => (isTransient(part) ? [data[key]] : inner(part, data[key]))),
  );
}

const among = (marks, value) => marksIn(value).filter((mark) => marks.includes(mark));

test("no transient value and no file is ever read, stored, or told as a change", () => {
  const counts = { read: 0, create: 0, update: 0 };
  const kinds = ["string", "json", "file", "container", "collection", "dictionary", "poly"];
  forAll(
    scenarios({ additions: true, kinds, sentFaults: 0 }),
    120,
    ({ spec, actor, scopes, record, input, patch }) => {
      const Model = buildModel(spec);
      // Numbers of five digits do repeat, now and then.
      const all = marksIn([record, input, patch]);
      const marksOf = (data, keysOf) =>
        marksIn(writeOnlyIn(spec, data, keysOf)).filter(
          (mark) => all.indexOf(mark) === all.lastIndexOf(mark),
        );

      const left = marksOf(record, storedKeysOf);
      for (const stored of [undefined, "heal"]) {
        const { ok, value, issues, effects } = Model.interact({ actor, scope: scopes.read, stored }).collide(
          record,
        );
        expect(among(left, [value, issues, effects])).toEqual([]);
        if (ok) counts.read += left.length;
      }

      const writes = [
        ["create", undefined, input],
        ["update", record, patch],
        ...Object.entries(patch).map(([name, value]) => ["update", record, { [name]: value }]),
      ];
      for (const [base, existing, sent] of writes) {
        const { ok, value, changes, effects } = Model.interact({
          actor,
          scope: scopes[base],
          existing,
        }).collide(sent);
        if (!ok) continue;
        const passing = marksOf(sent, sentKeysOf);
        expect(among(passing, [value, changes])).toEqual([]);
        expect(textOf([value, changes])).not.toMatch(/File|Upload/);
        counts[base] += among(passing, effects).length;
      }
    },
  );
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(30);
});
