import { Decimal } from "decimal.js";
import {
  allow,
  collection,
  container,
  DefinitionError,
  deny,
  dictionary,
  json,
  matches,
  model,
  only,
  ownedBy,
  ref,
  string,
} from "fieldgate";
import { explain } from "fieldgate/inspect";
import mongoose from "mongoose";
import { describe, expect, test } from "vitest";

const NOON = new Date("2026-03-02T12:00:00Z");
const id = new mongoose.Types.ObjectId();
const giving = (value) => () => value;

/** What a relation is to a record, told by an allow and a deny: true, false, or undefined for unknown. */
function answerOf(r, existing, blueprints = { a: json(), b: json() }) {
  const can = (policies) =>
    model({ name: "M", relations: { r }, policies, blueprints })
      .interact({ actor: null, scope: "read", existing })
      .can();
  return can([allow("r")]) || (can([allow("*"), deny("r")]) ? false : undefined);
}

test.each([
  // Equality is by exact text.
  [7, "7", true],
  ["7", 7n, true],
  [7, "07", false],
  [7, "7abc", false],
  ["a", "A", false],
  ["", "", true],
  [true, 1, true],
  [false, 0, true],
  [true, "true", false],
  [String(id), id, true],
  [id, { _id: id }, true],
  [NOON, "2026-03-02 13:00:00+01", true],
  ["2026-03-02T12:00:00Z", NOON, true],
  [NOON, new Date(0), false],
  [NOON, "noon", undefined],
  ["a", ["a"], undefined],
  ["a", {}, undefined],
  // A stored null equals only null.
  [null, null, true],
  [null, 0, false],
  [null, {}, false],
  ["a", null, false],
  [{ ne: "draft" }, null, true],
  [{ ne: null }, null, false],
  [{ ne: null }, "", true],
  [{ gt: 0 }, null, false],
  [{ in: [null] }, null, false],
  [{ has: 1 }, null, false],
  [{ some: {} }, null, false],
  // Order.
  [{ gt: 9 }, "10", true],
  [{ gte: 1, lt: 2 }, 2, false],
  [{ lte: "0.1" }, new Decimal("1e-7"), true],
  [{ gt: 9007199254740992n }, "9007199254740993", true],
  [{ lt: NOON }, "2026-03-02", true],
  [{ gte: "2026-03-02" }, "2026-03-01", false],
  [{ lte: "2026-03-02" }, new Date(2026, 2, 2), true],
  [{ gt: "a" }, "b", undefined],
  [{ gt: 0 }, true, undefined],
  [{ gt: 0 }, NOON, undefined],
  [{ lt: NOON }, "2026-02-30", undefined],
  // Lists.
  [{ in: [1, "b"] }, "1", true],
  [{ in: ["", null] }, "", false],
  [{ in: [] }, undefined, false],
  [{ in: giving("abc") }, "a", undefined],
  [{ in: giving([{}, "a"]) }, "a", true],
  [{ in: giving([{}]) }, "a", undefined],
  [{ has: 7 }, [null, "7"], true],
  [{ has: 7 }, [], false],
  [{ has: "a" }, "a", undefined],
  [{ has: "a" }, [{}], undefined],
  [
    { some: { x: 1, y: 2 } },
    [
      { x: 1, y: 1 },
      { x: 2, y: 2 },
    ],
    false,
  ],
  [{ some: { x: 1 } }, [{}, { x: 1 }], true],
  [{ some: { x: 1 } }, [{}, { x: 2 }], undefined],
  [{ some: { x: null } }, [null], false],
  [{ some: { x: 1 } }, [id], undefined],
  // What a function gives is never operators.
  [giving({ gt: 0 }), 1, undefined],
  [{ ne: giving({ gt: 0 }) }, 1, undefined],
  // A key that was not loaded.
  ["a", undefined, undefined],
  [null, undefined, undefined],
  [{ ne: "a" }, undefined, undefined],
])("%o of a stored %o is %o", (condition, a, answer) => {
  expect(answerOf(matches({ a: condition }), { a })).toBe(answer);
});

test.each([null, undefined, ""])("a function that gives %j equals nothing, whatever is stored", (nothing) => {
  for (const a of [null, undefined, "", [""], 1]) {
    const answers = ["eq", "in", "has", "ne", "gt", "lte"].map((op) =>
      answerOf(matches({ a: { [op]: giving(nothing) } }), { a }),
    );
    expect(answers).toStrictEqual([false, false, false, undefined, undefined, undefined]);
  }
});

test("a function is given the actor and the context, and must not give a promise", () => {
  const ask = (a) =>
    model({
      name: "M",
      relations: { r: matches({ a }) },
      policies: [allow("r")],
      blueprints: { a: string() },
    }).interact({ actor: { id: "a" }, context: "b", scope: "read" });
  expect(
    ask(({ actor, context }) => actor.id + context).collide([{ a: "ab" }, { a: "a" }]).value,
  ).toStrictEqual([{ a: "ab" }]);
  return expect(ask(async () => "ab").collideAsync({ a: "ab" })).rejects.toThrow('"a" is a promise');
});

test("one failing condition makes the whole fail, and otherwise one unknown makes it unknown", () => {
  expect(
    [{ a: 1, b: 1 }, { a: 2 }, { a: 1 }].map((row) => answerOf(matches({ b: 1, a: 1 }), row)),
  ).toStrictEqual([true, false, undefined]);
});

test("a null parent makes the path null, and only a record has keys", () => {
  const rows = [
    { a: null },
    { a: { x: null } },
    { a: new Map([["x", null]]) },
    { a: {} },
    { a: [{ x: null }] },
    { a: "x" },
  ];
  expect(rows.map((row) => answerOf(matches({ "a.x": null }), row))).toStrictEqual([
    true,
    true,
    true,
    undefined,
    undefined,
    undefined,
  ]);
  expect(answerOf(matches({ "a.constructor": { ne: null } }), { a: {} })).toBeUndefined();
});

describe("in a record that is being created", () => {
  const Other = model({ name: "Other", policies: [allow("*")], blueprints: { x: string() } });
  const isCreated = (conditions) =>
    model({
      name: "M",
      relations: { r: matches(conditions) },
      policies: [allow("*"), only("r")],
      blueprints: { a: string(), meta: container({ x: string() }), link: ref(Other) },
    })
      .interact({ actor: null, scope: "create" })
      .collide({}).ok;

  test("a missing key is null, but not a parent that no blueprint stores", () => {
    const paths = ["a", "deletedAt", "meta.x", "project.archivedAt", "link.x"];
    expect(paths.map((path) => isCreated({ [path]: null }))).toStrictEqual([true, true, true, false, false]);
  });
});

describe("sparse", () => {
  const sparse = (conditions) => matches(conditions, { sparse: true });
  const blueprints = {
    a: string(),
    m: container({ x: string() }),
    d: dictionary(string()),
    l: collection(container({ y: string({ storedAs: "z" }) })),
  };

  test("makes a missing key null", () => {
    expect(
      answerOf(
        sparse({ a: null, "m.x": { ne: "a" }, "d.any": null, l: { some: { z: null } } }),
        { l: [{}] },
        blueprints,
      ),
    ).toBe(true);
  });

  test.each([{ b: null }, { "m.y": null }, { l: { some: { y: null } } }])(
    "refuses %j, which no blueprint stores",
    (conditions) => {
      expect(() => answerOf(sparse(conditions), {}, blueprints)).toThrow(
        /relation "r": it is sparse, and no blueprint stores/,
      );
    },
  );

  test("leaves unknown what a Mongoose document did not select", () => {
    const Model = mongoose.model("Sparse", new mongoose.Schema({ a: String, m: { x: String } }));
    const answers = (path) =>
      [undefined, { [path]: 0 }, { _id: 1 }].map((projection) =>
        answerOf(sparse({ [path]: null }), Model.hydrate({ _id: id }, projection), blueprints),
      );
    for (const path of ["a", "m.x"]) expect(answers(path)).toStrictEqual([true, undefined, undefined]);
  });
});

test.each([
  [{}],
  [null],
  [{ a: undefined }],
  [{ a: {} }],
  [{ a: { eq: undefined } }],
  [{ a: { like: "a" } }],
  [{ a: ["a"] }],
  [{ a: { in: "a" } }],
  [{ a: { in: [undefined] } }],
  [{ a: { gt: null } }],
  [{ a: NaN }],
  [{ a: { some: 1 } }],
  [{ "a..b": 1 }],
  [{ a: 1 }, { spars: true }],
])("matches(%o, %o) is a mistake", (...given) => {
  expect(() => matches(...given)).toThrow(DefinitionError);
});

test("changing its argument afterwards changes nothing", () => {
  const conditions = { a: { in: ["x"] }, b: new Date(NOON) };
  const relation = matches(conditions);
  conditions.a.in[0] = "y";
  conditions.b.setTime(0);
  expect(answerOf(relation, { a: "x", b: NOON })).toBe(true);
});

describe("ownedBy", () => {
  const Shared = model({
    name: "Shared",
    relations: { reader: ownedBy("meta.readers") },
    policies: [allow("*"), deny("reader")],
    blueprints: { title: string() },
  });
  const reading = (existing) => Shared.interact({ actor: { id: "ada" }, scope: "read", existing });

  test("on a stored list is unknown, and explain points to has", () => {
    expect(explain(reading({ meta: { readers: ["ben"] } }))).toMatchObject({
      access: "deny",
      reason: expect.stringContaining('matches({ "meta.readers": { has:'),
    });
  });

  test("fails under a nested path that holds null, in a Mongoose document as in its lean row", () => {
    const Model = mongoose.model("Nested", new mongoose.Schema({ meta: { readers: String } }));
    expect([{ meta: null }, Model.hydrate({ meta: null })].map((row) => reading(row).can())).toStrictEqual([
      true,
      true,
    ]);
  });
});
