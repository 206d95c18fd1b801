import {
  allow,
  choice,
  collection,
  container,
  deny,
  dictionary,
  lowercase,
  mask,
  model,
  number,
  ownedBy,
  poly,
  reserve,
  string,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import { as, create, interact, modelOf, outcome, read, update, writeOnly } from "./helpers.js";

const ROLES = ["guest", "member", "admin"];
const role = (options, ...more) =>
  choice(ROLES, { nullable: true, policies: [reserve("admin", "admin", options), ...more] });
const tried = (it, before, after, options) =>
  outcome(update(modelOf({ it }), { it: before }, { it: after }, options));
const REFUSED = ["it: forbidden"];

describe("a choice", () => {
  test.each(["admin", " ADMIN "])("%j is refused, not stripped, on create and update", (sent) => {
    expect(outcome(create(modelOf({ it: role() }), { it: sent }))).toEqual(REFUSED);
    expect(tried(role(), "guest", sent)).toEqual(REFUSED);
    expect(tried(role(), "guest", sent, { draft: true })).toEqual(REFUSED);
    expect(tried(role(), "guest", sent, as("admin"))).toEqual({ it: "admin" });
  });

  test("other values and an echo pass", () => {
    expect(tried(role(), "guest", "member")).toEqual({ it: "member" });
    expect(tried(role(), "admin", "Admin")).toEqual({});
  });

  test.each([
    ["member", "member"],
    [null, null],
    ["", null],
  ])("a stored one becomes %j only with leave", (sent, stored) => {
    expect(tried(role(), "admin", sent)).toEqual(REFUSED);
    expect(tried(role({ leave: true }), "admin", sent)).toEqual({ it: stored });
  });

  test("the value after parse and sanitizers counts", () => {
    const policies = [reserve("admin", "admin")];
    expect(tried(choice(ROLES, { policies, parse: () => "admin" }), "guest", "boss")).toEqual(REFUSED);
    expect(tried(choice(ROLES, { policies, sanitizers: [() => "admin"] }), "guest", "member")).toEqual(
      REFUSED,
    );
    expect(tried(choice(ROLES, { policies, sanitizers: [() => "member"] }), "guest", "admin")).toEqual({
      it: "member",
    });
    expect(
      tried(container({ role: role() }, { sanitizers: [() => ({ role: "admin" })] }), {}, { role: "guest" }),
    ).toEqual(["it.role: forbidden"]);
  });

  test("defaults and fixed values skip it", () => {
    const policies = [reserve("admin", "admin")];
    const Model = modelOf({
      a: choice(ROLES, { policies, default: "admin" }),
      b: choice(ROLES, { policies, fixed: () => "admin" }),
    });
    expect(create(Model, {}).value).toEqual({ a: "admin", b: "admin" });
  });

  test("all reserves on a value must hold, and an unknown relation fails", () => {
    const Model = modelOf(
      { it: role(undefined, reserve("owner", ["admin", "member"])) },
      { relations: { owner: ownedBy("ownerId") } },
    );
    const passes = (ownerId, actor) => update(Model, { ownerId }, { it: "admin" }, actor).ok;
    expect([
      passes("u1", as("admin")),
      passes("u1", as()),
      passes("u2", as("admin")),
      passes(undefined, as("admin")),
    ]).toEqual([true, false, false, false]);
    expect(create(Model, { it: "member", ownerId: "u1" }).ok).toBe(false);
  });

  test("it grants nothing, and leaves the inherited list in force", () => {
    const Model = modelOf(
      { name: string(), it: role(undefined, deny("intern")) },
      { policies: [allow("staff"), allow("admin", "read")] },
    );
    expect(
      [as("staff"), as("admin"), as("staff", "intern")].map((actor) =>
        interact(Model, "create", actor).can("it"),
      ),
    ).toEqual([true, false, false]);
    expect(read(Model, { it: "admin" }, as("staff")).value).toEqual({ it: "admin" });
  });

  test("extend adds one without opening or closing the field", () => {
    const more = { blueprints: { it: role() } };
    expect(outcome(create(modelOf({ it: choice(ROLES) }).extend(more), { it: "guest" }))).toEqual({
      it: "guest",
    });
    expect(interact(modelOf({ it: choice(ROLES, { policies: [] }) }).extend(more), "create").can("it")).toBe(
      false,
    );
  });

  test("an update needs the stored record, unless anyone may leave", () => {
    expect(() => interact(modelOf({ it: role() }), "update").collide({ it: "guest" })).toThrow(
      "needs the stored record",
    );
    expect(interact(modelOf({ it: role({ leave: true }) }), "update").collide({ it: "guest" }).ok).toBe(true);
  });
});

describe.each([
  [
    "on the list",
    (options) =>
      collection(choice(ROLES), { nullable: true, policies: [reserve("admin", "admin", options)] }),
    "it",
  ],
  ["on its item", (options) => collection(role(options), { nullable: true }), "it.1"],
])("a list of choices, with the policy %s", (_name, list, path) => {
  test("others can be added, removed and moved beside a reserved one", () => {
    expect(tried(list(), ["guest", "admin"], ["admin", "member"])).toEqual({ it: ["admin", "member"] });
  });

  test("it cannot be added", () => {
    expect(tried(list(), ["guest"], ["guest", "admin"])).toEqual([`${path}: forbidden`]);
    expect(outcome(create(modelOf({ it: list() }), { it: ["guest", "admin"] }))).toEqual([
      `${path}: forbidden`,
    ]);
  });

  test.each([[["guest"]], [[]], [null]])("it cannot be removed by %j, but with leave", (sent) => {
    expect(tried(list(), ["guest", "admin"], sent)).toEqual(REFUSED);
    expect(tried(list({ leave: true }), ["guest", "admin"], sent)).toEqual({ it: sent });
  });
});

describe("inside structures", () => {
  const member = container({ id: number(), role: role() }, { nullable: true });
  const [admin, guest] = [
    { id: 1, role: "admin" },
    { id: 2, role: "guest" },
  ];
  const variants = poly("kind", { member, robot: container({}) });

  test.each([
    ["null for its container", member, admin, guest, null],
    ["removing its item", collection(member, { key: "id" }), [admin], [guest], []],
    ["replacing its list", collection(member), [admin], [guest], [{ id: 3 }]],
    [
      "another variant",
      variants,
      { kind: "member", ...admin },
      { kind: "member", ...guest },
      { kind: "robot" },
    ],
  ])("it is not lost by %s", (_name, it, locked, free, sent) => {
    expect(tried(it, locked, sent)).toEqual(REFUSED);
    expect(tried(it, free, sent)).toEqual({ it: sent });
  });

  test("an item cannot take its key into a variant that reserves it", () => {
    const seats = collection(
      poly("kind", { any: container({ id: choice(ROLES) }), kept: container({ id: role() }) }),
      { key: "id" },
    );
    expect(tried(seats, [{ kind: "any", id: "admin" }], [{ kind: "kept", id: "admin" }])).toEqual([
      "it.0: forbidden",
    ]);
    expect(tried(seats, [{ kind: "any", id: "guest" }], [{ kind: "kept", id: "guest" }])).toEqual({
      it: [{ kind: "kept", id: "guest" }],
    });
  });

  test("it is not lost by removing its entry", () => {
    expect(tried(dictionary(member), { admin, guest }, { admin: null })).toEqual(["it.admin: forbidden"]);
    expect(tried(dictionary(member), { admin, guest }, { guest: null })).toEqual({ it: { admin } });
  });

  test("its item can change around it where the list has a key, and else only move", () => {
    expect(tried(collection(member, { key: "id" }), [admin, guest], [{ id: 1 }, { id: 3 }])).toEqual({
      it: [admin, { id: 3 }],
    });
    expect(tried(collection(member), [admin, guest], [{ id: 3 }, admin])).toEqual({ it: [{ id: 3 }, admin] });
  });

  test.each([
    ["handed to another item", [{ id: 2, role: "admin" }]],
    ["doubled", [admin, admin]],
  ])("it cannot be %s", (_name, sent) => {
    for (const key of ["id", undefined])
      expect(
        update(modelOf({ it: collection(member, { key }) }), { it: [admin, guest] }, { it: sent }).ok,
      ).toBe(false);
  });
});

describe("a list that is replaced", () => {
  test("holds as many of a reserved value as before", () => {
    expect(tried(collection(role()), ["admin"], ["admin", "admin"])).toEqual(["it.1: forbidden"]);
    expect(tried(collection(role()), ["admin", "admin"], ["admin"])).toEqual(REFUSED);
  });

  test.each([
    ["fixed", string({ fixed: ({ actor }) => actor.id })],
    ["hidden", string({ ...writeOnly, default: "nobody" })],
  ])("cannot take a reserved value into an item whose %s part is made anew", (_name, by) => {
    const list = collection(container({ by, role: role() }));
    expect(tried(list, [{ by: "boss", role: "admin" }], [{ role: "admin" }, { role: "guest" }])).toEqual([
      "it.0.role: forbidden",
    ]);
  });

  test("takes an item back that a sanitizer touches, or that carries a transient part", () => {
    const list = collection(
      container({
        name: string({ sanitizers: [lowercase()] }),
        code: string({ transient: true }),
        role: role(),
      }),
    );
    const [ann, bob] = [
      { name: "Ann", role: "admin" },
      { name: "bob", role: "admin" },
    ];
    expect(tried(list, [ann, bob], [ann, { ...bob, code: "a" }, { name: "new" }]).it).toHaveLength(3);
  });

  test("is not shown to hooks with a value that was refused", () => {
    const seen = [];
    create(
      modelOf({
        it: collection(role()),
        note: string({ default: ({ record }) => void seen.push(record.it) }),
      }),
      { it: ["admin"] },
    );
    expect(seen).toEqual([undefined]);
  });
});

test.each([
  [container({ role: role() }), '{"role":"admin"}', { role: "guest" }],
  [collection(container({ role: role() })), '[{"role":"admin"}]', [{ role: "guest" }]],
  [collection(role()), "{admin}", ["guest"]],
])("what is stored and cannot be read may hold a reserved value, case %#", (it, stored, sent) => {
  expect(tried(it, stored, sent)).toEqual(REFUSED);
  expect(tried(it, stored, sent, as("admin"))).toEqual({ it: sent });
});

describe("an actor who cannot read the field unmasked gets one answer", () => {
  const hidden = (options) => role(options, ...writeOnly.policies);
  const masked = (options) =>
    role(
      options,
      ...writeOnly.policies,
      mask("*", () => "guest"),
    );
  const answers = (it, stored, sent) =>
    new Set(stored.map((each) => JSON.stringify(update(modelOf({ it }), { it: each }, { it: sent }).issues)));

  test.each([
    ["a choice", (it) => it, (value) => value],
    ["a list", (it) => collection(it), (value) => value && [value]],
    ["a container", (it) => container({ it }), (value) => value && { it: value }],
    ["a dictionary", (it) => dictionary(it), (value) => value && { a: value }],
    ["a poly", (it) => poly("kind", { a: container({ it }) }), (value) => value && { kind: "a", it: value }],
  ])("in %s", (_name, around, wrap) => {
    const stored = ["admin", "guest", undefined].map(wrap);
    expect([...answers(around(hidden()), stored, wrap("member"))]).toEqual([
      expect.stringContaining("may hold a reserved value"),
    ]);
    expect([...answers(around(hidden()), stored, wrap("admin"))]).toEqual([
      expect.stringContaining("forbidden"),
    ]);
    expect([...answers(around(hidden({ leave: true })), stored, wrap("member"))]).toEqual(["[]"]);
    expect([...answers(around(hidden({ leave: true })), stored, wrap("admin"))]).toEqual([
      expect.stringContaining("forbidden"),
    ]);
  });

  test("to a patch that sends nothing for it, whether or not its container is stored", () => {
    const it = container({ role: hidden(), tags: collection(hidden()), note: string(writeOnly) });
    expect([...answers(it, [undefined, { role: "admin" }], { role: null, tags: [], note: "a" })]).toEqual([
      "[]",
    ]);
  });

  test("behind a mask, which is still an echo", () => {
    expect([...answers(masked(), ["admin", "member"], "member")]).toEqual([
      expect.stringContaining("forbidden"),
    ]);
    expect([...answers(masked(), ["admin", "member"], "guest")]).toEqual(["[]"]);
  });
});

test.each([
  [() => modelOf({ it: string({ policies: [reserve("admin", "a")] }) }), "works on a choice"],
  [
    () => modelOf({ it: choice(ROLES) }, { policies: [allow("*"), reserve("admin", "admin")] }),
    "works on a choice",
  ],
  [() => modelOf({ it: choice(ROLES, { policies: [reserve("admin", "admn")] }) }), 'Use "admin"'],
  [() => modelOf({ it: choice(ROLES, { policies: [reserve("boss", "admin")] }) }), '"boss" is not declared'],
  [() => model({ name: "M", roles: ["admin"], blueprints: { it: role() } }), "it has no policy"],
  [() => reserve("admin", []), "the values to keep"],
  [() => reserve("admin", "admin", "update"), "no option but leave"],
  [() => reserve("admin", "admin", { leav: true }), "no option but leave"],
])("mistake %#", (define, message) => {
  expect(define).toThrow(message);
});
