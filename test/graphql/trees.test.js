import {
  allow,
  boolean,
  choice,
  collection,
  container,
  deny,
  dictionary,
  keepLast,
  mask,
  model,
  number,
  poly,
  recursive,
  ref,
  string,
} from "fieldgate";
import { graphqlGuard, toTypeDefs } from "fieldgate/graphql";
import { buildSchema, getNamedType, isLeafType, isUnionType, validateSchema } from "graphql";
import { describe, expect, test } from "vitest";
import {
  actors,
  ask,
  ben,
  codesIn,
  fieldsIn,
  guard,
  issuesIn,
  mistakesOf,
  noor,
  schemaOf,
  sent,
  servedThing,
  User,
} from "./support.js";
import { throughMiddleware } from "./tools.js";

const thingOf = (blueprints) =>
  model({ name: "Thing", roles: ["admin", "support"], policies: [allow("*")], blueprints });
const forAdmins = { policies: [allow("admin")] };
const level = {
  id: string({ required: true }),
  mood: choice(["glad", "sad"]),
  ip: string(forAdmins),
  phone: string({ policies: [allow("admin"), mask("support", keepLast(2))] }),
};
const node = (id, rest) => ({ id, mood: "glad", ip: `ip of ${id}`, phone: "5550199", ...rest });
const chain = (depth, below) => node(`n${depth}`, depth > 1 ? below(chain(depth - 1, below)) : {});
const inList = (child) => ({ kids: [child] });
const typesIn = (typeDefs) => [...typeDefs.matchAll(/^\w+ (\w+)/gm)].map(([, name]) => name);

/** Asks for all that a type has, `depth` objects deep. */
function selectionOf(type, depth) {
  const named = getNamedType(type);
  if (isLeafType(named)) return "";
  if (isUnionType(named))
    return `{ ${named
      .getTypes()
      .map((member) => `... on ${member.name} ${selectionOf(member, depth)}`)
      .join(" ")} }`;
  const fields = Object.values(named.getFields()).filter(
    (field) => depth > 1 || isLeafType(getNamedType(field.type)),
  );
  return `{ __typename ${fields.map((field) => `${field.name} ${selectionOf(field.type, depth - 1)}`).join(" ")} }`;
}

const withoutNulls = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, part) => (part === null || key === "__typename" ? undefined : part)),
  );

describe.each([
  ["a list of itself", (self) => container({ ...level, kids: collection(self) }), chain(4, inList)],
  [
    "a keyed list",
    (self) => container({ ...level, kids: collection(self, { key: "id" }) }),
    chain(4, inList),
  ],
  [
    "a gate on the way",
    (self) => container({ ...level, kids: collection(self, forAdmins) }),
    chain(4, inList),
  ],
  [
    "a deny on one of two ways",
    (self) =>
      container({
        ...level,
        left: self,
        right: container({ next: self }, { required: true, policies: [deny("support")] }),
      }),
    chain(3, (child) => ({ left: { right: {}, ...child }, right: { next: { right: {}, ...child } } })),
  ],
  ["a list at the top", (self) => collection(container({ ...level, kids: self })), [chain(4, inList)]],
  [
    "a dictionary",
    (self) => container({ ...level, byName: dictionary(self) }),
    chain(4, (child) => ({ byName: { a: child } })),
  ],
  [
    "a poly at the top",
    (self) =>
      poly("op", {
        all: container({ of: collection(self) }),
        any: container({ of: collection(self) }),
        is: container(level),
      }),
    { op: "all", of: [{ op: "any", of: [node("a", { op: "is" })] }, node("b", { op: "is" })] },
  ],
  [
    "a poly behind a gate",
    (self) =>
      poly("op", {
        not: container({ of: self }),
        all: container({ each: collection(self, forAdmins) }),
        is: container(level),
      }),
    { op: "not", of: { op: "all", each: [{ op: "not", of: node("a", { op: "is" }) }] } },
  ],
  [
    "itself as a variant",
    (self) =>
      container({ ...level, next: poly("kind", { more: self, end: container({ done: boolean() }) }) }),
    node("a", {
      next: node("b", { kind: "more", next: node("c", { kind: "more", next: { kind: "end", done: true } }) }),
    }),
  ],
  [
    "itself as two variants",
    (self) => container({ ...level, next: poly("kind", { up: self, down: self }) }),
    node("a", { next: node("b", { kind: "down", next: node("c", { kind: "up" }) }) }),
  ],
  [
    "a tree inside a tree",
    (self) =>
      container({
        ...level,
        kids: collection(self),
        notes: recursive((note) => container({ ...level, sub: note, about: self })),
      }),
    node("a", { kids: [node("b", { notes: node("c", { sub: node("d", { about: node("e") }) }) })] }),
  ],
])("a tree with %s", (_, build, tree) => {
  const Thing = thingOf({ tree: recursive(build) });
  const { unguarded, schema, run, calls } = servedThing(Thing);
  const query = `{ thing ${selectionOf(schema.getType("Thing"), 7)} }`;

  test("has valid SDL", () => {
    expect(validateSchema(buildSchema(`${toTypeDefs({ Thing })} type Query { thing: Thing }`))).toEqual([]);
  });

  test.each(["ada", "support", "admin"])("gives %s what a collide gives", async (name) => {
    const expected = Thing.interact({ actor: actors[name], scope: "read" }).collide({ tree }).unwrap();
    const wrapped = guard.schema(throughMiddleware(unguarded), { types: { Thing }, open: ["Mutation"] });
    for (const served of [schema, wrapped]) {
      const response = await ask(served, query, actors[name], { rootValue: { tree } });
      expect(withoutNulls(response)).toEqual({ data: { thing: expected } });
    }
  });

  test.each(["ada", "admin"])("takes from %s what a collide takes", (name) => {
    run("mutation ($input: CreateThingInput!) { create(input: $input) { __typename } }", actors[name], null, {
      input: { tree },
    });
    const expected = Thing.interact({ actor: actors[name], scope: "create" }).collide({ tree }).unwrap();
    expect(calls.at(-1).input).toEqual(expected);
  });
});

describe("toTypeDefs", () => {
  test("writes one type for the levels that print alike", () => {
    const typeDefs = toTypeDefs([
      thingOf({ tree: recursive((self) => container({ ...level, kids: collection(self, { key: "id" }) })) }),
    ]);
    expect(typesIn(typeDefs)).toEqual([
      "Thing",
      "ThingTree",
      "ThingTreeMood",
      "CreateThingInput",
      "CreateThingTreeInput",
      "UpdateThingInput",
      "UpdateThingTreeInput",
    ]);
    expect(fieldsIn(typeDefs, "ThingTree")).toBe(
      "id: ID!, mood: ThingTreeMood, ip: String, phone: String, kids: [ThingTree!]",
    );
  });

  test("keeps apart the levels that differ, however far down", () => {
    const meta = container({ ip: string({ required: true, ...forAdmins }), seen: boolean() });
    const typeDefs = toTypeDefs([
      thingOf({ tree: recursive((self) => container({ meta, kids: collection(self, forAdmins) })) }),
    ]);
    expect(fieldsIn(typeDefs, "ThingTree")).toBe("meta: ThingTreeMeta, kids: [ThingTreeKids!]");
    expect(fieldsIn(typeDefs, "ThingTreeKids")).toBe("meta: ThingTreeKidsMeta, kids: [ThingTreeKids!]");
    expect(fieldsIn(typeDefs, "ThingTreeMeta")).toBe("ip: String, seen: Boolean");
    expect(fieldsIn(typeDefs, "ThingTreeKidsMeta")).toBe("ip: String!, seen: Boolean");
  });

  test("demands the first level alone", () => {
    const typeDefs = toTypeDefs([
      thingOf({ tree: recursive((self) => container({ n: number(), next: self }, { required: true })) }),
    ]);
    expect(fieldsIn(typeDefs, "CreateThingInput")).toBe("tree: CreateThingTreeInput!");
    expect(fieldsIn(typeDefs, "CreateThingTreeInput")).toBe("n: Float, next: CreateThingTreeInput");
  });
});

describe("one hand-written type for all levels", () => {
  const comment = (self) =>
    container({
      id: string(forAdmins),
      text: string(),
      by: ref(User),
      replies: collection(self, { key: "id" }),
    });
  const Thing = thingOf({ top: recursive(comment) });
  const typeDefs = `type Thing { top: Comment } type User { name: String, email: String }
    type Comment { id: ID, text: String, by: User, replies: [Comment!] }`;
  const options = { typeDefs, types: { Thing, User } };
  const top = { id: "a", by: ben, replies: [{ id: "b", by: noor, replies: [{ id: "c", by: ben }] }] };

  test("judges each level by its own access: a key is read with its item", () => {
    const { data } = servedThing(Thing, options).run(
      "{ thing { top { id replies { id replies { id } } } } }",
      actors.ada,
      { top },
    );
    expect(data.thing.top).toEqual({ id: null, replies: [{ id: "b", replies: [{ id: "c" }] }] });
  });

  test("has a ref judged by its own model at any depth", () => {
    const { data } = servedThing(Thing, options).run(
      "{ thing { top { replies { by { name } replies { by { name email } } } } } }",
      actors.ada,
      { top },
    );
    expect(data.thing.top.replies).toEqual([{ by: null, replies: [{ by: { name: "Ben", email: null } }] }]);
  });

  test("is refused a non-null field that one level can close", () => {
    const start = () => servedThing(Thing, { ...options, typeDefs: typeDefs.replace("id: ID", "id: ID!") });
    expect(mistakesOf(start)).toEqual([expect.stringMatching(/^Comment\.id: it is non-null/)]);
  });

  test("may be the record's own type too, which a container outside a tree may not", () => {
    const own = "type Thing { id: ID, text: String, replies: [Thing!] }";
    const fields = { id: string(), text: string() };
    const { run } = servedThing(thingOf({ ...fields, replies: collection(recursive(comment)) }), {
      typeDefs: own,
    });
    expect(run("{ thing { id replies { id replies { id } } } }", actors.ada, top).data.thing).toEqual({
      id: "a",
      replies: [{ id: null, replies: [{ id: "c" }] }],
    });
    const Flat = thingOf({ ...fields, replies: collection(container(fields)) });
    expect(mistakesOf(() => servedThing(Flat, { typeDefs: own })).join()).toContain("has a model of its own");
  });
});

describe("a plain tree", () => {
  const Thing = thingOf({ tree: recursive((self) => container({ id: string(), left: self, right: self })) });
  const deep = (depth) => Array.from({ length: depth }).reduce((left) => ({ left }), { id: "end" });
  const using = graphqlGuard({ actor: () => null, limits: { depth: 5 } });

  test("that is too deep is a limit error, in and out", () => {
    const { run, calls } = servedThing(Thing, { using });
    const create = (depth) =>
      run("mutation ($input: CreateThingInput!) { create(input: $input) { __typename } }", null, null, {
        input: { tree: deep(depth) },
      });
    expect([3, 4, 500].map((depth) => codesIn(create(depth)))).toEqual([
      [],
      ["BAD_USER_INPUT"],
      ["BAD_USER_INPUT"],
    ]);
    expect(issuesIn(create(4))).toEqual([": limit"]);
    expect(calls).toHaveLength(1);

    const circle = { id: "a" };
    circle.left = circle;
    const read = (depth) =>
      run(`{ thing { tree ${"{ left ".repeat(depth)} { id } ${"}".repeat(depth)} } }`, null, {
        tree: circle,
      });
    expect([3, 4].map((depth) => issuesIn(read(depth)))).toEqual([undefined, [": limit"]]);
  });

  test("has an input field with no blueprint reported once, at the first level that pass does not name", () => {
    const gapsWith = (pass) =>
      mistakesOf(() =>
        schemaOf(
          `input Level { id: ID, hint: String, left: Level, right: Level } input In { tree: Level }
           type Query { a: ID } type Mutation { add(input: In): ID }`,
          { Mutation: { add: guard(Thing, { scope: "create", pass }, () => "a") } },
          { types: {}, strict: true },
        ),
      ).map((line) => /"(.*?)"/.exec(line)[1]);
    expect(gapsWith([])).toEqual(["input.tree.hint"]);
    expect(gapsWith(["input.tree.hint"])).toEqual(["input.tree.left.hint"]);
  });

  test("may be a JSON scalar, or text that a resolver makes", () => {
    const typeDefs = (type) => `scalar JSON type Thing { tree: ${type} }`;
    const stored = { tree: { left: { id: "b", stray: 1 } } };
    const wrapped = { Thing: { tree: guard(Thing, { scope: "read" }, ({ tree }) => tree) } };
    const asJson = servedThing(Thing, { typeDefs: typeDefs("JSON"), resolvers: wrapped });
    expect(asJson.run("{ thing { tree } }", null, stored).data.thing).toEqual({
      tree: { left: { id: "b" } },
    });
    const asText = servedThing(Thing, {
      typeDefs: typeDefs("String"),
      resolvers: { Thing: { tree: () => "two levels" } },
    });
    expect(asText.run("{ thing { tree } }", null, stored).data.thing).toEqual({ tree: "two levels" });
  });
});

test("a wrapper alone collides every level of its input and its result", () => {
  const Thing = thingOf({ tree: recursive((self) => container({ ...level, kids: collection(self) })) });
  const { unguarded, calls } = servedThing(Thing);
  const stored = { tree: chain(2, inList) };
  const update = `mutation { update(input: { tree: { id: "x", kids: [{ id: "y" }] } }) { tree { id } } }`;
  expect(issuesIn(ask(unguarded, update, actors.ada, { rootValue: stored }))).toEqual([
    "tree.kids: forbidden",
  ]);
  const rename = `mutation { update(input: { tree: { id: "x" } }) { tree { kids { ip phone } } } }`;
  expect(ask(unguarded, rename, actors.support, { rootValue: stored }).data.update.tree).toEqual({
    kids: [{ ip: null, phone: "•••••99" }],
  });
  expect(sent(calls.at(-1).input)).toEqual({ tree: { ...stored.tree, id: "x" } });
});

test("a @oneOf input fills a poly at every level", () => {
  const Thing = thingOf({
    rule: recursive((self) => poly("op", { not: container({ of: self }), is: container({ id: string() }) })),
  });
  const typeDefs = `scalar JSON type Thing { rule: JSON } input CreateThingInput { rule: Rule }
    input Rule @oneOf { not: Not, is: Is } input Not { of: Rule } input Is { id: ID }`;
  const { data } = servedThing(Thing, { typeDefs }).run(
    `mutation { create(input: { rule: { not: { of: { not: { of: { is: { id: "a" } } } } } } }) { rule } }`,
  );
  expect(data.create.rule).toEqual({ op: "not", of: { op: "not", of: { op: "is", id: "a" } } });
});
