import dayjs from "dayjs";
import {
  boolean,
  choice,
  collection,
  container,
  date,
  day,
  dictionary,
  json,
  matches,
  number,
  ownedBy,
  reserve,
  string,
} from "fieldgate";
import { DateTime } from "luxon";
import { describe, expect, test } from "vitest";
import { modelOf, outcome, refused, shown, taken } from "../core/helpers.js";
import { answerOf, closed, reading, readOf, updateOf, updating } from "./support.js";

describe.each([
  ["a Buffer", (...bytes) => Buffer.from(bytes)],
  ["a Uint8Array inside a larger buffer", (...bytes) => Uint8Array.of(9, ...bytes, 9).subarray(1, -1)],
  ["an ArrayBuffer", (...bytes) => Uint8Array.from(bytes).buffer],
])("%s", (_, bytes) => {
  test("of one byte, 0 or 1, is a stored boolean, and never a sent one", () => {
    expect([bytes(1), bytes(0)].map((stored) => shown(boolean(), stored))).toEqual([true, false]);
    for (const stored of [bytes(48), bytes(0, 1), bytes()])
      expect(shown(boolean(), stored)).toEqual(refused("type"));
    expect(taken(boolean(), bytes(1))).toEqual(refused("type"));
    expect(updateOf({ it: boolean() }, { it: bytes(1) }, { it: true })).toStrictEqual({});
  });

  test("of one byte is that boolean to matches", () => {
    const answers = (it) =>
      [true, false, 1, { ne: true }].map((flag) => answerOf(matches({ it: flag }), { it }));
    expect(answers(bytes(1))).toEqual([true, false, true, false]);
    expect(answers(bytes(0))).toEqual([false, true, false, true]);
  });

  test("is its lower-case hex to ownedBy and matches", () => {
    const row = { it: bytes(0x0a, 0xff), all: [bytes(0x0a, 0xff)], owner: { id: bytes(0x0a, 0xff) } };
    const mine = ({ actor }) => actor.id;
    for (const relation of [
      ownedBy("it"),
      ownedBy("owner"),
      matches({ it: mine }),
      matches({ all: { has: mine } }),
    ]) {
      const ids = [bytes(0x0a, 0xff), "0aff", "0AFF", "aff", bytes(0x0a, 0xfe)];
      expect(ids.map((id) => answerOf(relation, row, { id }))).toEqual([true, true, false, false, false]);
    }
    expect(answerOf(ownedBy("it"), { it: bytes() }, { id: bytes() })).toBeUndefined();
  });

  test("is hex as a list's key, stays bytes in the merge, and is no text elsewhere", () => {
    const list = collection(container({ id: string(), a: number(), note: string(closed) }), { key: "id" });
    const row = { list: [{ id: bytes(0xab), a: 1, note: "n" }] };
    expect(readOf({ list }, row)).toStrictEqual({ list: [{ id: "ab", a: 1 }] });
    expect(updateOf({ list }, row, { list: [{ id: "ab", a: 2 }] })).toStrictEqual({
      list: [{ ...row.list[0], a: 2 }],
    });
    expect(shown(string(), bytes(0xab))).toEqual(refused("type"));
  });
});

test("a model with a keyed list can still extend its key", () => {
  const list = (id) => collection(container({ id }), { key: "id" });
  const Model = modelOf({ list: list(string()) }).extend({
    blueprints: { list: list(string({ required: true })) },
  });
  expect(outcome(reading(Model).collide({ list: [{ id: Buffer.of(1) }] }))).toStrictEqual({
    list: [{ id: "01" }],
  });
});

describe("an object with toDate()", () => {
  const midnight = new Date("2030-01-02T00:00:00Z");
  class Timestamp {
    toDate = () => midnight;
    toJSON = () => ({ seconds: 1 });
  }
  const at = new Timestamp();

  test("is a stored date, and never a sent one", () => {
    expect([date(), day(), collection(date()), json()].map((it) => shown(it, at))).toEqual([
      midnight,
      "2030-01-02",
      [midnight],
      midnight.toJSON(),
    ]);
    expect(shown(day(), dayjs("2030-01-02"))).toBe("2030-01-02");
    expect(taken(date(), at)).toEqual(refused("type"));
  });

  test("is echoed by its date, and a merge keeps it as it is", () => {
    const box = container({ at: date(), a: number() });
    expect(updateOf({ box }, { box: { at } }, { box: { at: midnight.toJSON(), a: 1 } }).box.at).toBe(at);
  });

  test("is a date to matches, on either side", () => {
    const conditions = [midnight, { lt: new Date(0) }, { gte: "2030-01-02" }, { lte: () => at }, () => at];
    expect(conditions.map((it) => answerOf(matches({ at: it }), { at }))).toEqual([
      true,
      false,
      true,
      true,
      true,
    ]);
  });
});

test("a date picker's value is a date, unless it is invalid", () => {
  const text = "2026-03-02T10:00:00+01:00";
  for (const make of [dayjs, (iso) => DateTime.fromISO(iso, { setZone: true })]) {
    expect([taken(date(), make(text)), shown(date(), make(text))]).toEqual([new Date(text), new Date(text)]);
    expect(taken(date(), make("soon"))).toEqual(refused("type"));
  }
});

test("a stored Map is json at any depth, and a sent one is not", () => {
  const map = new Map([["a", [new Map([["b", 1]])]]]);
  expect([shown(json(), map), taken(json(), map)]).toEqual([{ a: [{ b: 1 }] }, refused("type")]);
});

describe("a list that is stored as text", () => {
  test.each([
    "{}",
    "{a,b}",
    '{"a b","c\\"}",NULL}',
    "{{1,2},{3,4}}",
    "[0:1]={a,b}",
    "[]",
    ' ["a", "b"]\n',
    '[{"id":1}]',
  ])("%j is an issue that names get and set", (it) => {
    const { issues } = reading(modelOf({ it: collection(string()) })).collide({ it });
    expect(issues).toMatchObject([
      { code: "type", path: ["it"], message: expect.stringContaining("get and set") },
    ]);
    expect(taken(collection(string({ allowBlank: true })), it)).toEqual([it]);
  });

  test.each(["a,b", "[draft] Hello", "[a]", '{"a":1}', "{a} b"])("%j is still one item", (it) => {
    expect(shown(collection(string()), it)).toEqual([it]);
  });

  test("is replaced by a list without a key, unless it may hold a reserved value", () => {
    const attempt = (options) =>
      updateOf({ it: collection(choice(["a", "b"], options)) }, { it: "{a}" }, { it: ["b"] });
    expect([attempt(), attempt({ policies: [reserve("admin", "a")] })]).toEqual([
      { it: ["b"] },
      ["it: forbidden"],
    ]);
  });

  test("is kept by a merge around it, and is not replaced by a merge into it", () => {
    const list = collection(container({ id: number(), note: string(closed) }), { key: "id" });
    const row = { box: { list: '[{"id":1,"note":"n"}]' } };
    const fields = { box: container({ list, a: number() }) };
    expect(updateOf(fields, row, { box: { a: 1, list: [] } })).toStrictEqual({ box: { ...row.box, a: 1 } });
    expect(updateOf(fields, row, { box: { list: [{ id: 1 }] } })).toEqual(["box.list: type"]);
  });
});

test("promises in a list and a dictionary are waited for, and merged with", async () => {
  const item = container({ id: number(), a: number(), note: string(closed) });
  const Model = modelOf({ list: collection(item, { key: "id" }), map: dictionary(item) });
  const stored = { id: 1, a: 1, note: "n" };
  const around = (value) => ({ list: [value], map: { k: value } });
  const row = around(Promise.resolve(stored));
  expect(outcome(await reading(Model).collideAsync(row))).toStrictEqual(around({ id: 1, a: 1 }));
  expect(outcome(await updating(Model, row).collideAsync(around({ id: 1, a: 2 })))).toStrictEqual(
    around({ ...stored, a: 2 }),
  );
});
