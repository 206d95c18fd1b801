import {
  allow,
  check,
  collection,
  container,
  deny,
  dictionary,
  keepLast,
  mask,
  number,
  poly,
  recursive,
  ref,
  string,
  trim,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import {
  adminOnly,
  as,
  create,
  dotted,
  interact,
  modelOf,
  outcome,
  problems,
  read,
  update,
} from "./helpers.js";

const treeOf = (fields, list, options) =>
  recursive((self) => container({ ...fields, children: collection(self, list) }, options));
const Tree = modelOf({
  root: treeOf(
    {
      id: number(),
      name: string({ required: true, sanitizers: [trim()] }),
      note: string(adminOnly),
      pin: string({ storedAs: "_pin", policies: [mask("*", keepLast(1)), allow("admin")] }),
    },
    { key: "id" },
  ),
});

/** A tree with one node on each of its levels. */
function chain(levels, leaf = { id: 1, name: "leaf" }) {
  let node = leaf;
  for (let level = 1; level < levels; level++) node = { id: 1, name: "node", children: [node] };
  return node;
}
const pathTo = (levels, name) => `root.${"children.0.".repeat(levels - 1)}${name}`;

describe.each([1, 2, 3, 32])("level %i", (levels) => {
  const stored = { root: chain(levels, { id: 1, name: "leaf", note: "secret", _pin: "123", other: 1 }) };

  test("is read as the first is", () => {
    expect(read(Tree, stored).value).toEqual({ root: chain(levels, { id: 1, name: "leaf", pin: "••3" }) });
    expect(["name", "note", "pin"].map((name) => interact(Tree, "read").can(pathTo(levels, name)))).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("is created as the first is", () => {
    const collision = create(Tree, { root: chain(levels, { id: 1, name: " leaf ", note: "x" }) });
    expect([collision.value, dotted(collision.stripped)]).toEqual([
      { root: chain(levels) },
      [pathTo(levels, "note")],
    ]);
    expect(outcome(create(Tree, { root: chain(levels, {}) }))).toEqual([
      `${pathTo(levels, "name")}: required`,
    ]);
  });

  test("is updated as the first is", () => {
    expect(update(Tree, stored, read(Tree, stored).value, { unauthorized: "reject" }).value).toEqual({});
    expect(update(Tree, stored, { root: chain(levels, { id: 1, name: "new", note: "x" }) }).value).toEqual({
      root: chain(levels, { id: 1, name: "new", note: "secret", _pin: "123", other: 1 }),
    });
  });
});

test("self can be a field, an entry and a variant", () => {
  const Model = modelOf({
    list: recursive((self) =>
      container({ n: number(), next: self }, { required: true, nullable: true, storedAs: "_list" }),
    ),
    folder: recursive((self) => container({ n: number(), inside: dictionary(self) })),
    term: recursive((self) =>
      poly("op", { n: container({ n: number() }), sum: container({ of: collection(self) }) }),
    ),
    nest: recursive((self) => container({ n: number(), after: poly("kind", { more: self }) })),
  });
  const data = (n) => ({
    folder: { inside: { a: { inside: { b: { n } } } } },
    term: { op: "sum", of: [{ op: "sum", of: [{ op: "n", n }] }] },
    nest: { after: { kind: "more", after: { kind: "more", n } } },
  });
  const { value } = create(Model, { ...data("1"), list: { next: { n: "1", next: null } } });
  expect(value).toEqual({ ...data(1), _list: { next: { n: 1, next: null } } });
  expect(read(Model, value).value).toEqual({ ...data(1), list: value._list });
});

test("a level that is absent, and is sent with nothing but blanks, is no change", () => {
  const Model = modelOf({ list: recursive((self) => container({ name: string(), next: self })) });
  expect(
    update(Model, { list: { name: "a" } }, { list: { next: { name: "", next: { name: "" } } } }).value,
  ).toEqual({});
});

test("a long path through variants that all hold self is followed once", () => {
  const variants = (self) =>
    Object.fromEntries(
      ["a", "b", "c"].map((name) => [name, container({ n: number(), note: string(adminOnly), next: self })]),
    );
  const reading = interact(modelOf({ root: recursive((self) => poly("kind", variants(self))) }), "read");
  expect(["n", "note"].map((name) => reading.can(`root.${"next.".repeat(40)}${name}`))).toEqual([
    true,
    false,
  ]);
});

test("a tree inside a tree can lead back to the outer one", () => {
  const Model = modelOf({
    page: recursive((page) =>
      container({ note: string(adminOnly), box: recursive((box) => container({ n: number(), box, page })) }),
    ),
  });
  const data = (more) => ({ page: { box: { box: { page: { ...more, box: { box: { n: 1 } } } } } } });
  expect(read(Model, data({ note: "x" })).value).toEqual(data());
});

test("the first level's id is a key only where that level is in a keyed list", () => {
  const Model = modelOf({ root: treeOf({ id: number(adminOnly), name: string() }, { key: "id" }) });
  const stored = { root: { id: 7, name: "a", children: [{ id: 8 }] } };
  expect(read(Model, stored).value).toEqual({ root: { name: "a", children: [{ id: 8 }] } });
  expect(update(Model, stored, { root: { id: 9 } }, as("admin")).value.root.id).toBe(9);
});

describe("policies on the way to self", () => {
  const stored = { root: chain(3) };
  const rename = { root: { children: [{ id: 1, children: [{ id: 1, name: "new" }] }] } };
  const gated = (policies, modelPolicies = [allow("*")]) =>
    modelOf(
      { root: treeOf({ id: number(), name: string() }, { key: "id", policies }) },
      { policies: modelPolicies },
    );

  test("close the levels below", () => {
    expect(read(gated([allow("admin")]), stored).value).toEqual({ root: { id: 1, name: "node" } });
    expect(read(gated([deny("*", "read")]), stored).value).toEqual({ root: { id: 1, name: "node" } });
    expect(update(gated([allow("*", ["read", "create"])]), stored, rename).value).toEqual({});
    expect(update(gated([allow("*")]), stored, rename).changes).toHaveLength(1);
  });

  test("open nothing that is closed in the first", () => {
    const Model = gated([allow("staff")], [allow("admin")]);
    expect(interact(Model, "read", as("staff")).can()).toBe(false);
    expect(read(Model, stored, as("staff", "admin")).value).toEqual(stored);
  });
});

describe("limits", () => {
  const Linked = modelOf({ root: recursive((self) => container({ n: number(), left: self, right: self })) });
  const LIMIT = [": limit"];

  test("a tree past the depth is refused before any check runs", () => {
    let checks = 0;
    const Model = modelOf({ root: treeOf({ name: string({ validators: [check(() => ++checks > 0)] }) }) });
    const root = chain(100_000);
    expect(problems(interact(Model, "create").collide({ root }))).toEqual(LIMIT);
    expect(problems(interact(Model, "update", { existing: { root: chain(2) } }).collide({ root }))).toEqual(
      LIMIT,
    );
    expect(problems(interact(Model, "read").collide({ root }))).toEqual(LIMIT);
    expect(checks).toBe(0);
    expect([32, 33].map((levels) => create(Model, { root: chain(levels) }).ok)).toEqual([true, false]);
    expect(create(Model, { root: chain(100) }, { limits: { depth: 200 } }).ok).toBe(true);
  });

  test("data that holds itself ends", () => {
    const root = {};
    root.left = root.right = root;
    for (const scope of ["read", "create", "update"])
      expect(
        problems(interact(Linked, scope, scope === "update" && { existing: {} }).collide({ root })),
      ).toEqual(LIMIT);
  });

  test("levels count as items, so shared ones cannot multiply without end", () => {
    let root = { n: 1 };
    for (let level = 0; level < 50; level++) root = { left: root, right: root };
    for (const scope of ["read", "create"])
      expect(
        interact(Linked, scope, { limits: { items: 1000 } }).collide({ root }).issues[0].params.limit,
      ).toBe("items");
  });

  test("the deepest tree that a create takes is read in a list, behind a ref, and with its own refs", () => {
    const User = modelOf({ name: string() });
    const Thread = modelOf({ root: treeOf({ author: ref(User) }) });
    const thread = { root: chain(32, { author: { name: "Ada" } }) };
    const { value } = read(modelOf({ threads: collection(ref(Thread)) }), [{ threads: [thread] }]);
    expect(JSON.stringify(value)).toContain("Ada");
  });

  test.each(["read", "create", "update"])(
    "a %s touches each node a number of times that does not grow with the tree",
    (scope) => {
      const touchesPerNode = (levels) => {
        let [touches, nodes] = [0, 0];
        const grow = (level, id, name) => {
          nodes++;
          // The deep branch comes last, so that each level has to look past the other to find the change.
          const children =
            level < levels && id === 2 ? [1, 2].map((each) => grow(level + 1, each, name)) : [];
          return {
            id,
            name: level < levels ? "node" : name,
            get children() {
              touches++;
              return children;
            },
          };
        };
        const existing = scope === "update" ? { root: grow(1, 2, "old") } : undefined;
        expect(interact(Tree, scope, { existing }).collide({ root: grow(1, 2, "new") }).ok).toBe(true);
        return touches / nodes;
      };
      expect(touchesPerNode(30)).toBeLessThan(touchesPerNode(10) * 1.2);
    },
  );
});

test("extend changes every level", () => {
  const Wider = Tree.extend({
    blueprints: { root: container({ rank: number(), name: string({ policies: [deny("intern")] }) }) },
  });
  const stored = { root: chain(4, { id: 1, name: "leaf", rank: 2 }) };
  expect(read(Wider, stored).value).toEqual(stored);
  expect(JSON.stringify(read(Wider.pick(["root"]), stored, as("intern")).value)).not.toContain("name");
});

test.each([
  [() => recursive(() => string()), "returns a structure"],
  [() => recursive((self) => self), "returns a structure"],
  [() => modelOf({ it: recursive((self) => collection(self)) }), "holds itself and nothing else"],
  [() => modelOf({ it: treeOf({ name: string() }, { key: "id" }) }), "not a stored scalar field"],
  [
    () =>
      Tree.extend({ blueprints: { root: container({ children: collection(container({ a: string() })) }) } }),
    "Extend its first level",
  ],
  [
    () => {
      let outside;
      recursive((self) => container({ next: (outside = self) }));
      modelOf({ outside });
    },
    "it is not a blueprint",
  ],
  [
    () =>
      modelOf({
        it: recursive((self) =>
          container(
            Object.fromEntries("abcdefghi".split("").map((name) => [name, collection(self, adminOnly)])),
          ),
        ),
      }),
    "too many fields with policies",
  ],
])("mistake %#", (define, message) => {
  expect(define).toThrow(message);
});

test("a mistake inside is reported once", () => {
  const define = () =>
    modelOf({ root: treeOf({ id: number({ policies: [allow("admn")] }) }, { key: "id" }) });
  expect(define).toThrow(
    expect.objectContaining({ mistakes: [expect.objectContaining({ path: "Thing.root.id" })] }),
  );
});
