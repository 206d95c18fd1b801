import { setImmediate as tick } from "node:timers/promises";
import { allow, check, collection, container, dictionary, mask, number, only, ref, string } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, as, create, interact, modelOf, problems, read, update } from "./helpers.js";

const within = (it, options) => modelOf({ id: string(), box: container({ it, other: string() }) }, options);
const related = (run) => ({ relations: { near: run }, policies: [allow("near")] });

// Each hook: a model that has it, what it returns, and the scope and stored value that make it run.
const HOOKS = [
  ["relation", (run) => within(string(), related(run)), true, "read", "a"],
  ["relation", (run) => within(string(), related(run)), true, "update", "a"],
  ["sanitizer", (run) => within(string({ sanitizers: [run] })), "r", "create", "r"],
  ["sanitizer", (run) => within(string({ sanitizers: [run] })), "r", "update", "r"],
  ["validator", (run) => within(string({ validators: [check(run)] })), true, "create", "a"],
  ["validator", (run) => within(string(), { validators: [check(run)] }), true, "update", "a"],
  ["masker", (run) => within(string({ policies: [mask("*", run)] })), "r", "read", "r"],
  [
    "masker",
    (run) => within(string({ policies: [mask("*", run), allow("*", "write")] })),
    "r",
    "update",
    "a",
  ],
  [
    "default",
    (run) => modelOf({ box: container({ it: string(), b: string({ default: run }) }) }),
    "r",
    "create",
    "a",
  ],
  ["fixed", (run) => within(string({ fixed: run })), "r", "create", "r"],
  ["get", (run) => within(string({ get: run })), "r", "read", "r"],
  ["get", (run) => within(string({ get: run, validators: [check(() => true)] })), "r", "update", "a"],
  ["set", (run) => within(string({ set: run })), "r", "create", "r"],
  ["set", (run) => within(string({ set: run })), "r", "update", "r"],
  ["compute", (run) => within(string({ compute: run })), "r", "read", "r"],
].map(([name, make, result, scope, expected]) => ({ name, make, result, scope, expected }));

describe.each(HOOKS)("a $name in a $scope", ({ name, make, result, scope, expected }) => {
  const data = { box: { it: "a" } };
  const start = (run) =>
    interact(make(run), scope, scope === "update" ? { existing: { box: { it: "old" } } } : {});

  test.each([
    ["a value", () => result],
    ["a promise", async () => result],
    // oxlint-disable-next-line unicorn/no-thenable -- query builders are such objects
    ["a thenable", () => ({ then: (resolve) => resolve(result) })],
  ])("may return %s, and runs once, whatever is asked of the collision", async (_, answer) => {
    const run = vi.fn(answer);
    const { value, effects, stripped, changes } = await start(run).collideAsync(data);
    expect(value.box.it).toBe(expected);
    expect([effects, stripped, changes].every(Array.isArray)).toBe(true);
    expect(run).toHaveBeenCalledOnce();
  });

  // The test run fails on any rejection that is left unhandled.
  test("makes collide throw an error that names it, and its rejection is not left unhandled", async () => {
    expect(() => start(() => Promise.reject(new Error("late"))).collide(data)).toThrow(
      new RegExp(`Thing.*${String(name)}.*collideAsync`),
    );
    await tick();
  });

  test("fails the whole collide with what it throws", async () => {
    const error = new Error("mine");
    const thrower = () => {
      throw error;
    };
    expect(() => start(thrower).collide(data)).toThrow(error);
    await expect(start(thrower).collideAsync(data)).rejects.toBe(error);
    await expect(start(() => Promise.reject(error)).collideAsync(data)).rejects.toBe(error);
  });
});

/** A loader that answers all the calls of one turn of the event loop together. */
function loader(result) {
  const batches = [];
  let batch;
  const load = () => {
    if (!batch) {
      batches.push(0);
      batch = tick().then(() => (batch = undefined));
    }
    batches[batches.length - 1]++;
    return batch.then(() => result);
  };
  return { load, batches };
}

describe("hooks of different fields and records wait side by side", () => {
  test("on a read", async () => {
    const [relation, field] = [loader(true), loader("x")];
    const made = string({ compute: field.load });
    const Inner = modelOf({ made, named: dictionary(string({ get: field.load })) }, related(relation.load));
    const record = () => ({ links: [{ named: { a: "a", b: "b" } }, {}] });
    await interact(modelOf({ links: collection(ref(Inner)) }), "read").collideAsync([record(), record()]);
    expect([relation.batches, field.batches]).toEqual([[4], [8]]);
  });

  test.each(["create", "update"])("on a %s", async (scope) => {
    const loaders = [loader("x"), loader(true), loader("x")];
    const [sanitize, validate, set] = loaders.map(({ load }) => load);
    const it = string({ sanitizers: [sanitize], validators: [check(validate)], set });
    const Model = modelOf({ it, list: collection(container({ it })), named: dictionary(it) });
    const sent = { it: "a", list: [{ it: "a" }, { it: "a" }], named: { a: "a" } };
    await interact(Model, scope, scope === "update" ? { existing: {} } : {}).collideAsync(sent);
    expect(loaders.map(({ batches }) => batches)).toEqual([[4], [4], [4]]);
  });
});

const slowly = (turns, result) => async () => {
  for (let turn = 0; turn < turns; turn++) await tick();
  return result;
};

test("issues and keys keep blueprint order, whichever hook answers first", async () => {
  const fields = (make) => ({ a: make(3), b: make(1), c: number() });
  const checked = modelOf(fields((turns) => number({ validators: [check(slowly(turns, false))] })));
  expect(problems(await interact(checked, "create").collideAsync({ a: 1, b: 1, c: "x" }))).toEqual([
    "a: check",
    "b: check",
    "c: type",
  ]);
  for (const [scope, hook] of [
    ["read", "get"],
    ["create", "set"],
  ]) {
    const Model = modelOf(fields((turns) => number({ [hook]: slowly(turns, 1) })));
    expect(Object.keys((await interact(Model, scope).collideAsync({ c: 1, b: 1, a: 1 })).value)).toEqual([
      "a",
      "b",
      "c",
    ]);
  }
});

test("where several hooks fail, or a limit is met meanwhile, no rejection is left unhandled", async () => {
  const late = string({ compute: () => tick().then(() => Promise.reject(new Error("late"))) });
  const now = string({
    compute() {
      throw new Error("now");
    },
  });
  await expect(interact(modelOf({ late, now }), "read").collideAsync({})).rejects.toThrow("now");
  await expect(interact(modelOf({ late }), "read").collideAsync([{}, {}])).rejects.toThrow("late");
  const limited = interact(modelOf({ late, list: collection(number()) }), "read", { limits: { items: 1 } });
  expect(problems(await limited.collideAsync({ list: [1, 2] }))).toEqual([": limit"]);
  await tick();
});

test("collides of one interaction that overlap keep apart", async () => {
  const Model = modelOf(
    { id: string(), it: string({ policies: [allow("near")] }) },
    { relations: { near: ({ id }) => slowly(id === "a" ? 3 : 1, id === "a")() } },
  );
  const reading = interact(Model, "read");
  const both = await Promise.all(["a", "b"].map((id) => reading.collideAsync({ id, it: "x" })));
  expect(both.map(({ value }) => value)).toStrictEqual([{ id: "a", it: "x" }, { id: "b" }]);
});

describe("the hook argument", () => {
  const context = { db: 1 };
  const { actor } = as();

  /** A hook that notes its last argument, with the record as it was at that moment. */
  function spy(result) {
    const seen = [];
    const run = (...given) => {
      seen.push({ ...given.at(-1), record: structuredClone(given.at(-1).record) });
      return result;
    };
    return { run, seen };
  }

  test("on a read, record is the nearest model's stored record", () => {
    const { run, seen } = spy("x");
    const box = container({ it: string({ get: run }) });
    const inner = { box: { it: "b" } };
    const record = { box: { it: "a" }, links: [inner], undeclared: 1 };
    read(modelOf({ box, links: collection(ref(modelOf({ box }))) }), record, { context });
    const common = { actor, scope: "read", existing: undefined, context };
    expect(seen).toStrictEqual([
      { ...common, path: ["box", "it"], record },
      { ...common, path: ["links", 0, "box", "it"], record: inner },
    ]);
  });

  test("on a create, it has the accepted values under field names and before set, and nothing closed or unknown", () => {
    const hooks = [spy("s"), spy("d"), spy(true), spy("x")];
    const [sanitize, fill, validate, set] = hooks.map(({ run }) => run);
    const Model = modelOf({
      n: number({ storedAs: "N", aliases: ["num"], set: (n) => n * 100 }),
      role: string(adminOnly),
      box: container({
        role: string(adminOnly),
        it: string({ sanitizers: [sanitize], validators: [check(validate)], set }),
      }),
      filled: string({ default: fill }),
    });
    create(Model, { num: "1", role: "x", other: 1, box: { it: "a", role: "x", other: 1 } }, { context });
    const whole = { n: 1, box: { it: "s" }, filled: "d" };
    expect(hooks.map(({ seen }) => seen[0].record)).toEqual([
      { n: 1, box: {} },
      { n: 1, box: { it: "s" } },
      whole,
      whole,
    ]);
    expect(hooks[3].seen[0]).toMatchObject({
      actor,
      scope: "create",
      path: ["box", "it"],
      existing: undefined,
      context,
    });
  });

  test("a refused value is not among them", () => {
    const { run, seen } = spy(true);
    create(modelOf({ n: number(), it: string({ validators: [check(run)] }) }), { n: "x", it: "a" });
    expect(seen[0].record).toStrictEqual({ it: "a" });
  });

  test("on an update, the unchanged fields are there too, after get", () => {
    const { run, seen } = spy("x");
    const Model = modelOf({
      it: string({ set: run }),
      n: number({ ...adminOnly, storedAs: "N", get: (n) => n / 100 }),
    });
    const existing = { it: "old", N: 100 };
    update(Model, existing, { it: "new", n: 7 });
    expect(seen[0].record).toEqual({ it: "new", n: 1 });
    expect(seen[0].existing).toBe(existing);
  });

  test("a relation sees no closed or unknown input in the record to be stored", () => {
    const { run, seen } = spy(true);
    const Model = modelOf(
      { a: string(), role: string(adminOnly) },
      { relations: { near: run }, policies: [allow("*"), only("near")] },
    );
    create(Model, { a: "a", role: "x", other: 1 });
    expect(seen.map(({ record }) => record)).toStrictEqual([{ a: "a" }]);
  });

  test("a custom scope is given by its own name", () => {
    const { run, seen } = spy("x");
    read(modelOf({ it: string({ compute: run }) }, { scopes: { list: "read" } }), {}, { scope: "list" });
    expect(seen[0].scope).toBe("list");
  });
});
