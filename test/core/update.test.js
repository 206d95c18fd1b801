import {
  allow,
  boolean,
  check,
  choice,
  collection,
  container,
  date,
  deny,
  dictionary,
  greater,
  json,
  keepLast,
  lowercase,
  mask,
  minLength,
  number,
  ownedBy,
  poly,
  redact,
  ref,
  sibling,
  string,
  trim,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, as, dotted, modelOf, outcome, problems, readOnly, update, writeOnly } from "./helpers.js";

const reject = { unauthorized: "reject" };
const maskedBy = (masker) => ({ policies: [allow("*", "write"), mask("*", masker)] });
const masked = maskedBy(keepLast(2));

describe("existing", () => {
  test.each([
    ["a relation", { a: string() }, { relations: { owner: ownedBy("id") } }],
    ["a mask", { a: string(masked) }],
    ["a container", { a: container({ b: string() }) }],
    ["a collection", { a: collection(string()) }],
    ["a dictionary", { a: dictionary(string()) }],
  ])("is needed by a model with %s", (_, blueprints, options) => {
    for (const existing of [undefined, null])
      expect(() => update(modelOf(blueprints, options), existing, {})).toThrow(/existing/);
  });

  test("is not needed by a flat model, where all that is sent counts as a change", () => {
    const Model = modelOf({
      a: string(),
      b: string(),
      n: number({ nullable: true }),
      password: string(writeOnly),
    });
    expect(update(Model, undefined, { a: "a", b: "", n: null, password: "" }).value).toStrictEqual({
      a: "a",
      b: "",
      n: null,
    });
  });

  test("may hold a bad value, which the update mends", () => {
    const Model = modelOf({ n: number(), box: container({ a: string() }), other: number() });
    const existing = { n: "junk", box: "junk", other: {} };
    expect(outcome(update(Model, existing, { n: 1, box: { a: "a" } }))).toStrictEqual({
      n: 1,
      box: { a: "a" },
    });
  });

  test("shares no object with the value", () => {
    const Model = modelOf({ box: container({ a: string() }) });
    const existing = { box: { kept: { deep: [new Date(0)] } } };
    const { kept } = update(Model, existing, { box: { a: "a" } }).value.box;
    expect(kept).toStrictEqual(existing.box.kept);
    expect(kept.deep[0]).not.toBe(existing.box.kept.deep[0]);
  });
});

test("absent means unchanged: no default, fixed value or required applies", () => {
  const fields = {
    a: string(),
    d: string({ default: "d" }),
    f: string({ fixed: () => "f" }),
    r: string({ required: true }),
  };
  const Model = modelOf({ ...fields, box: container(fields) });
  const patch = { a: "a", box: { a: "a" } };
  expect(outcome(update(Model, { box: {} }, patch))).toStrictEqual(patch);
  expect(outcome(update(Model, { f: "old" }, { a: undefined, f: "new" }))).toStrictEqual({});
});

test("the value holds the top-level fields that change, each whole, with closed and undeclared parts", () => {
  const geo = container({
    lat: number({ storedAs: "y" }),
    pin: string({ ...adminOnly, get: () => "got", set: () => "set" }),
  });
  const Model = modelOf({
    name: string(),
    address: container({ city: string(), geo }, { storedAs: "addr" }),
  });
  const existing = { name: "Ada", addr: { city: "Oslo", old: 1, geo: { y: 1, pin: "p", src: "gps" } } };
  const collision = update(Model, existing, {
    name: "Ada",
    address: { geo: { lat: "2", pin: "x", src: "x" } },
  });
  expect(collision.value).toStrictEqual({
    addr: { city: "Oslo", old: 1, geo: { y: 2, pin: "p", src: "gps" } },
  });
  expect(dotted(collision.stripped)).toEqual(["address.geo.pin", "address.geo.src"]);
});

test("a structure stored as text is merged past get, and set again whole", () => {
  const asText = { get: (text) => JSON.parse(text), set: (value) => JSON.stringify(value) };
  const Model = modelOf({ box: container({ a: string(), secret: string(adminOnly) }, asText) });
  const { value } = update(Model, { box: '{"a":"1","secret":"s","old":1}' }, { box: { a: "2" } });
  expect(JSON.parse(value.box)).toEqual({ a: "2", secret: "s", old: 1 });
});

describe("an echo is no change", () => {
  test.each([
    ["text for a number", number(), 5, "5.0"],
    ["a word for SQLite's 1", boolean(), 1, "on"],
    ["the same moment in another zone", date(), new Date(0), "1970-01-01T01:00:00+01:00"],
    ["a choice in another case", choice(["pro"]), "pro", "PRO"],
    ["a choice that is no longer listed", choice(["pro"]), "gold", "gold"],
    ["json with its keys in another order", json(), { a: 1, b: [2] }, { b: [2], a: 1 }],
    ["what get gave", number({ get: (cents) => cents / 100, set: (sum) => sum * 100 }), 250, 2.5],
    ["a value that no longer passes", string({ validators: [minLength(9)] }), "old", "old"],
    ["a value that a sanitizer would change", string({ sanitizers: [lowercase()] }), "OLD", "OLD"],
    ["what a sanitizer makes the same", string({ sanitizers: [trim()] }), "old", " old "],
    ["a stored blank", string({ required: true }), "", ""],
    ["a mask", string(masked), "secret", "••••et"],
    ["a mask without bullets", string(maskedBy(redact("[hidden]"))), "secret", "[hidden]"],
    ["the mask of a number", number(maskedBy(() => 0)), 52_000, "0"],
    ["a read-only value", number(readOnly), 5, "5"],
    ["a computed value", string({ compute: () => "c" }), undefined, "c"],
    ["a fixed value", string({ fixed: () => "f" }), "old", "old"],
    ["a ref", ref(modelOf({ a: string(), b: string(adminOnly) })), { a: "a", b: "b" }, { a: "a" }],
    ["a read-only list", collection(number(), readOnly), [1, 2], ["1", "2"]],
    ["a list of masks", collection(string(masked)), ["secret"], ["••••et"]],
    [
      "part of a read-only container",
      container({ a: string(), b: string() }, readOnly),
      { a: "a", b: "b" },
      { a: "a" },
    ],
  ])("%s, at the top and beside a change further in", (_, it, stored, sent) => {
    const fields = { it, other: string() };
    const list = collection(container({ id: string(), ...fields }), { key: "id" });
    const Model = modelOf({ ...fields, box: container(fields), list });
    const around = (part, more) => ({
      it: part,
      box: { it: part, ...more },
      list: [{ id: "1", it: part, ...more }],
    });
    const { box, list: items } = around(stored, { other: "new" });
    expect(outcome(update(Model, around(stored), around(sent), reject))).toStrictEqual({});
    expect(outcome(update(Model, around(stored), around(sent, { other: "new" }), reject))).toStrictEqual({
      box,
      list: items,
    });
  });

  test.each([[null], [""], ["  "], [[]]])("%j where the actor reads nothing", (nothing) => {
    const fields = {
      password: string({ ...writeOnly, nullable: true }),
      codes: collection(string(), writeOnly),
      shut: string(adminOnly),
      empty: number({ required: true }),
    };
    const stored = { password: "p", codes: ["c"], shut: "s" };
    const sent = Object.fromEntries([...Object.keys(fields), "unknown"].map((name) => [name, nothing]));
    const collision = update(
      modelOf({ ...fields, box: container(fields) }),
      { ...stored, box: stored },
      { ...sent, box: sent },
      reject,
    );
    expect([outcome(collision), collision.stripped]).toStrictEqual([{}, []]);
  });

  test("another value for a read-only field is refused", () => {
    const Model = modelOf({ a: string(), n: number(readOnly), link: ref(modelOf({ a: string() })) });
    const collision = update(Model, { n: 5, link: { a: "a" } }, { n: null, link: { a: "b" } }, reject);
    expect(problems(collision)).toEqual(["n: forbidden", "link: forbidden"]);
  });

  test("it is judged by scope read, also in a custom scope", () => {
    const Model = modelOf(
      { a: string({ policies: [allow("*", ["list", "review"])] }) },
      { scopes: { list: "read", review: "update" } },
    );
    expect(update(Model, { a: "a" }, { a: "a" }, { scope: "review" }).value).toStrictEqual({ a: "a" });
  });

  test("it runs no check and no set", () => {
    const hook = vi.fn();
    const Model = modelOf({ a: string({ set: hook, validators: [check(hook)] }), b: string() });
    expect(update(Model, { a: "a" }, { a: "a", b: "b" }).value).toStrictEqual({ b: "b" });
    expect(hook).not.toHaveBeenCalled();
  });
});

describe("a guess is never confirmed", () => {
  test.each([
    ["a write-only field", string(writeOnly), "secret"],
    ["a masked field", string(masked), "secret"],
    ["a write-only list", collection(string(), writeOnly), ["secret"]],
    ["a write-only container", container({ a: string() }, writeOnly), { a: "secret" }],
    ["a write-only dictionary", dictionary(string(), writeOnly), { a: "secret" }],
    [
      "a write-only keyed list",
      collection(container({ id: string() }), { key: "id", ...writeOnly }),
      [{ id: "a" }],
    ],
  ])("the right value for %s counts as a change", (_, it, value) => {
    const collision = update(modelOf({ it }), { it: value }, { it: value });
    expect(collision.value).toStrictEqual({ it: value });
    expect(collision.changes).toHaveLength(1);
  });

  test.each([[adminOnly], [{ policies: [mask("*", keepLast(2))] }]])(
    "a closed field refuses right and wrong alike, case %#",
    (options) => {
      const Model = modelOf({ a: string(), it: string(options) });
      for (const it of ["secret", "wrong"])
        expect(problems(update(Model, { it: "secret" }, { it }, reject))).toEqual(["it: forbidden"]);
    },
  );

  test("nor through a closed field of a ref", () => {
    const Model = modelOf({ a: string(), link: ref(modelOf({ a: string(), pin: string(adminOnly) })) });
    for (const pin of ["1", "2"]) {
      expect(
        problems(update(Model, { link: { a: "a", pin: "1" } }, { link: { a: "a", pin } }, reject)),
      ).toEqual(["link: forbidden"]);
    }
  });
});

describe("a stale mask", () => {
  const it = string(masked);
  const list = collection(container({ id: string(), it }), { key: "id" });
  const Model = modelOf({ it, plain: string(), named: dictionary(it), list });
  const existing = { it: "secret", named: { a: "secret" }, list: [{ id: "1", it: "secret" }] };

  test("is a masked issue, wherever it is sent", () => {
    const patch = {
      it: "••••xx",
      named: { a: "•••et", b: "••••et" },
      list: [
        { id: "1", it: "•" },
        { id: "2", it: "••••et" },
      ],
    };
    expect(problems(update(Model, existing, patch))).toEqual(
      ["it", "named.a", "named.b", "list.0.it", "list.1.it"].map((path) => `${path}: masked`),
    );
  });

  test("a bullet is ordinary text in a field that is not masked", () => {
    expect(update(Model, existing, { plain: "• one" }).value).toStrictEqual({ plain: "• one" });
  });

  test("a mask with spaces around it does not replace the value", () => {
    const Trimmed = modelOf({ it: string({ ...maskedBy(redact("[hidden]")), sanitizers: [trim()] }) });
    expect(outcome(update(Trimmed, existing, { it: " [hidden] " }))).toStrictEqual({});
  });
});

describe("clearing", () => {
  test.each([
    ["a nullable string is null", string({ nullable: true }), "a", { it: null }],
    ["a nullable number is null", number({ nullable: true }), 1, { it: null }],
    ["an optional string is empty", string({ validators: [minLength(2)], default: "d" }), "a", { it: "" }],
    ["a list of scalars is empty", collection(string()), ["a"], { it: [] }],
    ["a masked string is empty", string(masked), "secret", { it: "" }],
    ["a required string is an issue", string({ required: true }), "a", ["it: required"]],
    ["a number is an issue", number(), 1, ["it: required"]],
    ["a container is an issue", container({ a: string() }), { a: "a" }, ["it: required"]],
  ])("blank text for %s", (_, it, stored, expected) => {
    expect(outcome(update(modelOf({ it }), { it: stored }, { it: " " }))).toStrictEqual(expected);
  });

  test("null passes only where nullable", () => {
    const Model = modelOf({ a: string({ nullable: true }), b: string({ required: true }), c: string() });
    const existing = { a: "a", b: "b", c: "c" };
    expect(outcome(update(Model, existing, { a: null }))).toStrictEqual({ a: null });
    expect(problems(update(Model, existing, { b: null, c: null }))).toEqual(["b: required", "c: type"]);
  });
});

test("json is replaced whole", () => {
  expect(update(modelOf({ it: json() }), { it: { a: 1, b: 2 } }, { it: { a: 1 } }).value).toStrictEqual({
    it: { a: 1 },
  });
});

test("a dictionary merges key by key, and null removes a key", () => {
  const Model = modelOf({ it: dictionary(container({ a: string(), b: string() }, { nullable: true })) });
  const existing = { it: { en: { a: "1", b: "2" }, fr: { a: "1" }, de: { a: "1" } } };
  const { value } = update(Model, existing, {
    it: { en: { a: "9" }, fr: null, it: { b: "3" }, never: null },
  });
  expect(value).toStrictEqual({ it: { en: { a: "9", b: "2" }, de: { a: "1" }, it: { b: "3" } } });
});

describe("a poly", () => {
  const card = container({ name: string(), last4: string({ required: true }) });
  const bank = container({ name: string(), iban: string({ required: true }), bic: string({ default: "B" }) });
  const Model = modelOf({ pay: poly("kind", { card, bank }) });
  const existing = { pay: { kind: "card", name: "Ada", last4: "1", old: 1 } };

  test.each([{}, { kind: "card" }])("merges where its key is absent or the same: %j", (key) => {
    expect(outcome(update(Model, existing, { pay: { ...key, name: "Eve" } }))).toStrictEqual({
      pay: { ...existing.pay, name: "Eve" },
    });
  });

  test("starts anew in another variant, where nothing is an echo of the old one", () => {
    expect(problems(update(Model, existing, { pay: { kind: "bank" } }))).toEqual(["pay.iban: required"]);
    const pay = { kind: "bank", name: "Ada", iban: "X" };
    expect(outcome(update(Model, existing, { pay }))).toStrictEqual({ pay: { ...pay, bic: "B" } });
  });

  test("needs its key where nothing is stored", () => {
    expect(problems(update(Model, {}, { pay: { name: "Ada" } }))).toEqual(["pay.kind: required"]);
  });
});

describe("a structure with nothing stored under it", () => {
  const fields = {
    a: string({ required: true }),
    once: string({ policies: [allow("*", "read"), allow("owner", "create")] }),
    later: string({ policies: [allow("*", ["read", "update"])] }),
    status: string({ ...adminOnly, default: "new" }),
    by: string({ fixed: ({ actor }) => actor.id }),
  };
  const relations = { owner: ownedBy("ownerId") };
  const Model = modelOf({ box: container(fields) }, { relations });
  const box = { a: "a", once: "o", later: "l", status: "x" };

  test.each([undefined, null])("is checked and filled as on create, over %s", (nothing) => {
    const existing = { ownerId: "u1", box: nothing };
    expect(problems(update(Model, existing, { box: { later: "l" } }))).toEqual(["box.a: required"]);
    expect(update(Model, existing, { box }).value).toStrictEqual({
      box: { ...box, status: "new", by: "u1" },
    });
  });

  test("is judged with the stored record's relations", () => {
    expect(dotted(update(Model, { ownerId: "u2" }, { box }).stripped)).toEqual(["box.once", "box.status"]);
  });

  test("once it is stored, create opens nothing in it", () => {
    expect(dotted(update(Model, { ownerId: "u1", box: {} }, { box }).stripped)).toEqual([
      "box.once",
      "box.status",
    ]);
  });

  test("needs the policies that judge it to allow update", () => {
    const Shut = modelOf(
      { box: container({ a: string({ policies: [allow("*")] }) }) },
      { policies: [allow("*", ["read", "create"])] },
    );
    expect(problems(update(Shut, {}, { box: { a: "a" } }))).toEqual(["box: forbidden"]);
    expect(update(Shut, { box: {} }, { box: { a: "a" } }).ok).toBe(true);
  });

  test("the right to create a record is no right to update one", () => {
    const SignUp = modelOf(
      { box: container({ a: string() }), tags: collection(string()) },
      { policies: [allow("*", ["read", "create"])] },
    );
    expect(problems(update(SignUp, {}, { box: { a: "a" }, tags: ["a"] }))).toEqual([": forbidden"]);
  });

  test("a deny of update holds for a new part too", () => {
    const Denied = modelOf({
      a: string(),
      box: container({ b: string() }, { policies: [deny("intern", "update")] }),
    });
    expect(update(Denied, {}, { box: { b: "b" } }, as("intern")).value).toStrictEqual({});
  });

  test("is not made from a form's empty boxes", () => {
    expect(outcome(update(Model, { ownerId: "u1" }, { box: { a: "", later: "" } }, reject))).toStrictEqual(
      {},
    );
  });
});

describe("validators", () => {
  test("those of structures and of the model see the merged record, under field names and after get", () => {
    const [ofBox, ofModel] = [vi.fn(() => true), vi.fn(() => true)];
    const cents = number({ storedAs: "c", get: (n) => n / 100, set: (n) => n * 100 });
    const box = container({ a: cents, b: number(adminOnly), n: number() }, { validators: [check(ofBox)] });
    const Model = modelOf({ name: string(), box }, { validators: [check(ofModel)] });
    update(Model, { name: "Ada", box: { c: 100, b: 2, n: 3 } }, { box: { n: "4", b: 9 }, other: 1 });
    expect(ofBox.mock.calls.map(([value]) => value)).toEqual([{ a: 1, b: 2, n: 4 }]);
    expect(ofModel.mock.calls.map(([value]) => value)).toEqual([{ name: "Ada", box: { a: 1, b: 2, n: 4 } }]);
  });

  test("one with a sibling runs when either side changes, and not otherwise", () => {
    const fields = { from: number(), to: number({ validators: [greater(sibling("from"))] }), note: string() };
    const Model = modelOf({ ...fields, box: container(fields) });
    const existing = { from: 1, to: 5, box: { from: 1, to: 5 } };
    expect(problems(update(Model, existing, { from: 6, box: { to: 0 } }))).toEqual([
      "to: greater",
      "box.to: greater",
    ]);
    expect(problems(update(Model, existing, { from: 6, to: 7 }))).toEqual([]);
    expect(problems(update(Model, { from: 9, to: 5 }, { from: 9, note: "n" }))).toEqual([]);
  });
});

describe("changes", () => {
  const Model = modelOf({
    price: number({ storedAs: "cents", get: (n) => n / 100, set: (n) => n * 100 }),
    box: container({ a: string(), b: string() }, { nullable: true }),
    named: dictionary(string()),
    tags: collection(string()),
    pay: poly("kind", { card: container({ a: string() }), cash: container({ a: string() }) }),
  });
  const existing = { cents: 100, box: { a: "1", b: "2" }, named: { en: "a", fr: "b" }, tags: ["a"] };

  test("lists each changed leaf in stored form, a collection counting as one", () => {
    const patch = { tags: ["a", "b"], price: 2, box: { a: "1", b: "3" }, named: { fr: null, de: "c" } };
    expect(update(Model, existing, patch).changes).toEqual([
      { path: ["price"], before: 100, after: 200 },
      { path: ["box", "b"], before: "2", after: "3" },
      { path: ["named", "fr"], before: "b", after: undefined },
      { path: ["named", "de"], before: undefined, after: "c" },
      { path: ["tags"], before: ["a"], after: ["a", "b"] },
    ]);
  });

  test("tells of a structure that is removed", () => {
    expect(update(Model, existing, { box: null }).changes).toEqual([
      { path: ["box"], before: existing.box, after: null },
    ]);
  });

  test("tells of a new poly that has nothing but its key", () => {
    expect(JSON.stringify(update(Model, existing, { pay: { kind: "cash" } }).changes)).toContain("cash");
  });

  test("is empty where the update is refused", () => {
    expect(update(Model, existing, { box: { a: "9" }, price: "x" }).changes).toEqual([]);
  });
});
