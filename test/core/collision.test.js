import { inspect } from "node:util";
import {
  allow,
  check,
  choice,
  collection,
  CollisionError,
  container,
  date,
  dictionary,
  equal,
  keepLast,
  mask,
  minLength,
  number,
  poly,
  sibling,
  string,
  trim,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import {
  adminOnly,
  create,
  dotted,
  interact,
  modelOf,
  problems,
  read,
  update,
  writeOnly,
} from "./helpers.js";

const name = string({
  sanitizers: [trim()],
  validators: [minLength(2)],
  set: (text) => `~${text}`,
  label: "Name",
});
const Model = modelOf({
  name,
  links: collection(container({ url: string(), n: number() })),
  role: string({ ...adminOnly, default: "member" }),
  pin: string({ policies: [mask("*", keepLast(1)), allow("*", "write")] }),
  absent: string(),
});

test("a collision that is ok has a value and no issues", () => {
  const collision = create(Model, { name: "Ada" });
  expect([collision.ok, collision.issues]).toEqual([true, []]);
  expect(collision.unwrap()).toBe(collision.value);
});

test("one that is not has every issue and no value, and unwrap throws them", () => {
  const collision = create(Model, { links: [{ n: "x" }, { n: "y" }], name: "A" });
  expect([collision.ok, collision.value]).toEqual([false, undefined]);
  expect(problems(collision)).toEqual(["name: minLength", "links.0.n: type", "links.1.n: type"]);
  expect(collision.issues[1]).toStrictEqual({
    code: "type",
    path: ["links", 0, "n"],
    message: expect.stringContaining("number"),
  });
  expect(() => collision.unwrap()).toThrow(CollisionError);
  expect(() => collision.unwrap()).toThrow(expect.objectContaining({ issues: collision.issues }));
});

describe("effects", () => {
  const summary = ({ effects }) => effects.map(({ path, value }) => [path.join("."), value]);

  test("on a read: what is shown, structures before their parts", () => {
    expect(summary(read(Model, { pin: "1234", role: "x", links: [{ url: "u" }], name: "Ada" }))).toEqual([
      ["name", "Ada"],
      ["links", [{ url: "u" }]],
      ["links.0", { url: "u" }],
      ["links.0.url", "u"],
      ["pin", "•••4"],
    ]);
  });

  test("on a write: the value is before set, raw is as sent, and a closed field has none", () => {
    const { effects } = create(Model, { name: " Ada ", role: "x" });
    expect(effects).toEqual([{ path: ["name"], blueprint: name, value: "Ada", raw: " Ada ", issues: [] }]);
    expect(effects[0].blueprint).toBe(name);
  });

  test("a field with an issue has one, beside those that passed", () => {
    const collision = create(Model, { name: "A", pin: "1" });
    expect(collision.effect("name")).toMatchObject({ value: undefined, raw: "A", issues: collision.issues });
    expect(collision.effect("pin")).toMatchObject({ value: "1", issues: [] });
    expect(create(modelOf({ a: string({ required: true }) }), {}).effect("a").issues).toHaveLength(1);
  });

  test("an issue that a model's check puts on an absent field has an effect there", () => {
    const Checked = modelOf(
      { a: string() },
      { validators: [check(() => false, "is needed", { path: "a" })] },
    );
    expect(create(Checked, {}).effect("a")?.issues).toHaveLength(1);
  });

  test("effect finds one by its dotted path", () => {
    const collision = create(Model, { links: [{ n: 1 }, { n: "2" }], role: "x" });
    expect(collision.effect("links.1.n")).toMatchObject({ path: ["links", 1, "n"], value: 2, raw: "2" });
    expect(["role", "absent", "links.2.n", "nope"].map((path) => collision.effect(path))).toEqual(
      Array(4).fill(undefined),
    );
  });

  test("a poly's variant is no step of a path", () => {
    const Either = modelOf({ pay: poly("kind", { card: container({ a: string() }) }) });
    for (const collide of [read, create]) {
      expect(
        dotted(collide(Either, { pay: { kind: "card", a: "a" } }).effects.map(({ path }) => path)),
      ).toEqual(["pay", "pay.a"]);
    }
  });

  test("on an update they hold nothing that is stored but hidden", () => {
    const Nested = modelOf({ box: container({ a: string(), secret: string(adminOnly) }) });
    const { effects } = update(Nested, { box: { secret: "hunter2", old: "hunter2" } }, { box: { a: "a" } });
    expect(effects).toHaveLength(2);
    expect(JSON.stringify(effects)).not.toContain("hunter2");
  });

  test("they are built once", () => {
    const collision = update(Model, {}, { name: "Ada", role: "x" });
    for (const part of ["effects", "stripped", "changes"]) expect(collision[part]).toBe(collision[part]);
  });
});

test("stripped is empty on a read, and changes on all but an update", () => {
  const [reading, creating] = [read(Model, { role: "x", other: 1 }), create(Model, { name: "Ada" })];
  expect([reading.stripped, reading.changes, creating.changes]).toEqual([[], [], []]);
});

test("serializing or printing shows ok, value and issues, and nothing else", () => {
  const Secret = modelOf({ a: string(), password: string({ ...writeOnly, set: () => "hash" }) });
  const actor = { token: "hunter2" };
  const collision = update(
    Secret,
    { password: "hunter2" },
    { password: "hunter2", other: "hunter2" },
    { actor },
  );
  expect([collision.effects, collision.changes, collision.stripped].map((list) => list.length)).toEqual([
    1, 1, 1,
  ]);
  const plain = { ok: true, value: { password: "hash" }, issues: [] };
  expect(JSON.parse(JSON.stringify(collision))).toEqual(plain);
  expect(structuredClone(collision)).toEqual(plain);
  expect(inspect(collision, { depth: null, showHidden: true })).not.toContain("hunter2");
});

test("no issue or error holds a sent or stored value", () => {
  const fields = {
    n: number(),
    pick: choice(["a"]),
    at: date(),
    text: string({ validators: [minLength(20)] }),
    secret: string(adminOnly),
    again: string({ validators: [equal(sibling("secret"))] }),
    pay: poly("kind", { a: container({ a: string() }) }),
    list: collection(container({ id: string() }), { key: "id" }),
    named: dictionary(number()),
  };
  const it = "hunter2";
  const data = {
    n: it,
    pick: it,
    at: it,
    text: it,
    again: `${it}!`,
    pay: { kind: it },
    list: [{ id: it }, { id: it }],
    named: { a: it },
    other: it,
  };
  const Each = modelOf(fields);
  const options = { unauthorized: "reject" };
  for (const collision of [
    create(Each, data, options),
    update(Each, { secret: it }, data, options),
    read(Each, data, { stored: "check" }),
  ]) {
    expect(collision.issues.length).toBeGreaterThan(5);
    expect(inspect([collision, new CollisionError(collision.issues)], { depth: null })).not.toContain(it);
  }
});

test("messages translates, by code and params, and undefined keeps ours", () => {
  const messages = ({ code, params }) =>
    code === "minLength" ? `au moins ${Object.values(params)[0]}` : undefined;
  const sent = { name: "A", links: 5 };
  const collision = create(Model, sent, { messages });
  expect(collision.issues.map(({ message }) => message)).toEqual([
    "au moins 2",
    create(Model, sent).issues[1].message,
  ]);
  expect(collision.effect("name").issues[0].message).toBe("au moins 2");
});

test("a change to one collision's issues does not reach the next", () => {
  const Picky = modelOf({ pick: choice(["a"]), name });
  const run = () => create(Picky, { pick: "b", name: "A" }).issues;
  const before = structuredClone(run());
  for (const issue of run()) {
    Reflect.set(issue, "message", "changed");
    Reflect.set(issue.path, 0, "changed");
    for (const [key, value] of Object.entries(issue.params ?? {})) {
      if (Array.isArray(value)) Reflect.set(value, 0, "b");
      Reflect.set(issue.params, key, "changed");
    }
  }
  expect(run()).toEqual(before);
});

describe("the options of interact", () => {
  test.each([
    ["existing in a create scope", { scope: "create", existing: {} }, /existing/],
    ["an existing that was not awaited", { scope: "update", existing: Promise.resolve({}) }, /existing/],
    ["a misspelt option", { unauthorised: "reject" }, /"unauthorized"/],
    ["a misspelt unauthorized", { unauthorized: "rejct" }, /"reject"/],
    ["a misspelt stored", { stored: "chek" }, /"check"/],
    ["a misspelt limit", { limits: { item: 5 } }, /"items"/],
    ["a limit that is no number", { limits: { depth: Number.NaN } }, /depth/],
  ])("%s throws", (_, options, message) => {
    expect(() => interact(Model, "read", options)).toThrow(message);
  });
});

describe("as a Standard Schema", () => {
  const standard = (Each) => interact(Each, "create")["~standard"];

  test("it gives a value or issues at once where no hook waits", () => {
    const { version, vendor, validate } = standard(Model);
    expect([version, vendor]).toEqual([1, "fieldgate"]);
    expect(validate({ name: "Ada" })).toEqual({ value: { name: "~Ada", role: "member" } });
    expect(validate({ links: [{ n: "x" }] }).issues).toMatchObject([
      { path: ["links", 0, "n"], message: expect.any(String) },
    ]);
    expect(validate(undefined).issues).toHaveLength(1);
  });

  test("it gives a promise only where a hook returned one", async () => {
    const { validate } = standard(
      modelOf({ a: string({ validators: [check(async (text) => text === "a")] }) }),
    );
    expect(validate({})).toEqual({ value: {} });
    await expect(validate({ a: "a" })).resolves.toEqual({ value: { a: "a" } });
    await expect(validate({ a: "b" })).resolves.toMatchObject({ issues: [{ path: ["a"] }] });
  });
});
