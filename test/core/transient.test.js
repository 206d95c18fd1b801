import {
  allow,
  check,
  collection,
  container,
  equal,
  minLength,
  number,
  only,
  sibling,
  string,
  stripControls,
  unique,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, as, create, interact, modelOf, outcome, read, update, writeOnly } from "./helpers.js";

describe("transient", () => {
  const code = string({ transient: true, validators: [minLength(3)] });
  const Model = modelOf({
    name: string(),
    code,
    at: number({ stamp: () => 2 }),
    box: container({ size: number(), code }),
    rows: collection(container({ id: number(), code }), { key: "id" }),
    lines: collection(container({ text: string(), code })),
    extra: container({ a: string() }, { transient: true }),
  });
  const row = {
    name: "a",
    code: "column",
    at: 1,
    box: { size: 1, code: "part" },
    rows: [{ id: 1 }, { id: 2 }],
    lines: [{ text: "x" }],
    extra: { a: "y" },
  };
  const codes = {
    code: "abc",
    box: { code: "abc" },
    rows: [{ id: 1, code: "abc" }, { id: 2 }],
    lines: [{ text: "x", code: "abc" }],
    extra: { a: "b" },
  };

  test("it is checked, and is in the effects but not in the value", () => {
    const collision = create(Model, codes);
    expect(collision.value).toEqual({ at: 2, box: {}, rows: [{ id: 1 }, { id: 2 }], lines: [{ text: "x" }] });
    expect([collision.effect("code").value, collision.effect("rows.0.code").value]).toEqual(["abc", "abc"]);
    expect(outcome(update(Model, row, { box: { code: "a" } }))).toEqual(["box.code: minLength"]);
  });

  test("what is stored under its name is neither read, nor compared, nor lost", () => {
    expect(JSON.stringify(read(Model, row).value)).not.toMatch(/code|extra/);
    expect(interact(Model, "read").canQuery("code")).toBe(false);
    expect(update(Model, row, { code: "column" }).effect("code").value).toBe("column");
    expect(update(Model, row, { box: { size: 2, code: "abc" } }).value.box).toEqual({
      size: 2,
      code: "part",
    });
  });

  test("it is no change at any depth, so it renews no stamp", () => {
    for (const [existing, patch] of [
      [row, codes],
      [{}, { box: codes.box }],
    ]) {
      const { value, changes } = update(Model, existing, patch);
      expect([value, changes]).toEqual([{}, []]);
    }
  });

  test("a change beside it still counts", () => {
    expect(update(Model, row, { rows: [{ id: 2, code: "abc" }, { id: 1 }] }).value).toEqual({
      rows: [{ id: 2 }, { id: 1 }],
      at: 2,
    });
    expect(update(Model, row, { lines: [{ text: "y", code: "abc" }] }).value).toEqual({
      lines: [{ text: "y" }],
      at: 2,
    });
  });

  test.each(["again", "pin"])(
    "sent alone it tests no guess at a hidden value, with the comparison on %s",
    (name) => {
      const compares = (own, other) => ({ validators: own === name ? [equal(sibling(other))] : [] });
      const Card = modelOf({
        pin: string({ ...writeOnly, ...compares("pin", "again") }),
        again: string({ transient: true, ...compares("again", "pin") }),
      });
      for (const pin of ["1234", "0000", undefined])
        expect(outcome(update(Card, { pin }, { again: "1234" }))).toEqual(["again: equal"]);
      expect(update(Card, { pin: "0000" }, { pin: "1234", again: "1234" }).value).toEqual({ pin: "1234" });
    },
  );

  test("it does not tell two items apart for unique()", () => {
    const Lines = modelOf({
      it: collection(container({ text: string(), code }), { validators: [unique()] }),
    });
    expect(outcome(create(Lines, { it: [{ text: "a", code: "abc" }, { text: "a" }] }))).toEqual([
      "it: unique",
    ]);
  });

  test("a draft sends it on", () => {
    const { value, changes } = update(Model, read(Model, row).value, codes, { draft: true });
    expect([value, changes]).toEqual([codes, []]);
  });

  test("hooks see it, and the relations of only() do not", () => {
    const [validator, relation] = [vi.fn(() => true), vi.fn(() => true)];
    const Seen = modelOf(
      { code, name: string({ set: (name, { record }) => name + record.code }) },
      { validators: [check(validator)], relations: { ok: relation }, policies: [allow("*"), only("ok")] },
    );
    expect(create(Seen, { name: "a", code: "bcd" }).value).toEqual({ name: "abcd" });
    expect(validator.mock.calls[0][0]).toEqual({ name: "a", code: "bcd" });
    expect(relation.mock.calls[0][0]).toEqual({ name: "abcd" });
  });

  test("one that is closed does not keep a list from being replaced", () => {
    const Lines = modelOf({
      lines: collection(container({ text: string(), code: string({ transient: true, ...adminOnly }) })),
    });
    expect(update(Lines, { lines: [{ text: "a" }] }, { lines: [{ text: "b" }] }).value).toEqual({
      lines: [{ text: "b" }],
    });
  });

  test.each([
    [string({ transient: true, set: String }), "set has no effect on a transient field"],
    [collection(string({ transient: true })), "transient has no effect on its item"],
    [collection(container({ id: string({ transient: true }) }), { key: "id" }), "not a stored scalar"],
  ])("mistake %#", (it, message) => {
    expect(() => modelOf({ it })).toThrow(message);
  });
});

describe("requiredWith", () => {
  const Account = modelOf({
    again: string({
      transient: true,
      nullable: true,
      requiredWith: ["password"],
      sanitizers: [stripControls()],
      validators: [equal(sibling("password"))],
    }),
    password: string({ ...writeOnly, validators: [minLength(3)], set: (text) => `#${text}` }),
  });

  test.each([undefined, null, "", "  ", "\u0001"])("%j is not enough", (again) => {
    expect(outcome(create(Account, { password: "abc", again }))).toEqual(["again: required"]);
    expect(outcome(update(Account, { password: "#old" }, { password: "abc", again }))).toEqual([
      "again: required",
    ]);
  });

  test("it is required only where the other field is written, or tried", () => {
    expect(update(Account, { password: "#old" }, { password: "", again: "" }).value).toEqual({});
    expect(update(Account, { password: "#old" }, { password: "abc", again: "abc" }).value).toEqual({
      password: "#abc",
    });
    expect(outcome(update(Account, { password: "#old" }, { password: "abc", again: "abd" }))).toEqual([
      "again: equal",
    ]);
    expect(outcome(create(Account, { password: "a" }))).toEqual(["again: required", "password: minLength"]);
  });

  const address = (zip) =>
    container({
      country: string({ nullable: true, default: "NO" }),
      zip: string({ requiredWith: ["country"], ...zip }),
    });
  const Model = modelOf({
    home: address(),
    stops: collection(address()),
    checked: address(adminOnly),
    usual: address({ default: () => "0" }),
  });
  const row = { home: { country: "NO", zip: "1" } };

  test("a default, a null on create and an echo call for nothing", () => {
    expect(create(Model, { home: {}, stops: [{ country: null }] }).ok).toBe(true);
    expect(update(Model, row, { home: { country: "NO" } }).ok).toBe(true);
  });

  test("a change and a removal do, in new items too", () => {
    for (const country of ["SE", null])
      expect(outcome(update(Model, row, { home: { country } }))).toEqual(["home.zip: required"]);
    expect(outcome(update(Model, row, { stops: [{ country: "SE" }] }))).toEqual(["stops.0.zip: required"]);
  });

  test("two fields can be cleared together, but a transient one cannot stand in for that", () => {
    const Place = modelOf({
      lat: number({ nullable: true, requiredWith: ["lng"] }),
      lng: number({ nullable: true, requiredWith: ["lat"] }),
      email: string({ nullable: true }),
      code: string({ transient: true, nullable: true, requiredWith: ["email"] }),
    });
    const place = { lat: 1, lng: 2, email: "a" };
    expect(update(Place, place, { lat: null, lng: "" }).value).toEqual({ lat: null, lng: null });
    expect(outcome(update(Place, place, { lat: null, lng: 3 }))).toEqual(["lat: required"]);
    expect(outcome(update(Place, place, { email: null, code: null }))).toEqual(["code: required"]);
  });

  test("the value that is read may be sent again, and a draft keeps it for the server", () => {
    const patch = { home: { country: "SE", zip: "1" } };
    expect(update(Model, row, patch).changes).toEqual([
      { path: ["home", "country"], before: "NO", after: "SE" },
    ]);
    expect(update(Model, row, patch, { draft: true }).value).toEqual(patch);
  });

  test("its own default will do, also one that a draft leaves to the server", () => {
    expect(create(Model, { usual: { country: "SE" } }).value.usual.zip).toBe("0");
    expect(create(Model, { usual: { country: "SE" } }, { draft: true }).ok).toBe(true);
  });

  test("it binds only those who may write it", () => {
    expect(create(Model, { checked: { country: "SE" } }).ok).toBe(true);
    expect(outcome(create(Model, { checked: { country: "SE" } }, as("admin")))).toEqual([
      "checked.zip: required",
    ]);
  });

  test("a sanitizer around it does not make a stored value pass for sent", () => {
    const Cleaned = modelOf({ box: container({ home: address() }, { sanitizers: [(box) => box] }) });
    expect(outcome(update(Cleaned, { box: row }, { box: { home: { country: "SE" } } }))).toEqual([
      "box.home.zip: required",
    ]);
    expect(update(Cleaned, { box: row }, { box: { home: { country: "SE", zip: "1" } } }).ok).toBe(true);
  });

  test("an empty list that is stored can be sent again", () => {
    const Tagged = modelOf({ name: string(), tags: collection(string(), { requiredWith: ["name"] }) });
    expect(update(Tagged, { tags: [] }, { name: "a", tags: [] }).value).toEqual({ name: "a" });
  });

  test("it must name a field beside it", () => {
    expect(() => modelOf({ email: string(), code: string({ requiredWith: ["emial"] }) })).toThrow(
      'Use "email"',
    );
    expect(() => Account.pick(["again"])).toThrow('requiredWith: writable field "password"');
  });
});
