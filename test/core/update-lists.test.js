import {
  allow,
  collection,
  container,
  deny,
  dictionary,
  keepLast,
  mask,
  maxLength,
  model,
  number,
  ownedBy,
  poly,
  ref,
  string,
  trim,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import { adminOnly, as, dotted, modelOf, outcome, problems, readOnly, update, writeOnly } from "./helpers.js";

const keyed = (fields, options) =>
  collection(container({ id: string(), ...fields }), { key: "id", ...options });
const noDelete = [allow("*", ["read", "write"])];

describe("a collection with a key", () => {
  const Model = modelOf({
    list: keyed({ url: string({ required: true }), note: string({ ...adminOnly, default: "new" }) }),
  });
  const [a, b] = [
    { id: "a", url: "1", note: "x", old: 1 },
    { id: "b", url: "2", note: "y" },
  ];
  const patched = (list, options) => outcome(update(Model, { list: [a, b] }, { list }, options));

  test("takes the order sent, and each item keeps its hidden parts", () => {
    expect(patched([{ id: "b" }, { id: "a", url: "9" }])).toStrictEqual({ list: [b, { ...a, url: "9" }] });
    expect(patched([{ id: "b" }, { id: "a" }])).toStrictEqual({ list: [b, a] });
  });

  test("keys alone, in the stored order, change nothing", () => {
    expect(patched([{ id: "a" }, { id: "b" }])).toStrictEqual({});
  });

  test("any other item is new, is checked and filled, and takes nothing from the one whose place it has", () => {
    expect(patched([{ id: "c", url: "1" }, { url: "2" }])).toStrictEqual({
      list: [
        { id: "c", url: "1", note: "new" },
        { url: "2", note: "new" },
      ],
    });
    expect(patched([{ id: "c" }])).toEqual(["list.0.url: required"]);
  });

  test("a key sent twice is a unique issue", () => {
    expect(patched([{ id: "a" }, { id: "a" }])).toEqual(["list.1.id: unique"]);
    expect(
      patched([
        { id: "c", url: "1" },
        { id: "c", url: "2" },
      ]),
    ).toEqual(["list.1.id: unique"]);
  });

  test("paths have the index that was sent", () => {
    expect(patched([{ id: "b", note: "z" }, { id: "a" }], { unauthorized: "reject" })).toEqual([
      "list.0.note: forbidden",
    ]);
  });

  test("keys are matched by their text, and never change", () => {
    for (const id of [string(), number()]) {
      const Each = modelOf({ list: keyed({ id, a: string() }) });
      expect(
        update(Each, { list: [{ id: 7, old: 1 }] }, { list: [{ id: "7", a: "a" }] }).value,
      ).toStrictEqual({ list: [{ id: 7, old: 1, a: "a" }] });
    }
  });

  test.each([
    ["read only", readOnly],
    ["closed", adminOnly],
    ["fixed", { fixed: () => "made" }],
  ])("a key that is %s still matches, under reject too", (_, options) => {
    const Each = modelOf({ list: keyed({ id: string(options), a: string() }) });
    const collision = update(
      Each,
      { list: [{ id: "k", old: 1 }] },
      { list: [{ id: "k", a: "a" }] },
      { unauthorized: "reject" },
    );
    expect(outcome(collision)).toStrictEqual({ list: [{ id: "k", old: 1, a: "a" }] });
  });

  test("a key is matched past its stored name, its get and its aliases", () => {
    const id = string({
      storedAs: "_id",
      aliases: ["key"],
      get: (n) => `k${n}`,
      set: (text) => Number(text.slice(1)),
    });
    const Each = modelOf({ list: keyed({ id, a: string() }) });
    expect(
      update(Each, { list: [{ _id: 1, old: 1 }] }, { list: [{ key: "k1", a: "a" }] }).value,
    ).toStrictEqual({ list: [{ _id: 1, old: 1, a: "a" }] });
  });

  test("a key that a sanitizer makes a stored one does not cost that item its hidden parts", () => {
    const Each = modelOf({
      list: keyed({ id: string({ sanitizers: [trim()] }), url: string(), note: string(adminOnly) }),
    });
    const collision = update(Each, { list: [a] }, { list: [{ id: " a ", url: "9" }] });
    expect(outcome(collision)).toStrictEqual({ list: [{ ...a, url: "9" }] });
  });

  test("an item keeps a closed key when it changes its variant", () => {
    const variant = container({ id: string({ ...readOnly, default: () => "made" }), a: string() });
    const Each = modelOf({ list: collection(poly("kind", { one: variant, two: variant }), { key: "id" }) });
    const list = [{ kind: "two", id: "1", a: "a" }];
    expect(outcome(update(Each, { list: [{ kind: "one", id: "1" }] }, { list }))).toStrictEqual({ list });
  });

  test("a closed key of a new item is stripped", () => {
    const Each = modelOf({
      list: keyed({ id: string({ ...readOnly, default: () => "made" }), a: string() }),
    });
    const collision = update(Each, { list: [] }, { list: [{ id: "mine", a: "a" }] });
    expect([collision.value, dotted(collision.stripped)]).toStrictEqual([
      { list: [{ id: "made", a: "a" }] },
      ["list.0.id"],
    ]);
  });

  test("a new item that the actor may not add is forbidden, while stored ones can be edited", () => {
    const Each = modelOf({ list: keyed({ url: string({ policies: [allow("*")] }) }) }, readOnly);
    expect(update(Each, { list: [a] }, { list: [{ id: "a", url: "9" }] }).ok).toBe(true);
    expect(problems(update(Each, { list: [a] }, { list: [{ id: "a" }, { url: "9" }] }))).toEqual([
      "list.1: forbidden",
    ]);
  });

  test("stored items that a read leaves out are kept", () => {
    const item = poly("kind", {
      open: container({ id: string(), a: string() }),
      shut: container({ id: string() }, adminOnly),
    });
    const Each = modelOf({ list: collection(item, { key: "id" }) });
    const [hidden, visible] = [
      { kind: "shut", id: "1" },
      { kind: "open", id: "2" },
    ];
    const existing = { list: [hidden, visible] };
    expect(update(Each, existing, { list: [{ id: "2", a: "a" }] }).value).toStrictEqual({
      list: [hidden, { ...visible, a: "a" }],
    });
    expect(update(Each, existing, { list: [] }).value).toStrictEqual({ list: [hidden] });
  });

  test("a stored item without a key survives an edit of another, and one that shares its key is not lost", () => {
    const Each = modelOf({ list: keyed({ url: string(), note: string(adminOnly) }) });
    const keyless = { url: "3", note: "z" };
    const edit = { id: "a", url: "9" };
    expect(outcome(update(Each, { list: [a, keyless] }, { list: [edit, { url: "3" }] }))).toStrictEqual({
      list: [{ ...a, ...edit }, keyless],
    });
    expect(problems(update(Each, { list: [a, { ...keyless, id: "a" }] }, { list: [edit] }))).toEqual([
      "list: forbidden",
    ]);
  });

  test("its validators see the merged list", () => {
    const Each = modelOf({ list: keyed({}, { validators: [maxLength(1)] }) });
    expect(problems(update(Each, { list: [a] }, { list: [{ id: "a" }, { id: "c" }] }))).toEqual([
      "list: maxLength",
    ]);
  });

  test("lists inside items merge in turn, wherever the item moves", () => {
    const Each = modelOf({
      list: keyed({
        inner: keyed({ n: number({ get: (n) => n / 10, set: (n) => n * 10 }), note: string(adminOnly) }),
      }),
    });
    const item = (id, n) => ({ id, inner: [{ id: "x", n, note: id }] });
    const patch = {
      list: [
        { id: "b", inner: [{ id: "x", n: 1 }] },
        { id: "a", inner: [{ id: "x", n: 1 }] },
      ],
    };
    expect(update(Each, { list: [item("a", 10), item("b", 20)] }, patch).value).toStrictEqual({
      list: [item("b", 10), item("a", 10)],
    });
  });
});

describe("a collection without a key", () => {
  test("is replaced, and its items are checked and filled as on create", () => {
    const Model = modelOf({
      list: collection(container({ a: string({ required: true }), b: string({ default: "d" }) })),
    });
    const existing = { list: [{ a: "1", b: "2" }] };
    expect(update(Model, existing, { list: [{ a: "1" }] }).value).toStrictEqual({
      list: [{ a: "1", b: "d" }],
    });
    expect(problems(update(Model, existing, { list: [{ b: "2" }] }))).toEqual(["list.0.a: required"]);
  });

  test("an item that is sent back beside a change is kept", () => {
    const Model = modelOf({
      list: collection(container({ a: string(), sum: number({ compute: () => 1 }) })),
    });
    const collision = update(
      Model,
      { list: [{ a: "1" }] },
      { list: [{ a: "1", sum: 1 }, { a: "2" }] },
      { unauthorized: "reject" },
    );
    expect(outcome(collision)).toStrictEqual({ list: [{ a: "1" }, { a: "2" }] });
  });

  test("so are computed values that moved with their items", () => {
    const Model = modelOf({
      list: collection(container({ a: string(), twice: string({ compute: ({ a }) => a + a }) })),
    });
    const patch = { list: [{ a: "2", twice: "22" }] };
    expect(outcome(update(Model, { list: [{ a: "1" }, { a: "2" }] }, patch))).toStrictEqual({
      list: [{ a: "2" }],
    });
  });
});

const PARTS = [
  ["is all open", string(), true],
  ["has a write-only part", string(writeOnly), true],
  ["has a computed part", string({ compute: () => "c" }), true],
  ["has a fixed part", string({ fixed: () => "f" }), true],
  ["has a ref", ref(modelOf({ a: string() })), true],
  ["has a closed part", string(adminOnly), false],
  ["has a read-only part", string(readOnly), false],
  ["has a part for create alone", string({ policies: [allow("*", ["read", "create"])] }), false],
  ["has a masked part", string({ policies: [allow("*", "write"), mask("*", keepLast(1))] }), false],
  ["has a closed part deep inside", dictionary(container({ b: string(), c: string(adminOnly) })), false],
];

const item = { id: "1", a: "a" };
// prettier-ignore
const REMOVALS = [
  ["removing a keyed item", (fields, options) => keyed(fields, options), [item], [], "it: forbidden"],
  ["removing an entry", (fields, options) => dictionary(container(fields), options), { en: item }, { en: null }, "it.en: forbidden"],
  ["a null", (fields, options) => container(fields, { ...options, nullable: true }), item, null, "it: forbidden"],
  ["blank text for null", (fields, options) => container(fields, { ...options, nullable: true }), item, "", "it: forbidden"],
  ["a null for a list", (fields, options) => keyed(fields, { ...options, nullable: true }), [item], null, "it: forbidden"],
  ["a change of variant", (fields, options) => poly("kind", { one: container(fields), two: container({ a: string() }) }, options),
    { kind: "one", ...item }, { kind: "two" }, "it: forbidden"],
];

// No stored item holds the part in question: this goes by policy, never by what is stored.
describe.each(PARTS)("a structure that %s", (_, part, isCommanded) => {
  const fields = { a: string(), part };

  test.each(REMOVALS)("%s needs command, or delete", (_, make, stored, sent, refusal) => {
    const attempt = (own, policies) =>
      problems(update(modelOf({ it: make(fields, own) }, { policies }), { it: stored }, { it: sent }));
    const withoutDelete = isCommanded ? [] : [refusal];
    expect(attempt({}, noDelete)).toEqual(withoutDelete);
    expect(attempt({ policies: noDelete }, [allow("*")])).toEqual(withoutDelete);
    expect(attempt({ policies: [allow("*")] }, [deny("*", "delete")])).toEqual(withoutDelete);
    expect(attempt({ policies: [allow("*")] }, noDelete)).toEqual([]);
    expect(attempt({}, [allow("*")])).toEqual([]);
  });

  test.each([[[item]], [[]], [undefined]])(
    "replacing the list %j needs command, and delete is not enough",
    (it) => {
      const collision = update(
        modelOf({ it: collection(container(fields)) }),
        { it },
        { it: [{ a: "new" }] },
      );
      expect(problems(collision)).toEqual(isCommanded ? [] : ["it: forbidden"]);
    },
  );
});

test("a closed key does not stand in the way of command", () => {
  const Model = modelOf({ it: keyed({ id: string(readOnly), a: string() }) }, { policies: noDelete });
  expect(outcome(update(Model, { it: [item] }, { it: [] }))).toStrictEqual({ it: [] });
});

test("delete on a structure may depend on a relation that nothing else needs", () => {
  const it = keyed(
    { a: string(), note: string(adminOnly) },
    { policies: [...noDelete, allow("owner", "delete")] },
  );
  const Model = modelOf({ it }, { relations: { owner: ownedBy("ownerId") } });
  const removes = (ownerId, who) => update(Model, { ownerId, it: [item] }, { it: [] }, who).ok;
  expect([removes("u1"), removes("u2"), removes("u2", as("admin"))]).toEqual([true, false, true]);
});

test("a keyed item cannot be emptied by null, or by replacing the list around it", () => {
  const inner = container({ id: string(), a: string(), note: string(adminOnly) }, { nullable: true });
  const Model = modelOf(
    { it: collection(inner, { key: "id" }), outer: collection(collection(inner, { key: "id" })) },
    { policies: noDelete },
  );
  expect(update(Model, { it: [item] }, { it: [null] }).ok).toBe(false);
  expect(update(Model, { outer: [[item]] }, { outer: [[{ id: "1", a: "b" }]] }).ok).toBe(false);
});

test("an untouched item that is an instance comes back as plain data, with all its parts", () => {
  class Size {
    width = 2;
    undeclared = 3;
  }
  class Item {
    id = "a";
    size = new Size();
  }
  const item = container({ id: string(), size: container({ width: number() }) });
  const Shelf = model({
    name: "Shelf",
    policies: [allow("*")],
    blueprints: { items: collection(item, { key: "id" }) },
  });
  const updating = Shelf.interact({ actor: null, scope: "update", existing: { items: [new Item()] } });
  expect(updating.collide({ items: [{ id: "b" }, { id: "a" }] }).value).toStrictEqual({
    items: [{ id: "b" }, { id: "a", size: { width: 2, undeclared: 3 } }],
  });
});

test("a list is not replaced where that would lose the closed keys of a list inside it", () => {
  const nested = (id) => modelOf({ rows: collection(keyed({ id, a: string() })) });
  const [existing, patch] = [{ rows: [[{ id: "1", a: "a" }]] }, { rows: [[{ id: "1", a: "b" }]] }];
  expect(problems(update(nested(string(readOnly)), existing, patch))).toEqual(["rows: forbidden"]);
  expect(update(nested(string()), existing, patch).value).toStrictEqual(patch);
});

test("a list is not replaced where that would lose its items that are refs", () => {
  const Page = modelOf({ title: string() });
  const blocks = collection(poly("kind", { text: container({ a: string() }), page: ref(Page) }));
  const existing = { blocks: [{ kind: "page", title: "Home" }] };
  const patch = { blocks: [...existing.blocks, { kind: "text", a: "a" }] };
  expect(problems(update(modelOf({ blocks }), existing, patch))).toEqual(["blocks: forbidden"]);
});
