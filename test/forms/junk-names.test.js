import fc from "fast-check";
import { allow, collection, container, dictionary, json, model, number, string } from "fieldgate";
import { fromFormData } from "fieldgate/forms";
import { expect, test } from "vitest";
import { junk, NAME_PIECES, RUNS } from "../support/junk.js";

const creating = model({
  name: "Shop",
  policies: [allow("*")],
  blueprints: { links: collection(container({ url: string() })), stock: dictionary(number()), extra: json() },
}).interact({ actor: null, scope: "create" });

const leavesOf = (data) => (typeof data === "string" ? [data] : Object.values(data).flatMap(leavesOf));
const arePlain = (data) =>
  typeof data === "string" ||
  ([Object.prototype, Array.prototype].includes(Object.getPrototypeOf(data)) &&
    Object.values(data).every(arePlain));

test("any names give plain data that holds each value once, and a model then gives a value or issues", () => {
  const holds = fc.property(fc.array(junk(NAME_PIECES), { maxLength: 6 }), (names) => {
    const entries = names.map((name, at) => [name, String(at)]);
    const data = fromFormData(entries);
    const leaves = leavesOf(data);
    expect([arePlain(data), new Set(leaves).size]).toStrictEqual([true, leaves.length]);
    const lost = entries.filter(([name, value]) => !leaves.includes(value) && !name.includes("__proto__"));
    expect(lost).toStrictEqual([]);
    const { ok, issues } = creating.collide(data);
    expect(ok).toBe(issues.length === 0);
  });
  fc.assert(holds, { ...RUNS, numRuns: RUNS.numRuns * 10 });
  expect([Object.keys(Object.prototype), Object.keys(Array.prototype)]).toStrictEqual([[], []]);
});
