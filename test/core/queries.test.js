import {
  allow,
  collection,
  container,
  deny,
  dictionary,
  json,
  keepLast,
  mask,
  number,
  only,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import { expect, test, vi } from "vitest";
import { adminOnly, as, interact, modelOf, writeOnly } from "./helpers.js";

const relations = { owner: ownedBy("ownerId"), flagged: (record) => record.flag };
const a = string();

test("only stored scalars of the model's own, and lists of them, can be queried", () => {
  const Model = modelOf({
    name: string({ storedAs: "full_name" }),
    box: container({ a, inner: container({ n: number() }) }),
    tags: collection(a),
    got: string({ get: String }),
    put: string({ set: String }),
    made: string({ compute: () => "" }),
    gotItems: collection(string({ get: String })),
    gotBox: container({ a }, { get: (text) => JSON.parse(text) }),
    madeBox: container({ a }, { compute: () => ({}) }),
    grid: collection(collection(a)),
    links: collection(container({ a })),
    named: dictionary(a),
    pay: poly("kind", { card: container({ a }) }),
    free: json(),
    boss: ref(modelOf({ a })),
  });
  const reading = interact(Model, "read");
  expect(reading.queryable()).toEqual(["name", "box.a", "box.inner.n", "tags"]);
  expect(reading.queryable().every((path) => reading.canQuery(path))).toBe(true);
  const others =
    "full_name box got put made gotBox.a links.a links.0.a named.* named.en pay.kind pay.a free free.a boss boss.a nope constructor";
  expect([...others.split(" "), ""].filter((path) => reading.canQuery(path))).toEqual([]);
});

// prettier-ignore
test.each([
  ["is closed", [allow("*")], adminOnly.policies, false],
  ["is write only", [allow("*")], writeOnly.policies, false],
  ["is masked", [allow("*")], [mask("*", keepLast(4))], false],
  ["is read on the actor's own records alone, while others are visible", [allow("*")], [allow("owner")], false],
  ["is masked on the others", [allow("owner")], [allow("owner"), mask("*", keepLast(4))], false],
  ["is denied on some records", [allow("*")], [deny("flagged")], false],
  ["is closed only where a relation is unknown", [allow("*")], [allow("*"), deny("flagged", "*", "owner")], false],
  ["needs the relation that every other field needs", [allow("owner")], [allow("owner")], true],
  ["needs the relation that only demands", [allow("*"), only("owner")], [allow("owner")], true],
  ["needs one of two relations that only accepts", [allow("*"), only(["owner", "flagged"])], [allow("owner")], false],
  ["is denied where the whole record is", [allow("*"), deny("flagged")], [deny("flagged")], true],
  ["is open to a role, whatever the relation", [allow("*")], [allow(["owner", "staff"])], true],
])("a field that %s", (_, policies, own, expected) => {
  const Model = modelOf({ a, it: string({ policies: own }) }, { relations, policies });
  expect(interact(Model, "read", as("staff")).canQuery("it")).toBe(expected);
});

test("existing does not make a field queryable, and no relation runs", () => {
  const owner = vi.fn(() => true);
  const Model = modelOf({ a, it: string({ policies: [allow("owner")] }) }, { relations: { owner } });
  expect(interact(Model, "read", { existing: {} }).queryable()).toEqual(["a"]);
  expect(owner).not.toHaveBeenCalled();
});

test("it follows a custom read scope, and in a write scope it still goes by reading", () => {
  const Model = modelOf(
    { a, bio: string({ policies: [deny("*", "list")] }), password: string(writeOnly) },
    { scopes: { list: "read" } },
  );
  expect(interact(Model, "list").queryable()).toEqual(["a"]);
  for (const scope of ["create", "update", "delete"])
    expect(interact(Model, scope).canQuery("password")).toBe(false);
});

test("an actor who sees no record can query nothing", () => {
  expect(interact(modelOf({ a }, adminOnly), "read").queryable()).toEqual([]);
});

test("a field that shares its stored key with a hidden one reveals no more than it shows", () => {
  const Model = modelOf({
    secret: string(adminOnly),
    hint: string({ storedAs: "secret", get: (text) => text[0], policies: [allow("*", "read")] }),
  });
  expect(interact(Model, "read").queryable()).toEqual([]);
});

test("where there are too many cases to try, the answer is no", () => {
  const names = Array.from({ length: 40 }, (_, index) => `r${index}`);
  const Model = modelOf(
    { a, it: string({ policies: [allow("*"), deny("*", "*", ...names)] }) },
    { relations: Object.fromEntries(names.map((name) => [name, () => true])) },
  );
  expect(interact(Model, "read").canQuery("it")).toBe(false);
});
