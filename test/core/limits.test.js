import { check, collection, container, dictionary, json, number, ref, string } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, create, interact, modelOf, problems, read, update } from "./helpers.js";

function nested(depth, wrap, innermost = {}) {
  let value = innermost;
  for (let level = 0; level < depth; level++) value = wrap(value);
  return value;
}

const codes = ({ issues }) => issues.map(({ code }) => code);
const Free = modelOf({ it: json() });
const Chain = modelOf({ a: string(), next: ref(() => Chain), more: collection(ref(() => Chain)) });

// These take the data as it is: freezing it would overflow the stack before the collide is tried.
const COLLIDES = [
  ["read", (Model, data, options) => interact(Model, "read", options).collide(data)],
  ["create", (Model, data, options) => interact(Model, "create", options).collide(data)],
  ["update", (Model, data, options) => interact(Model, "update", { existing: {}, ...options }).collide(data)],
];

describe.each(COLLIDES)("on a %s", (_, collide) => {
  test("depth is 64 unless given, the record counting as a level, and far deeper data does not overflow the stack", () => {
    const at = (depth, options) =>
      codes(collide(Free, { it: nested(depth, (inner) => [inner], 1) }, options));
    expect([at(63), at(64), at(100_000)]).toEqual([[], ["limit"], ["limit"]]);
    expect([at(2, { limits: { depth: 3 } }), at(3, { limits: { depth: 3 } })]).toEqual([[], ["limit"]]);
  });

  test("items counts the entries of all lists and dictionaries together", () => {
    const Model = modelOf({
      list: collection(collection(number())),
      named: dictionary(number()),
      it: json(),
    });
    const data = { list: [[1, 2]], named: { a: 1 }, it: [1] };
    expect([5, 4].map((items) => codes(collide(Model, data, { limits: { items } })))).toEqual([
      [],
      ["limit"],
    ]);
  });

  test("past a million items it stops at once, with that one issue", () => {
    const hook = vi.fn();
    const Model = modelOf({ n: number(), list: collection(number({ get: hook, sanitizers: [hook] })) });
    expect(codes(collide(Model, { n: "x", list: Array(1_000_001).fill(1) }))).toEqual(["limit"]);
    expect(codes(collide(Model, { list: Array(2 ** 32 - 1) }))).toEqual(["limit"]);
    expect(hook).not.toHaveBeenCalled();
  });

  test("data that shares its parts cannot multiply past the limit", () => {
    expect(
      codes(collide(Free, { it: nested(50, (inner) => [inner, inner]) }, { limits: { items: 1000 } })),
    ).toEqual(["limit"]);
  });

  test("past issues it stops collecting, and keeps the first", () => {
    const Model = modelOf({ list: collection(number()) });
    const data = { list: Array(150).fill("x") };
    expect(collide(Model, data).issues).toHaveLength(100);
    expect(problems(collide(Model, data, { limits: { issues: 2 } }))).toEqual([
      "list.0: type",
      "list.1: type",
    ]);
  });

  test("a long list below the limit passes", () => {
    const list = Array.from({ length: 150_000 }, (_, id) => ({ id }));
    const Model = modelOf({ list: collection(container({ id: number() }), { key: "id" }) });
    expect(collide(Model, { list }).value.list).toHaveLength(150_000);
  });
});

test("nested records count towards depth and items", () => {
  const chain = (length) => nested(length, (next) => ({ next }));
  const reading = (limits) => interact(Chain, "read", { limits });
  expect([63, 64, 100_000].map((length) => codes(reading().collide(chain(length))))).toEqual([
    [],
    ["limit"],
    ["limit"],
  ]);
  expect([3, 2].map((items) => codes(reading({ items }).collide(chain(3))))).toEqual([[], ["limit"]]);
  expect(codes(reading({ items: 1000 }).collide(nested(25, (next) => ({ next, more: [next] }))))).toEqual([
    "limit",
  ]);
});

test("each collide of an interaction has the whole allowance", () => {
  const reading = interact(Free, "read", { limits: { items: 2 } });
  expect([1, 2, 3].map(() => reading.collide({ it: [1, 2] }).ok)).toEqual([true, true, true]);
});

test("refused keys count as issues", () => {
  const sent = Object.fromEntries(Array.from({ length: 150 }, (_, index) => [`k${index}`, 1]));
  expect(create(Free, sent, { unauthorized: "reject" }).issues).toHaveLength(100);
});

test("a closed field's data is not looked into", () => {
  const Model = modelOf({ a: string(), it: json(adminOnly) });
  const data = { it: [1, 2, 3] };
  for (const collide of [read, create]) expect(collide(Model, data, { limits: { items: 1 } }).ok).toBe(true);
});

test("limits on a patch do not count what is stored", () => {
  const Model = modelOf({
    box: container({ a: string({ validators: [check(() => true)] }), list: collection(number()) }),
  });
  expect(update(Model, { box: { list: [1, 2, 3] } }, { box: { a: "a" } }, { limits: { items: 1 } }).ok).toBe(
    true,
  );
});

test("input that holds itself ends, also where it is compared with a ref", () => {
  const loop = { a: "a" };
  loop.next = loop;
  const collision = update(Chain, { next: { a: "a", next: { a: "a" } } }, loop, { unauthorized: "reject" });
  expect(problems(collision)).toEqual(["next: forbidden"]);
});
