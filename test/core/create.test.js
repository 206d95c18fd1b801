import {
  allow,
  check,
  collection,
  container,
  date,
  dictionary,
  greater,
  json,
  maxLength,
  min,
  minLength,
  number,
  pattern,
  poly,
  sibling,
  string,
  uppercase,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, as, create, dotted, modelOf, outcome, problems, readOnly } from "./helpers.js";

const reject = { unauthorized: "reject" };

describe("the order of steps", () => {
  test("sanitize, fill, check fields, check structures, check the model, set", () => {
    const steps = [];
    const step = (name, result) => (value) => (steps.push(name), result ?? value);
    const checked = (name) => [check(step(name, true))];
    const a = string({ set: step("set"), validators: checked("field") });
    const Model = modelOf(
      {
        box: container(
          { a, b: string({ default: step("default", "b") }) },
          { validators: checked("structure") },
        ),
        last: string({ sanitizers: [step("sanitize")] }),
      },
      { validators: checked("model") },
    );
    expect(create(Model, { box: { a: "a" }, last: "z" }).ok).toBe(true);
    expect(steps).toEqual(["sanitize", "default", "field", "structure", "model", "set"]);
  });

  test("a field's first failure ends it, and built-in validators come first", () => {
    const custom = vi.fn(() => false);
    const Model = modelOf({ a: string({ validators: [check(custom), minLength(3), pattern(/x/)] }) });
    expect(problems(create(Model, { a: "a" }))).toEqual(["a: minLength"]);
    expect(custom).not.toHaveBeenCalled();
    expect(
      problems(create(modelOf({ a: string({ validators: [check(custom), check(custom)] }) }), { a: "a" })),
    ).toEqual(["a: check"]);
  });

  test("an issue inside skips the validators around it, but not those beside it", () => {
    const validators = [check(() => false)];
    const box = container({ n: number() }, { validators });
    const Model = modelOf({ bad: box, other: box }, { validators });
    expect(problems(create(Model, { bad: { n: "x" }, other: { n: 1 } }))).toEqual([
      "bad.n: type",
      "other: check",
    ]);
  });

  test("all of a model's validators run", () => {
    const validators = ["one", "two"].map((code) => check(() => false, "is off", { code }));
    expect(problems(create(modelOf({ a: string() }, { validators }), {}))).toEqual([": one", ": two"]);
  });

  test("set runs only once the whole record is valid, and never on null", () => {
    const set = vi.fn();
    const Model = modelOf({ a: string({ set, nullable: true }), n: number() });
    create(Model, { a: "a", n: "x" });
    create(Model, { a: "a", other: 1 }, reject);
    expect(create(Model, { a: null }).value).toStrictEqual({ a: null });
    expect(set).not.toHaveBeenCalled();
  });

  test("a structure's set gets its parts in their stored form", () => {
    const box = container(
      { n: number({ storedAs: "N", set: (n) => n * 100 }) },
      { set: (v) => JSON.stringify(v) },
    );
    expect(create(modelOf({ box }), { box: { n: "2" } }).value).toStrictEqual({ box: '{"N":200}' });
  });
});

describe("closed and unknown keys", () => {
  const fields = { a: string(), role: string(adminOnly) };
  const Model = modelOf({ ...fields, box: container(fields), list: collection(container(fields)) });
  const part = { zzz: 1, role: "x", a: "a" };
  const sent = { ...part, box: part, list: [part] };
  const refusedKeys = ["box.zzz", "box.role", "list.0.zzz", "list.0.role", "zzz", "role"];

  test("are stripped at any depth", () => {
    const collision = create(Model, sent);
    expect(collision.value).toStrictEqual({ a: "a", box: { a: "a" }, list: [{ a: "a" }] });
    expect(dotted(collision.stripped)).toEqual(refusedKeys);
  });

  test("are each forbidden under reject, in the same words", () => {
    const collision = create(Model, sent, reject);
    expect(problems(collision)).toEqual(refusedKeys.map((path) => `${path}: forbidden`));
    expect(new Set(collision.issues.map((issue) => JSON.stringify({ ...issue, path: 0 }))).size).toBe(1);
  });

  test.each([[null], [""], [{}], [[]], [undefined], [{ a: 1 }]])(
    "cannot be told apart by sending %j",
    (value) => {
      const Shut = modelOf({
        id: string(),
        it: container({ a: string() }, { ...adminOnly, required: true }),
      });
      for (const options of [{}, reject]) {
        const [closed, unknown] = [Shut, modelOf({ id: string() })].map((Each) =>
          create(Each, { it: value }, options),
        );
        expect([closed.issues, closed.stripped]).toEqual([unknown.issues, unknown.stripped]);
      }
    },
  );

  test("follow an object's other issues, as sent, while those are in blueprint order", () => {
    const Counted = modelOf({
      a: number(),
      shut: number(adminOnly),
      box: container({ n: number() }),
      z: number(),
    });
    const collision = create(Counted, { y: 1, z: "x", box: { y: 1, n: "x" }, shut: 1, a: "x" }, reject);
    expect(problems(collision)).toEqual([
      "a: type",
      "box.n: type",
      "box.y: forbidden",
      "z: type",
      "y: forbidden",
      "shut: forbidden",
    ]);
  });

  test("include computed and fixed fields", () => {
    const Made = modelOf({
      a: string(),
      made: string({ compute: () => "c" }),
      by: string({ fixed: () => "f" }),
    });
    expect(problems(create(Made, { made: "x", by: "x" }, reject))).toEqual([
      "made: forbidden",
      "by: forbidden",
    ]);
  });

  test("inherited keys of the input are not input", () => {
    expect(create(Model, Object.create({ a: "a" })).value).toStrictEqual({});
  });
});

test("__proto__ never reaches a value", () => {
  const Model = modelOf({ box: container({ a: string() }), named: dictionary(json()), free: json() });
  const bad = '{"__proto__":{"staff":true}}';
  const sent = JSON.parse(
    `{"__proto__":{"staff":true},"box":${bad},"named":${bad},"free":[{"deep":${bad}}]}`,
  );
  const { value } = create(Model, sent);
  expect(value).toStrictEqual({ box: {}, named: {}, free: [{ deep: {} }] });
  expect([value, value.box, value.named, value.free[0].deep, {}].map((each) => each.staff)).toEqual(
    Array(5).fill(undefined),
  );
});

test.each([[undefined], [null], ["text"], [5], [[]], [[{}]]])("%j is not a record", (data) => {
  expect(problems(create(modelOf({ a: string() }), data))).toEqual([": type"]);
});

describe("names", () => {
  const Model = modelOf({
    z: string(),
    zip: number({ aliases: ["postcode"], storedAs: "zip_code" }),
    a: string(),
  });

  test("the value has stored keys, in blueprint order", () => {
    expect(Object.entries(create(Model, { a: "a", postcode: 1, z: "z" }).value)).toEqual([
      ["z", "z"],
      ["zip_code", 1],
      ["a", "a"],
    ]);
  });

  test("a stored key is no name for input", () => {
    expect(create(Model, { zip_code: 1 }).value).toStrictEqual({});
  });

  test("the name wins over an alias, and issues are under the name", () => {
    expect(create(Model, { postcode: 1, zip: 2 }).value).toStrictEqual({ zip_code: 2 });
    expect(problems(create(Model, { postcode: "x" }))).toEqual(["zip: type"]);
  });

  test("an alias does not open a closed field", () => {
    const Shut = modelOf({ a: string(), role: string({ ...adminOnly, aliases: ["rank"] }) });
    expect(problems(create(Shut, { rank: "x" }, reject))).toEqual(["rank: forbidden"]);
  });
});

describe("defaults and fixed values", () => {
  test("a default fills what is absent or blank, even a closed field, and nothing else", () => {
    const Model = modelOf({ n: number({ default: 5 }), plan: string({ ...adminOnly, default: "free" }) });
    expect(create(Model, { plan: "pro" }).value).toStrictEqual({ n: 5, plan: "free" });
    expect(create(Model, { n: "" }).value.n).toBe(5);
    expect(create(Model, { n: 0 }).value.n).toBe(0);
    expect(problems(create(Model, { n: "x" }))).toEqual(["n: type"]);
  });

  test("null in a nullable field is a value, so no default applies", () => {
    expect(create(modelOf({ n: number({ default: 5, nullable: true }) }), { n: null }).value).toStrictEqual({
      n: null,
    });
  });

  test("they are fresh for each record, also where a function returns one object", () => {
    const shared = { tags: [] };
    const Model = modelOf({
      list: collection(string(), { default: [] }),
      at: date({ default: new Date(0) }),
      free: json({ default: () => shared }),
      own: json({ fixed: () => shared }),
    });
    const [first, second] = [create(Model, {}).value, create(Model, {}).value];
    expect(first).toStrictEqual({ list: [], at: new Date(0), free: shared, own: shared });
    expect(Object.keys(first).filter((key) => first[key] === second[key])).toEqual([]);
    expect(first.free.tags).not.toBe(shared.tags);
  });

  test.each([{ default: "5" }, { default: () => "5" }, { fixed: () => "5" }])(
    "%o is converted and set, but neither sanitized nor validated",
    (source) => {
      const rules = { sanitizers: [() => 0], validators: [min(9), check(() => false)], set: (n) => n + 1 };
      expect(outcome(create(modelOf({ a: string(), n: number({ ...source, ...rules }) }), {}))).toStrictEqual(
        { n: 6 },
      );
    },
  );

  test("the parts of a structure's default skip their sanitizers and validators too", () => {
    const list = collection(string({ sanitizers: [uppercase()], validators: [minLength(5)] }), {
      default: ["a", "b"],
      validators: [maxLength(1)],
    });
    expect(outcome(create(modelOf({ list }), {}))).toStrictEqual({ list: ["a", "b"] });
  });

  test("fixed comes from the hook, and never from input", () => {
    const Model = modelOf({ a: string(), ownerId: string({ fixed: ({ actor }) => actor.id }) });
    expect(create(Model, { ownerId: "u2" }, as("admin")).value).toStrictEqual({ ownerId: "u1" });
    expect(() => create(Model, {}, { actor: {} })).toThrow(/Thing\.ownerId.*fixed/);
  });

  test("a default of the wrong type is the server's mistake, not an issue", () => {
    expect(() => create(modelOf({ n: number({ default: () => "many" }) }), {})).toThrow(/Thing\.n/);
  });

  test("an absent container stays absent, unless it has a default for its fields to fill", () => {
    const fields = { theme: string({ default: "light" }), by: string({ fixed: () => "f" }) };
    const Model = modelOf({
      a: container(fields),
      b: container(fields, { default: {} }),
      c: container(fields, { ...adminOnly, default: {} }),
    });
    const filled = { theme: "light", by: "f" };
    expect(create(Model, {}).value).toStrictEqual({ b: filled, c: filled });
  });

  test("each item, entry and variant is filled", () => {
    let count = 0;
    const item = container({ n: number({ default: () => ++count }), a: string() });
    const Model = modelOf({
      list: collection(item),
      named: dictionary(item),
      either: poly("kind", { item }),
    });
    const { value } = create(Model, { list: [{}, {}], named: { en: {} }, either: { kind: "item" } });
    expect(value).toStrictEqual({
      list: [{ n: 1 }, { n: 2 }],
      named: { en: { n: 3 } },
      either: { kind: "item", n: 4 },
    });
  });

  test("a default is a value that a sent sibling is compared with", () => {
    const Model = modelOf({
      from: number({ default: 5 }),
      to: number({ validators: [greater(sibling("from"))] }),
    });
    expect(problems(create(Model, { to: 1 }))).toEqual(["to: greater"]);
  });
});

describe("required", () => {
  test("binds only actors who may write the field", () => {
    const Model = modelOf({
      a: string(),
      role: string({ ...adminOnly, required: true }),
      id: string({ ...readOnly, required: true }),
    });
    expect(problems(create(Model, {}))).toEqual([]);
    expect(problems(create(Model, {}, as("admin")))).toEqual(["role: required"]);
  });

  test("binds inside a container only where that is there", () => {
    const Model = modelOf({ box: container({ a: string({ required: true }) }) });
    expect([{}, { box: {} }].map((sent) => problems(create(Model, sent)))).toEqual([[], ["box.a: required"]]);
  });

  test("is met by a default", () => {
    expect(create(modelOf({ a: string({ required: true, default: "d" }) }), {}).value).toStrictEqual({
      a: "d",
    });
  });
});

describe("a poly", () => {
  const pay = poly("kind", {
    card: container({ last4: string({ required: true }) }),
    bank: container({ iban: string() }),
    credit: container({ limit: number() }, { policies: [allow("admin")] }),
  });
  const Model = modelOf({ a: string(), pay });

  test("takes the fields of its variant, and puts its key first", () => {
    const collision = create(Model, { pay: { last4: "1", iban: "x", kind: "card" } });
    expect(Object.entries(collision.value.pay)).toEqual([
      ["kind", "card"],
      ["last4", "1"],
    ]);
    expect(dotted(collision.stripped)).toEqual(["pay.iban"]);
    expect(problems(create(Model, { pay: { kind: "card" } }))).toEqual(["pay.last4: required"]);
  });

  test("needs its key", () => {
    expect(problems(create(Model, { pay: { iban: "x" } }))).toEqual(["pay.kind: required"]);
  });

  test.each([["cash"], ["constructor"], [["card"]], [{}]])(
    "refuses the variant %j, naming only open ones",
    (kind) => {
      const collision = create(Model, { pay: { kind } });
      expect(problems(collision)).toEqual(["pay.kind: choice"]);
      expect(JSON.stringify(collision)).not.toContain("credit");
    },
  );

  test("strips a closed variant", () => {
    const sent = { pay: { kind: "credit", limit: 9 } };
    expect(create(Model, sent).value).toStrictEqual({});
    expect(problems(create(Model, sent, reject))).toEqual(["pay: forbidden"]);
  });
});

test("a key that is sent twice is a unique issue, whatever its spelling", () => {
  const list = (id) => modelOf({ list: collection(container({ id }), { key: "id" }) });
  expect(problems(create(list(number()), { list: [{ id: 1 }, { id: 2 }, { id: "1" }] }))).toEqual([
    "list.2.id: unique",
  ]);
  expect(
    problems(create(list(string({ sanitizers: [uppercase()] })), { list: [{ id: "a" }, { id: "A" }] })),
  ).toEqual(["list.1.id: unique"]);
  expect(problems(create(list(string()), { list: [{}, {}] }))).toEqual([]);
});

test("an actor cannot choose a key that is closed to it", () => {
  const item = container({ id: string({ ...readOnly, default: () => "made" }), a: string() });
  const collision = create(modelOf({ list: collection(item, { key: "id" }) }), {
    list: [{ id: "mine", a: "a" }],
  });
  expect(collision.value).toStrictEqual({ list: [{ id: "made", a: "a" }] });
});
