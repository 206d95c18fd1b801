import { inspect } from "node:util";
import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import { scenarios } from "../support/random-models.js";

/** A copy of the library, and of the model builder, that runs on the executor at `path`. */
async function libraryOn(path) {
  vi.resetModules();
  const executor = await import(path);
  vi.doMock("#executor", () => executor);
  const library = { ...(await import("fieldgate")), ...(await import("../support/random-models.js")) };
  vi.doUnmock("#executor");
  return library;
}

let closures, generated;
beforeAll(async () => {
  closures = await libraryOn("../../src/executors/closures.ts");
  generated = await libraryOn("../../src/executors/compiled/index.ts");
});

/** Whether the getter of a field is called by generated code, on a read and on a create. */
function runsGeneratedCode({ allow, model, string }) {
  const Note = model({ name: "Note", policies: [allow("*")], blueprints: { text: string() } });
  return ["read", "create"].map((scope) => {
    let stack;
    const data = {
      get text() {
        stack ??= new Error().stack;
        return "hello";
      },
    };
    expect(Note.interact({ actor: null, scope }).collide(data).value).toStrictEqual({ text: "hello" });
    return stack.includes("fieldgate-generated");
  });
}

test("generated code really runs under one executor, and never under the other", () => {
  expect(runsGeneratedCode(generated)).toEqual([true, true]);
  expect(runsGeneratedCode(closures)).toEqual([false, false]);
});

test("each run of the suite has the executor that it is named after", async ({ task }) => {
  vi.resetModules();
  const isGenerated = task.file.projectName === "generated";
  expect(runsGeneratedCode(await import("fieldgate"))).toEqual([isGenerated, isGenerated]);
});

/** All that a collide tells, as text, so that the order of keys counts too. */
async function everythingFrom(Model, options, data) {
  const tell = async () => {
    const { ok, value, issues, effects, stripped, changes } =
      await Model.interact(options).collideAsync(data);
    return { ok, value, issues, effects, stripped, changes };
  };
  return inspect(await tell().catch((error) => error.message), { depth: null, maxArrayLength: null });
}

const tight = fc.record({
  depth: fc.integer({ min: 1, max: 5 }),
  items: fc.nat(8),
  issues: fc.integer({ min: 1, max: 3 }),
});
const settings = fc.record({
  unauthorized: fc.constantFrom("strip", "reject"),
  limits: fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, { arbitrary: tight, weight: 1 }),
  stored: fc.constantFrom(undefined, undefined, undefined, undefined, "check", "heal"),
});

test.each([
  { data: "well-formed data and no hooks", options: { hooks: false, sentFaults: 0 } },
  {
    data: "flat and listed data",
    options: {
      hooks: false,
      kinds: ["string", "number", "choice", "date", "json", "container", "collection"],
    },
  },
  {
    data: "hostile data and names",
    options: { hooks: false, names: "hostile", sentFaults: 0.15, storedFaults: 0.15 },
  },
  { data: "hooks", options: { names: "hostile", storedFaults: 0.03 } },
  { data: "async hooks", options: { storedFaults: 0.03 }, async: true },
  { data: "additions and no hooks", options: { additions: true, hooks: false, sentFaults: 0.01 } },
  {
    data: "additions in flat and listed data",
    options: {
      additions: true,
      hooks: false,
      sentFaults: 0,
      kinds: ["string", "decimal", "choice", "choice", "file", "container", "collection"],
    },
  },
  {
    data: "additions and async hooks",
    options: { additions: true, names: "hostile", storedFaults: 0.05 },
    async: true,
  },
])("both executors give the same results for $data", async ({ options, async }) => {
  await fc.assert(
    fc.asyncProperty(
      scenarios(options),
      settings,
      async ({ spec, actor, scopes, record, input, patch }, more) => {
        const [Reference, Fast] = [closures, generated].map(({ buildModel }) => buildModel(spec, { async }));
        for (const [given, data] of [
          [{ scope: scopes.read }, record],
          [{ scope: scopes.read }, [record, null, input, record]],
          [{ scope: scopes.create }, input],
          [{ scope: scopes.update, existing: record }, patch],
        ]) {
          const all = { actor, ...given, ...more };
          expect(await everythingFrom(Fast, all, data)).toBe(await everythingFrom(Reference, all, data));
        }
      },
    ),
    {
      seed: Number(process.env.SEED ?? 12),
      numRuns: Number(process.env.RUNS ?? (options.additions ? 40 : 100)),
    },
  );
});

test("a key that a record only inherits is not taken for input", () => {
  for (const { allow, model, string } of [closures, generated]) {
    const Note = model({ name: "Note", policies: [allow("*")], blueprints: { mood: string() } });
    const create = (data) => Note.interact({ actor: null, scope: "create" }).collide(data).value;
    expect(create(Object.create({ mood: "inherited" }))).toStrictEqual({});
    Object.defineProperty(Object.prototype, "mood", {
      value: "polluted",
      configurable: true,
      writable: true,
    });
    try {
      expect(Object.keys(create({}))).toEqual([]);
    } finally {
      delete Object.prototype.mood;
    }
  }
});

test("asking for the effects of a create runs no relation again", () => {
  for (const { allow, model, only, string } of [closures, generated]) {
    const ours = vi.fn(() => true);
    const Note = model({
      name: "Note",
      relations: { ours },
      policies: [allow("*"), only("ours")],
      blueprints: { text: string() },
    });
    const collision = Note.interact({ actor: null, scope: "create" }).collide({ text: "a", extra: 1 });
    expect([collision.effects.length, collision.stripped]).toEqual([1, [["extra"]]]);
    expect(ours).toHaveBeenCalledTimes(1);
  }
});

test("among very many sets of roles, only those that come back get generated code", () => {
  const { allow, model, string } = generated;
  const roles = Array.from({ length: 9 }, (_, at) => `role${at}`);
  const Note = model({ name: "Note", roles, policies: [allow("*")], blueprints: { text: string() } });
  const isGenerated = (set) => {
    const actor = { roles: roles.filter((_, at) => (set >> at) & 1) };
    const record = {
      get text() {
        return String(new Error().stack.includes("fieldgate-generated"));
      },
    };
    return Note.interact({ actor, scope: "read" }).collide(record).value.text === "true";
  };
  const firstUses = Array.from({ length: 300 }, (_, set) => isGenerated(set));
  expect([firstUses[0], firstUses.at(-1)]).toEqual([true, false]);
  expect(Array.from({ length: 50 }, () => isGenerated(299)).at(-1)).toBe(true);
});
