import {
  allow,
  collection,
  container,
  dictionary,
  json,
  minLength,
  number,
  poly,
  ref,
  string,
  uppercase,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, modelOf, outcome, problems, read, refused, shown } from "./helpers.js";

test("a field is fetched by its stored key or computed, then put through get and converted", () => {
  const Model = modelOf({
    price: number({ storedAs: "cents", get: (cents) => String(cents / 100) }),
    box: container({ sum: number({ compute: ({ a, b }) => a + b, get: (sum) => sum * 2 }) }),
  });
  const record = { price: 1, cents: 250, a: 100, box: { a: 1, b: 2, sum: 9 } };
  expect(read(Model, record).value).toStrictEqual({ price: 2.5, box: { sum: 6 } });
});

test("what a get or a compute gives for a structure is guarded like a stored one", () => {
  const fields = { a: string(), secret: string(adminOnly) };
  const whole = { a: "a", secret: "s", other: 1 };
  const Model = modelOf({
    got: container(fields, { get: (text) => JSON.parse(text) }),
    made: container(fields, { compute: () => whole }),
  });
  expect(read(Model, { got: JSON.stringify(whole) }).value).toStrictEqual({
    got: { a: "a" },
    made: { a: "a" },
  });
});

test("results are new plain objects, with keys in blueprint order", () => {
  const Model = modelOf({
    z: string(),
    box: container({ y: string(), a: string() }),
    list: collection(string()),
  });
  const record = { list: ["a"], box: { a: "a", y: "y" }, z: "z" };
  const { value } = read(Model, record);
  expect(JSON.stringify(value)).toBe('{"z":"z","box":{"y":"y","a":"a"},"list":["a"]}');
  expect([value === record, value.box === record.box, value.list === record.list]).toEqual([
    false,
    false,
    false,
  ]);
});

test("no record is enumerated, and nothing of a closed field runs", () => {
  const hook = vi.fn();
  const watched = (target) =>
    new Proxy(target, {
      ownKeys: hook,
      get: (_, key) => (["secret", "other"].includes(key) ? hook() : target[key]),
    });
  const fields = {
    a: string(),
    secret: string({ ...adminOnly, get: hook }),
    made: string({ ...adminOnly, compute: hook }),
  };
  const Model = modelOf({ ...fields, box: container(fields), link: ref(modelOf(fields)) });
  const part = () => watched({ a: "a", secret: "s", other: 1 });
  const reading = Model.interact({ actor: null, scope: "read" });
  const collision = reading.collide(watched({ a: "a", box: part(), link: part() }));
  expect(collision.value).toStrictEqual({ a: "a", box: { a: "a" }, link: { a: "a" } });
  expect(collision.effects).toHaveLength(5);
  expect(hook).not.toHaveBeenCalled();
});

test("a class instance is read through its getters, once each, and its toJSON is not asked", () => {
  const calls = [];
  class User {
    #name = "Ada";
    get name() {
      calls.push("name");
      return this.#name;
    }
    toJSON() {
      calls.push("toJSON");
    }
  }
  const Inner = modelOf({ name: string() });
  expect(read(Inner, new User()).value).toStrictEqual({ name: "Ada" });
  expect(read(modelOf({ link: ref(Inner) }), { link: new User() }).value).toStrictEqual({
    link: { name: "Ada" },
  });
  expect(calls).toEqual(["name", "name"]);
});

test("a dictionary may be a Map, and never gives __proto__", () => {
  expect(
    shown(
      dictionary(number()),
      new Map([
        ["a", "1"],
        ["__proto__", 2],
      ]),
    ),
  ).toStrictEqual({ a: 1 });
  expect(shown(json(), JSON.parse('{"__proto__":{"a":1},"b":2}'))).toStrictEqual({ b: 2 });
});

test("the internals of an instance do not get out through json or a dictionary", () => {
  class Row {
    password = "secret";
  }
  expect(shown(json(), { row: new Row() })).toEqual(refused("type"));
  expect(shown(dictionary(string()), new Row())).toEqual(refused("type"));
});

test("sanitizers, validators, defaults and required do not run", () => {
  const Model = modelOf({
    a: string({ sanitizers: [uppercase()], validators: [minLength(9)] }),
    b: string({ default: "d" }),
    c: string({ required: true }),
  });
  expect(outcome(read(Model, { a: "a" }))).toStrictEqual({ a: "a" });
});

test("undefined is left out, and so is null unless nullable, without a call of get", () => {
  const get = vi.fn();
  const Model = modelOf({
    a: string({ get }),
    b: string({ get, nullable: true }),
    c: string({ get, nullable: true }),
    list: collection(string()),
    holes: collection(string({ nullable: true })),
  });
  const { value } = read(Model, {
    a: null,
    b: null,
    c: undefined,
    list: [null, "a"],
    holes: [null, undefined, "a"],
  });
  expect(value).toStrictEqual({ b: null, list: ["a"], holes: [null, "a"] });
  expect(get).not.toHaveBeenCalled();
});

test("a bad value in a closed field is no issue", () => {
  expect(read(modelOf({ a: string(), n: number(adminOnly) }), { n: "x" }).ok).toBe(true);
});

test.each([[undefined], [null], ["text"], [5], [new Map()]])("%o is not a record", (data) => {
  expect(problems(read(modelOf({ a: string() }), data))).toEqual([": type"]);
});

test("paths lead into the data given, with the indices from before any record was dropped", () => {
  const Model = modelOf(
    { list: collection(number()) },
    { relations: { shown: (record) => !record.hidden }, policies: [allow("shown")] },
  );
  expect(problems(read(Model, [{ hidden: true }, { list: [null, "x"] }, "text"]))).toEqual([
    "1.list.1: type",
    "2: type",
  ]);
});

test("the key of an item is read whenever the item is", () => {
  const list = (other) => collection(container({ id: string(adminOnly), other }), { key: "id" });
  expect(shown(list(string()), [{ id: "1", other: "a" }])).toStrictEqual([{ id: "1", other: "a" }]);
  expect(shown(list(string(adminOnly)), [{ id: "1", other: "a" }])).toEqual(refused("forbidden"));
});

describe("a poly", () => {
  const pay = poly("kind", {
    card: container({ last4: string() }),
    credit: container({ limit: number() }, adminOnly),
    person: ref(modelOf({ name: string(), secret: string(adminOnly) })),
  });

  test("gives its key first, and then the fields of that variant alone", () => {
    expect(Object.entries(shown(pay, { last4: "1", limit: 5, kind: "card" }))).toEqual([
      ["kind", "card"],
      ["last4", "1"],
    ]);
    expect(shown(pay, { kind: "person", name: "Ada", secret: "s" })).toStrictEqual({
      kind: "person",
      name: "Ada",
    });
  });

  test("leaves a closed variant out", () => {
    expect(shown(pay, { kind: "credit", limit: 5 })).toBeUndefined();
    expect(shown(collection(pay), [{ kind: "credit" }, { kind: "card" }])).toStrictEqual([{ kind: "card" }]);
  });

  test.each(["cash", "toString", undefined])("refuses the stored variant %s", (kind) => {
    expect(shown(pay, { kind, last4: "1" })).toEqual(refused("type"));
  });
});

describe("a ref", () => {
  const Person = modelOf({ name: string(), boss: ref(() => Person), team: collection(ref(() => Person)) });

  test.each(["u2", 7, 7n])("is left out where it holds the id %o", (id) => {
    expect(read(Person, { boss: id, team: [id, { name: "Ben" }] }).value).toStrictEqual({
      team: [{ name: "Ben" }],
    });
  });

  test("is left out where it leads back to a record further up", () => {
    const ada = { name: "Ada", team: [] };
    ada.team.push({ name: "Ben", boss: ada }, ada);
    expect(read(Person, ada).value).toStrictEqual({ name: "Ada", team: [{ name: "Ben" }] });
  });

  test("shows one record in each place that is no cycle", () => {
    const ben = { name: "Ben" };
    expect(read(Person, [{ boss: ben, team: [ben, ben] }, ben]).value).toStrictEqual([
      { boss: ben, team: [ben, ben] },
      ben,
    ]);
  });

  test("may be computed from the very record that holds it, as another model", () => {
    const Model = modelOf({ card: ref(Person, { compute: (record) => record }) });
    expect(read(Model, { name: "Ada" }).value).toStrictEqual({ card: { name: "Ada" } });
  });
});
