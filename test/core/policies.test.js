import {
  allow,
  collection,
  container,
  deny,
  dictionary,
  keepLast,
  mask,
  only,
  ownedBy,
  poly,
  redact,
  ref,
  string,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import {
  adminOnly,
  as,
  create,
  interact,
  modelOf,
  outcome,
  problems,
  read,
  stranger,
  update,
} from "./helpers.js";

const relations = { owner: ownedBy("ownerId"), flagged: (record) => record.flag };
const open = { policies: [allow("*")] };

/** What an actor reads of a field with these policies, in a record that it can see. */
function seen(policies, who, facts, options) {
  const Model = modelOf({ id: string(open), it: string({ policies }) }, { relations, ...options });
  return read(Model, { id: "1", it: "secret", ...facts }, who).value.it;
}

describe("actors", () => {
  test.each([null, undefined])("%s is a stranger, whom only * names", (actor) => {
    expect(seen([allow("*")], { actor })).toBe("secret");
    expect(seen([allow("authenticated")], { actor })).toBeUndefined();
  });

  test("any other actor is authenticated, even an empty one", () => {
    expect(seen([allow("authenticated")], { actor: {} })).toBe("secret");
  });

  test("an actor holds what its roles inherit, at any distance, but not the other way round", () => {
    const inherits = { admin: ["staff"], staff: ["intern"] };
    expect(seen([allow("intern")], as("admin"), {}, { inherits })).toBe("secret");
    expect(seen([allow("admin")], as("intern"), {}, { inherits })).toBeUndefined();
  });

  test("an inherited role brings its denies", () => {
    const inherits = { admin: ["intern"] };
    expect(seen([allow("admin"), deny("intern")], as("admin"), {}, { inherits })).toBeUndefined();
  });

  test.each(["ghost", "owner", "flagged", "*", "Admin", "__proto__", "constructor", "staff,admin", 1, null])(
    "the undeclared role %j gives nothing",
    (role) => {
      expect(seen([allow(["admin", "owner", "flagged"])], as(role))).toBeUndefined();
    },
  );

  test.each(
    ["admin", null, new Set(["admin"]), { 0: "admin", length: 1 }, [{ name: "admin" }]].map((roles) => [
      roles,
    ]),
  )("roles of %j throws", (roles) => {
    expect(() => seen([allow("admin")], { actor: { roles } })).toThrow(/roles/);
  });

  test.each([false, "", 0, "u1", Promise.resolve(null)])(
    "an actor of %j is not taken as signed in",
    (actor) => {
      expect(() => seen([allow("authenticated")], { actor })).toThrow(/actor/);
    },
  );

  test("roles whose names join to the same text do not share a plan", () => {
    const Model = modelOf({ it: string({ policies: [allow("a,b")] }) }, { roles: ["a", "b", "a,b"] });
    expect(read(Model, { it: "x" }, as("a,b")).ok).toBe(true);
    expect(read(Model, { it: "x" }, as("a", "b")).ok).toBe(false);
  });

  test("each of very many roles counts as itself", () => {
    const roles = Array.from({ length: 70 }, (_, index) => `r${index}`);
    const Model = modelOf({ it: string({ policies: [allow("r1")] }) }, { roles });
    expect(roles.filter((role) => read(Model, { it: "x" }, as(role)).ok)).toEqual(["r1"]);
  });

  test("more sets of roles than any cache holds each get their own verdict", () => {
    const roles = Array.from({ length: 11 }, (_, index) => `r${index}`);
    const Model = modelOf({ it: string({ policies: [allow("r0"), deny("r10")] }) }, { roles });
    const sets = Array.from({ length: 2 ** 11 }, (_, bits) => roles.filter((_, at) => bits & (1 << at)));
    const expected = sets.map((held) => held.includes("r0") && !held.includes("r10"));
    expect(sets.map((held) => read(Model, {}, as(...held)).ok)).toEqual(expected);
  });

  test("a change to an actor's roles shows in its next interaction", () => {
    const Model = modelOf({ it: string(adminOnly) });
    const actor = { roles: ["admin"] };
    expect(read(Model, { it: "x" }, { actor }).ok).toBe(true);
    actor.roles[0] = "staff";
    expect(read(Model, { it: "x" }, { actor }).ok).toBe(false);
  });
});

describe("who a policy applies to", () => {
  test("any of who is enough, and all of also is needed", () => {
    const policies = [allow(["staff", "admin"], "read", "owner", "flagged")];
    expect(seen(policies, as("admin"), { ownerId: "u1", flag: true })).toBe("secret");
    expect(seen(policies, as("admin"), { ownerId: "u1", flag: false })).toBeUndefined();
    expect(seen(policies, as("intern"), { ownerId: "u1", flag: true })).toBeUndefined();
  });

  test("an empty list of who, or of scopes, grants nothing", () => {
    expect(seen([allow([]), allow("*", [])], as("admin"))).toBeUndefined();
  });

  test.each([
    [true, "secret", "x", undefined],
    [false, undefined, undefined, "secret"],
    [null, undefined, undefined, undefined],
    [undefined, undefined, undefined, undefined],
  ])("a relation that is %s, in an allow, a mask and a deny", (flag, ...expected) => {
    const lists = [[allow("flagged")], [mask("flagged", redact("x"))], [allow("*"), deny("flagged")]];
    expect(lists.map((policies) => seen(policies, as(), { flag }))).toEqual(expected);
  });

  test("an unknown relation holds in the also of a deny", () => {
    const policies = [allow("*"), deny("intern", "*", "flagged")];
    expect([seen(policies, as("intern")), seen(policies, as("staff"))]).toEqual([undefined, "secret"]);
  });
});

describe("rule 1: the nearest list judges", () => {
  test("a field's own list takes the place of the model's", () => {
    expect(seen([allow("admin")], as("staff"))).toBeUndefined();
    expect(seen([allow("staff")], as("staff"), {}, adminOnly)).toBe("secret");
  });

  test("a field without a list takes that of its nearest ancestor", () => {
    const inner = container({ it: string() }, { policies: [allow("staff")] });
    const Model = modelOf({ outer: container({ inner, other: string() }) }, adminOnly);
    const record = { outer: { inner: { it: "a" }, other: "b" } };
    expect(read(Model, record, as("staff")).value).toStrictEqual({ outer: { inner: { it: "a" } } });
    expect(read(Model, record, as("admin")).value).toStrictEqual({ outer: { other: "b" } });
  });

  test("an empty list means no one", () => {
    expect(seen([], as("admin", "staff"))).toBeUndefined();
  });

  test("a list of denies alone adds to the inherited one", () => {
    const options = { policies: [allow(["staff", "intern"])] };
    const readers = ["staff", "intern", "admin"].map((role) => seen([deny("intern")], as(role), {}, options));
    expect(readers).toEqual(["secret", undefined, undefined]);
  });

  test("a list of denies alone makes no gate", () => {
    const Model = modelOf(
      { box: container({ it: string(open) }, { policies: [deny("intern")] }) },
      adminOnly,
    );
    expect(read(Model, { box: { it: "a" } }, as("staff")).value).toStrictEqual({ box: { it: "a" } });
    expect(read(Model, { box: { it: "a" } }, as("intern")).ok).toBe(false);
  });
});

describe("rule 2: deny beats allow, and allow beats mask", () => {
  const policies = [deny("intern"), allow("admin"), mask("staff", keepLast(2))];

  test.each([
    [["admin", "intern"], undefined],
    [["staff", "intern"], undefined],
    [["admin", "staff"], "secret"],
    [["staff"], "••••et"],
    [[], undefined],
  ])("%j reads %s, in either order", (roles, expected) => {
    expect(seen(policies, as(...roles))).toBe(expected);
    expect(seen(policies.toReversed(), as(...roles))).toBe(expected);
  });

  test("the first mask that applies is used", () => {
    const masks = [mask("admin", redact("a")), mask("flagged", redact("b")), mask("*", redact("c"))];
    expect([seen(masks, as("admin")), seen(masks, as(), { flag: true }), seen(masks, as())]).toEqual([
      "a",
      "b",
      "c",
    ]);
  });

  test("a mask opens nothing for writing, even in every scope", () => {
    const Model = modelOf({ id: string(), it: string({ policies: [mask("*", keepLast(1), "*")] }) });
    expect(create(Model, { it: "a" }).value).toStrictEqual({});
    expect(update(Model, { it: "abc" }, { it: "new" }).value).toStrictEqual({});
  });
});

const STRUCTURES = [
  ["container", (it, options) => container({ it }, options), { it: "a" }],
  ["collection", (it, options) => collection(it, options), ["a"]],
  ["dictionary", (it, options) => dictionary(it, options), { en: "a" }],
  ["poly", (it, options) => poly("kind", { one: container({ it }) }, options), { kind: "one", it: "a" }],
];

describe.each(STRUCTURES)("rules 3 and 4, on a %s", (_, around, box) => {
  const both = (blueprint, who, options) => {
    const Model = modelOf({ id: string(open), box: blueprint }, options);
    return [read(Model, { box }, who).value, create(Model, { box }, who).value];
  };

  test("its denies apply inside", () => {
    const blueprint = around(string(open), { policies: [allow("*"), deny("intern")] });
    expect(both(blueprint, as("intern"))).toStrictEqual([{}, {}]);
    expect(both(blueprint, as("staff"))).toStrictEqual([{ box }, { box }]);
  });

  test("with policies of its own it is a gate", () => {
    expect(both(around(string(open), adminOnly), as("staff"))).toStrictEqual([{}, {}]);
    expect(both(around(string(open), { policies: [] }), as("admin"))).toStrictEqual([{}, {}]);
  });

  test("the model's policies are not a gate", () => {
    expect(both(around(string(open)), as("staff"), adminOnly)).toStrictEqual([{ box }, { box }]);
  });

  test("with nothing open inside it is closed", () => {
    expect(both(around(string(adminOnly), open), as("staff"))).toStrictEqual([{}, {}]);
  });
});

test("rule 3: the model's denies apply to a field with its own list", () => {
  const Model = modelOf({ it: string(open) }, { policies: [deny("intern")] });
  expect(read(Model, { it: "a" }, as("intern")).ok).toBe(false);
  expect(read(Model, { it: "a" }, as("staff")).ok).toBe(true);
});

describe("rule 5: refs", () => {
  const Person = modelOf(
    { name: string({ policies: [allow("*", "read")] }), phone: string({ policies: [allow("self")] }) },
    { roles: [], relations: { self: ownedBy("id") } },
  );
  const author = { id: "u1", name: "Ada", phone: "555" };

  test("the other model's relations decide inside, on the nested record", () => {
    const Post = modelOf({ author: ref(Person) }, { relations: { self: ownedBy("id") } });
    expect(read(Post, { id: "p1", author }).value.author).toStrictEqual({ name: "Ada", phone: "555" });
    expect(read(Post, { id: "u1", author: { ...author, id: "u2" } }).value.author).toStrictEqual({
      name: "Ada",
    });
  });

  test("the ref itself is judged as a field", () => {
    expect(read(modelOf({ id: string(), author: ref(Person, adminOnly) }), { author }).value).toStrictEqual(
      {},
    );
  });

  test("the other model has its own roles and inherits", () => {
    const Inner = modelOf(
      { pay: string({ policies: [allow("staff")] }) },
      { roles: ["staff", "hr"], inherits: { hr: ["staff"] } },
    );
    const Outer = modelOf({ inner: ref(Inner) }, { inherits: { admin: ["staff"] } });
    expect(read(Outer, { inner: { pay: "1" } }, as("hr")).value).toStrictEqual({ inner: { pay: "1" } });
    expect(read(Outer, { inner: { pay: "1" } }, as("admin")).value).toStrictEqual({});
  });

  test("a ref is closed in write scopes, wherever it is", () => {
    const Post = modelOf({ id: string(), author: ref(Person), all: collection(ref(Person)) });
    const sent = { author: { name: "Eve" }, all: [{ name: "Eve" }] };
    for (const collision of [create(Post, sent), update(Post, { author }, sent)]) {
      expect([collision.value, collision.stripped]).toStrictEqual([{}, [["author"], ["all"]]]);
    }
  });

  test("a custom scope counts as its base in a model that lacks it, and only there", () => {
    const scopes = { list: "read" };
    const Brief = modelOf({ id: string(), bio: string({ policies: [deny("*", "list")] }) }, { scopes });
    const Middle = modelOf({ name: string({ policies: [allow("*", "read")] }), brief: ref(Brief) });
    const Post = modelOf({ brief: ref(Brief), middle: ref(Middle) }, { scopes });
    const brief = { id: "1", bio: "long" };
    const { value } = read(Post, { brief, middle: { name: "Ada", brief } }, { scope: "list" });
    expect(value).toStrictEqual({ brief: { id: "1" }, middle: { name: "Ada", brief: { id: "1" } } });
  });
});

describe("rule 6: only", () => {
  const Model = modelOf(
    { it: string(open), ownerId: string() },
    { relations, policies: [allow("*"), only(["owner", "admin"])] },
  );

  test.each([
    ["the relation holds", as(), { ownerId: "u1" }, true],
    ["the role is held", as("admin"), { ownerId: "u2" }, true],
    ["neither does", as("staff"), { ownerId: "u2" }, false],
    ["the relation is unknown", as(), {}, false],
    ["the actor is a stranger", stranger, { ownerId: "u1" }, false],
  ])("where %s", (_, who, record, isOpen) => {
    expect(read(Model, record, who).ok).toBe(isOpen);
    expect(update(Model, record, { it: "b" }, who).ok).toBe(isOpen);
    expect(interact(Model, "delete", { ...who, existing: record }).collide().ok).toBe(isOpen);
  });

  test("it grants nothing", () => {
    expect(read(modelOf({ it: string() }, { policies: [only("admin")] }), { it: "a" }, as("admin")).ok).toBe(
      false,
    );
  });

  test("each of several must hold, in the scopes that it names", () => {
    const Strict = modelOf(
      { it: string() },
      { policies: [allow("*"), only("staff"), only("admin", "write")] },
    );
    expect([as("staff"), as("admin")].map((who) => read(Strict, {}, who).ok)).toEqual([true, false]);
    expect([as("staff"), as("staff", "admin")].map((who) => create(Strict, {}, who).ok)).toEqual([
      false,
      true,
    ]);
  });

  test("it must hold for the record that a create is about to store", () => {
    expect(outcome(create(Model, { ownerId: "u1" }))).toStrictEqual({ ownerId: "u1" });
    expect(problems(create(Model, { ownerId: "u2" }))).toEqual([": forbidden"]);
    expect(problems(create(Model, { it: "a" }))).toEqual([": forbidden"]);
    expect(create(Model, { ownerId: "u2" }, as("admin")).ok).toBe(true);
  });

  test("an update can neither give a record away nor take one", () => {
    expect(problems(update(Model, { ownerId: "u1" }, { ownerId: "u2" }))).toEqual([": forbidden"]);
    expect(problems(update(Model, { ownerId: "u2" }, { ownerId: "u1" }))).toEqual([": forbidden"]);
  });

  test("the record to be stored is in its stored form, with fixed values and without stripped ones", () => {
    const options = { relations, policies: [allow("*"), only("owner")] };
    const Fixed = modelOf(
      { it: string(), by: string({ storedAs: "ownerId", fixed: ({ actor }) => actor.id }) },
      options,
    );
    expect(outcome(create(Fixed, { by: "u2" }))).toStrictEqual({ ownerId: "u1" });
    expect(problems(create(modelOf({ it: string() }, options), { ownerId: "u1" }))).toEqual([": forbidden"]);
  });

  test("an async relation is put to the record to be stored too", async () => {
    const Slow = modelOf(
      { org: container({ id: string(), name: string() }) },
      { relations: { ours: async ({ org }) => org.id === "o1" }, policies: [allow("*"), only("ours")] },
    );
    const updating = interact(Slow, "update", { existing: { org: { id: "o1" } } });
    expect(problems(await updating.collideAsync({ org: { id: "o2" } }))).toEqual([": forbidden"]);
    expect(problems(await updating.collideAsync({ org: { name: "x" } }))).toEqual([]);
  });
});

describe("rule 7: a record with no open field does not exist", () => {
  const Own = modelOf({ it: string() }, { relations, policies: [allow("owner")] });
  const [mine, theirs] = [
    { ownerId: "u1", it: "a" },
    { ownerId: "u2", it: "b" },
  ];

  test("at the top it is forbidden, and in a list it is dropped", () => {
    expect(problems(read(Own, theirs))).toEqual([": forbidden"]);
    expect(outcome(read(Own, [theirs, mine, theirs]))).toStrictEqual([{ it: "a" }]);
    expect(outcome(read(Own, [theirs]))).toStrictEqual([]);
  });

  test("it is left out of any parent, even a nullable one", () => {
    const Parent = modelOf({
      one: ref(Own, { nullable: true }),
      list: collection(ref(Own)),
      named: dictionary(ref(Own)),
      either: poly("kind", { own: ref(Own) }),
    });
    const record = {
      one: theirs,
      list: [theirs, mine],
      named: { theirs, mine },
      either: { kind: "own", ...theirs },
    };
    expect(read(Parent, record).value).toStrictEqual({ list: [{ it: "a" }], named: { mine: { it: "a" } } });
  });

  test("this goes by policy, not by which values are there", () => {
    expect(outcome(read(Own, { ownerId: "u1" }))).toStrictEqual({});
  });

  test("a masked field counts as open, and so does a ref to a hidden record", () => {
    expect(read(modelOf({ it: string({ policies: [mask("*", redact("x"))] }) }), {}).ok).toBe(true);
    expect(outcome(read(modelOf({ one: ref(Own) }), { one: theirs }))).toStrictEqual({});
  });

  test("a write with no open field is forbidden, whatever is sent", () => {
    expect(problems(create(Own, {}))).toEqual([": forbidden"]);
    expect(problems(update(Own, theirs, {}))).toEqual([": forbidden"]);
    expect(problems(update(Own, theirs, "junk"))).toEqual([": forbidden"]);
  });
});

describe("rule 8: delete", () => {
  const deletes = (Model, who, existing) =>
    problems(interact(Model, "delete", { ...who, existing }).collide());

  test("the model's own policies judge it, whatever its fields say", () => {
    expect(deletes(modelOf({ it: string(open) }, adminOnly), as("staff"), {})).toEqual([": forbidden"]);
    expect(deletes(modelOf({ it: string({ policies: [] }) }, adminOnly), as("admin"), {})).toEqual([]);
  });

  test("write does not cover it", () => {
    const Model = modelOf({ it: string() }, { policies: [allow("*", ["read", "write"])] });
    expect(deletes(Model, as("admin"), {})).toEqual([": forbidden"]);
  });

  test("relations are judged on existing, and are unknown without it", () => {
    const Model = modelOf(
      { it: string() },
      { relations, policies: [allow("owner"), deny("flagged", "delete")] },
    );
    expect(deletes(Model, as(), { ownerId: "u1", flag: false })).toEqual([]);
    expect(deletes(Model, as(), { ownerId: "u1" })).toEqual([": forbidden"]);
    expect(deletes(Model, as(), undefined)).toEqual([": forbidden"]);
  });

  test("data earns nothing, and each field's verdict is the record's", () => {
    const Model = modelOf({ it: string({ policies: [] }) }, { relations, policies: [allow("owner")] });
    const deleting = (ownerId) => interact(Model, "delete", { existing: { ownerId } });
    expect(deleting("u2").collide({ ownerId: "u1" }).ok).toBe(false);
    expect([deleting("u1").can("it"), deleting("u2").can("it")]).toEqual([true, false]);
  });
});

describe("scopes", () => {
  const names = ["read", "create", "update", "delete", "write", "*", "list", "export", "import"];
  const Model = modelOf(
    Object.fromEntries(names.map((name) => [`in ${name}`, string({ policies: [allow("*", name)] })])),
    { scopes: { list: "read", export: "read", import: "create" } },
  );

  test.each([
    ["read", ["read", "*"]],
    ["create", ["create", "write", "*"]],
    ["update", ["update", "write", "*"]],
    ["list", ["read", "*", "list"]],
    ["import", ["create", "write", "*", "import"]],
    [
      ["list", "export"],
      ["read", "*", "list", "export"],
    ],
  ])("%j is covered by %j", (scope, covering) => {
    expect(interact(Model, scope).fields()).toEqual(covering.map((name) => `in ${name}`));
  });

  test("a deny in one of several scopes applies", () => {
    const options = { scopes: { list: "read" } };
    expect(seen([allow("*"), deny("*", "list")], { scope: ["read", "list"] }, {}, options)).toBeUndefined();
    expect(seen([allow("*"), deny("*", "list")], { scope: "read" }, {}, options)).toBe("secret");
  });

  test.each([["raed"], ["write"], ["*"], [undefined], [[]], [["read", "create"]]])(
    "an interaction in %j throws",
    (scope) => {
      expect(() => interact(Model, scope)).toThrow(/scope/);
    },
  );
});

test("a stranger never gets the plan of someone who has signed in without roles, nor the other way round", () => {
  for (const actors of [
    [{}, null],
    [null, {}],
  ]) {
    const Members = modelOf({ a: string({ policies: [allow("authenticated")] }) });
    const verdicts = actors.map((actor) => Members.interact({ actor, scope: "read" }).can("a"));
    expect(verdicts).toEqual(actors.map((actor) => actor !== null));
  }
});
