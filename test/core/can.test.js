import {
  allow,
  collection,
  container,
  dictionary,
  json,
  keepLast,
  mask,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, as, interact, modelOf, readOnly } from "./helpers.js";

const relations = { owner: ownedBy("ownerId") };
const ownerOnly = { policies: [allow("owner")] };
const Person = modelOf({ name: string(), phone: string(ownerOnly) }, { relations });
const pair = { a: string(), shut: string(adminOnly) };
const Model = modelOf(
  {
    name: string({ storedAs: "full_name", aliases: ["nick"] }),
    pin: string({ policies: [mask("*", keepLast(1))] }),
    own: string(ownerOnly),
    box: container(pair),
    links: collection(container(pair)),
    tags: collection(string()),
    named: dictionary(container(pair)),
    pay: poly("kind", {
      card: container({ last4: string(), both: string() }),
      bank: container({ both: string(adminOnly) }),
    }),
    free: json(),
    boss: ref(Person),
  },
  { relations },
);
const reading = interact(Model, "read");

describe("can", () => {
  test.each([
    "name",
    "box",
    "box.a",
    "links.a",
    "links.3.a",
    "tags",
    "tags.0",
    "named.*.a",
    "named.en.a",
    "pay.kind",
    "pay.last4",
    "boss",
    "boss.name",
  ])("is true for %s", (path) => expect(reading.can(path)).toBe(true));

  test.each([
    ["masked", "pin"],
    ["behind an unknown relation", "own"],
    ["closed", "box.shut"],
    ["closed in a list", "links.0.shut"],
    ["closed in a dictionary", "named.en.shut"],
    ["closed in one of the variants that share it", "pay.both"],
    ["closed in a ref's model", "boss.phone"],
    ["a stored key", "full_name"],
    ["a variant's name", "pay.card.last4"],
    ["unknown", "nope"],
    ["below a scalar", "name.length"],
    ["a member of every object", "constructor"],
  ])("is false for a path that is %s", (_, path) => {
    expect(reading.can(path)).toBe(false);
  });

  test("takes * for a dictionary's key, also inside a list", () => {
    const inside = interact(modelOf({ list: collection(dictionary(container(pair))) }), "read");
    expect(inside.fields()).toEqual(["list.*.a"]);
    expect(
      ["list.*.a", "list.*.shut", "list.0.en.a", "list.0.en.shut"].map((path) => inside.can(path)),
    ).toEqual([true, false, true, false]);
  });

  test("is judged on existing, and inside a ref on the nested record", () => {
    const on = (existing) =>
      ["own", "boss.phone"].map((path) => interact(Model, "read", { existing }).can(path));
    expect(on({ ownerId: "u1", boss: { ownerId: "u2" } })).toEqual([true, false]);
    expect(on({ ownerId: "u2", boss: { ownerId: "u1" } })).toEqual([false, true]);
  });

  test("with no path asks about the record", () => {
    const Own = modelOf({ a: string() }, { relations, ...ownerOnly });
    expect(["u1", "u2"].map((ownerId) => interact(Own, "update", { existing: { ownerId } }).can())).toEqual([
      true,
      false,
    ]);
  });

  test("is false in a write scope for computed, fixed and ref fields", () => {
    const Made = modelOf({
      a: string(),
      c: string({ compute: () => "" }),
      f: string({ fixed: () => "" }),
      boss: ref(Person),
    });
    for (const scope of ["create", "update"]) {
      expect(interact(Made, scope).fields()).toEqual(["a"]);
      expect(interact(Made, scope).can("boss.name")).toBe(false);
    }
  });

  test("tells what policies open, although replacing a list also needs command", () => {
    const list = collection(container({ a: string(), b: string(readOnly) }));
    const updating = interact(modelOf({ list }), "update", { existing: {} });
    expect(updating.fields()).toEqual(["list.a"]);
    expect(updating.collide({ list: [{ a: "a" }] }).ok).toBe(false);
  });
});

test("fields lists the open leaves in blueprint order, a ref counting as one", () => {
  expect(reading.fields()).toEqual([
    "name",
    "box.a",
    "links.a",
    "tags",
    "named.*.a",
    "pay.kind",
    "pay.last4",
    "free",
    "boss",
  ]);
  expect(
    interact(Model, "read", as("admin"))
      .fields()
      .filter((path) => path === "pay.both"),
  ).toHaveLength(1);
});

test("a change to the list that fields or queryable gave does not reach the next caller", () => {
  for (const ask of ["fields", "queryable"]) {
    Reflect.set(reading[ask](), 0, "own");
    expect(interact(Model, "read")[ask]()).not.toContain("own");
  }
});

describe("settled", () => {
  function start(answer, scope = "update") {
    const near = vi.fn(answer);
    const Slow = modelOf(
      { id: string(), it: string({ policies: [allow("near")] }) },
      { relations: { near } },
    );
    return { near, interaction: interact(Slow, scope, { existing: { it: "old" } }) };
  }

  test("without it, can and fields throw an error that names the async relation", () => {
    expect(() => start(async () => true).interaction.can("it")).toThrow(/"near".*settled/);
    expect(() => start(async () => true).interaction.fields()).toThrow(/"near"/);
  });

  test.each([true, false, undefined])(
    "it makes an async relation that is %s known, running it once",
    async (answer) => {
      const { near, interaction } = start(async () => answer);
      const settled = await interaction.settled();
      expect(settled.can("it")).toBe(answer === true);
      expect(settled.fields()).toEqual(answer ? ["id", "it"] : ["id"]);
      expect(settled.collide({ it: "new" }).value).toStrictEqual(answer ? { it: "new" } : {});
      expect(near).toHaveBeenCalledOnce();
    },
  );

  test("it also knows the relations that an update needs only for reading", async () => {
    const it = string({ policies: [allow("*", "update"), allow("near", "read")] });
    const Slow = modelOf({ it }, { relations: { near: async () => true } });
    const settled = await interact(Slow, "update", { existing: { it: "old" } }).settled();
    expect(settled.collide({ it: "old" }).value).toStrictEqual({});
  });

  test("the async relations of a ref in existing stay unknown", async () => {
    const Inner = modelOf(
      { it: string({ policies: [allow("near")] }) },
      { relations: { near: async () => true } },
    );
    const settled = await interact(modelOf({ link: ref(Inner) }), "read", {
      existing: { link: {} },
    }).settled();
    expect(settled.can("link.it")).toBe(false);
  });

  test("it rejects with the relation's error", async () => {
    await expect(start(() => Promise.reject(new Error("down"))).interaction.settled()).rejects.toThrow(
      "down",
    );
  });

  test("its answers are not used for other records", async () => {
    const settled = await start(async ({ it }) => it === "old", "read").interaction.settled();
    expect((await settled.collideAsync({ it: "other" })).value).toStrictEqual({});
  });
});
