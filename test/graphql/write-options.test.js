import { allow, check, choice, collection, container, model, number, poly, reserve, string } from "fieldgate";
import { toTypeDefs } from "fieldgate/graphql";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  actors,
  ask,
  codesIn,
  fieldsIn,
  guard,
  issuesIn,
  mistakesOf,
  schemaOf,
  servedThing,
} from "./support.js";
import { throughMiddleware } from "./tools.js";

const thingOf = (blueprints) =>
  model({ name: "Thing", roles: ["admin"], policies: [allow("*")], blueprints });

function silenceWarnings() {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
}

describe("transient, requiredWith and stamp", () => {
  const Thing = thingOf({
    email: string(),
    current: string({
      transient: true,
      requiredWith: ["email"],
      validators: [check((text) => text === "open")],
    }),
    terms: container({ version: string() }, { transient: true }),
    editor: string({ stamp: ({ actor }) => actor.id }),
  });
  const stored = { email: "a", editor: "ben", current: "a column", terms: { version: "a column" } };

  test("a transient field is in the inputs alone, and a stamp in the output alone", () => {
    expect(fieldsIn(toTypeDefs({ Thing }), "Thing")).toBe("email: String, editor: String!");
    expect(fieldsIn(toTypeDefs({ Thing }), "UpdateThingInput")).toBe(
      "email: String, current: String, terms: UpdateThingTermsInput",
    );
  });

  test("the resolver gets the stamp in its input, and what is transient in the effects", () => {
    const { run, calls } = servedThing(Thing);
    const update = (input) => run(`mutation { update(input: ${input}) { editor } }`, actors.ada, stored);
    expect(issuesIn(update(`{ email: "b" }`))).toEqual(["current: required"]);
    expect(codesIn(update(`{ email: "b", current: "shut" }`))).toEqual(["BAD_USER_INPUT"]);
    update(`{ email: "b", current: "open" }`);
    update(`{ current: "open" }`);
    expect(calls.map(({ input }) => input)).toEqual([{ email: "b", editor: "ada" }, {}]);
    expect(calls[0].collision.effect("current").value).toBe("open");
  });

  test("a type that shows a transient field is a gap, and never shows a column of that name", async () => {
    const typeDefs =
      "type Thing { email: String, current: String, terms: Terms } type Terms { version: String }";
    expect(mistakesOf(() => servedThing(Thing, { typeDefs })).map((line) => line.split(",")[0])).toEqual([
      "Thing.current: its blueprint is transient",
      "Thing.terms: its blueprint is transient",
    ]);
    silenceWarnings();
    const alone = { Query: { thing: guard(Thing, { scope: "read" }, (row) => row) } };
    const { schema, unguarded } = servedThing(Thing, {
      typeDefs,
      resolvers: alone,
      strict: false,
      open: ["Thing.current"],
    });
    for (const served of [
      schema,
      unguarded,
      guard.schema(throughMiddleware(unguarded), { types: { Thing } }),
    ]) {
      const response = await ask(served, "{ thing { current terms { version } } }", actors.admin, {
        rootValue: stored,
      });
      expect(response).toEqual({ data: { thing: { current: null, terms: null } } });
    }
  });
});

test("an input with parse takes text as well as its own form", () => {
  const Thing = thingOf({
    name: string({ parse: (text) => text.toUpperCase() }),
    size: number({ required: true, parse: (text) => text.replace(",", ".") }),
    tags: collection(string(), { parse: (text) => text.split(",") }),
  });
  expect(fieldsIn(toTypeDefs({ Thing }), "CreateThingInput")).toBe("name: String, size: JSON!, tags: JSON");
  const { run } = servedThing(Thing);
  for (const input of [
    `{ name: "a", size: "1,5", tags: "a,b" }`,
    `{ name: "A", size: 1.5, tags: ["a", "b"] }`,
  ])
    expect(run(`mutation { create(input: ${input}) { name size tags } }`).data.create).toEqual({
      name: "A",
      size: 1.5,
      tags: ["a", "b"],
    });
});

describe("reserve", () => {
  const role = (...policies) =>
    choice(["member", "admin"], { policies: [reserve("admin", "admin"), ...policies] });
  const Thing = thingOf({
    role: role(),
    shut: role(allow("admin")),
    tags: collection(choice(["new", "staff"]), { policies: [reserve("admin", "staff")] }),
    seat: poly("kind", { team: container({ role: role() }) }),
  });
  const handWritten = (
    fields,
    rest = "",
  ) => `type Thing { role: Role } enum Role { MEMBER ADMIN } enum Tag { NEW STAFF }
    input Seat @oneOf { team: Team } input Team { role: Role } input CreateThingInput { ${fields} } ${rest}`;

  test("leaves the value in the enum, and refuses it as FORBIDDEN, to write and to lose", () => {
    const { run } = servedThing(Thing);
    const create = "mutation { create(input: { role: admin, tags: [new, staff] }) { role } }";
    expect(run(create, actors.admin).data.create).toEqual({ role: "admin" });
    expect(codesIn(run(create, actors.ada))).toEqual(["FORBIDDEN"]);
    expect(issuesIn(run(create, actors.ada))).toEqual(["role: forbidden", "tags: forbidden"]);
    const update = (input) =>
      run(`mutation { update(input: ${input}) { tags } }`, actors.ada, { role: "admin", tags: ["staff"] });
    expect(issuesIn(update("{ role: member }"))).toEqual(["role: forbidden"]);
    expect(update("{ role: admin, tags: [staff, new] }").data.update).toEqual({ tags: ["staff", "new"] });
  });

  test("holds in an enum's own spelling, in a @oneOf and in a list of inputs", () => {
    const { run, calls } = servedThing(Thing, { typeDefs: handWritten("role: Role, seat: Seat") });
    const response = run(
      "mutation { createMany(input: [{ role: MEMBER }, { role: ADMIN }, { seat: { team: { role: ADMIN } } }]) { role } }",
      actors.ada,
    );
    expect(issuesIn(response)).toEqual(["1.role: forbidden", "2.seat.role: forbidden"]);
    expect(calls).toEqual([]);
  });

  test.each([
    ["role: Role = ADMIN", ["input.role"]],
    ["tags: [Tag!] = [NEW, STAFF]", ["input.tags"]],
    ["seat: Seat = { team: { role: ADMIN } }", ["input.seat"]],
    ["role: Role = MEMBER, tags: [Tag!] = [NEW]", []],
    ["shut: Role = ADMIN", []],
  ])("a default that refuses those who send nothing is a gap: %s", (fields, names) => {
    const typeDefs = handWritten(fields);
    const gaps = mistakesOf(() => servedThing(Thing, { typeDefs })).filter((line) =>
      line.startsWith("Mutation.create:"),
    );
    expect(gaps.map((line) => /default of its input "(.*?)" holds a reserved/.exec(line)[1])).toEqual(names);
    silenceWarnings();
    const response = servedThing(Thing, { typeDefs, strict: false }).run(
      "mutation { create(input: {}) { role } }",
      actors.ada,
    );
    expect(codesIn(response)).toEqual(names.map(() => "FORBIDDEN"));
  });

  test("so is the default of the whole argument, under a rule too", () => {
    const typeDefs = handWritten(
      "role: Role",
      "type Query { a: ID } type Mutation { add(input: CreateThingInput = { role: ADMIN }): Thing }",
    );
    const options = {
      types: { Thing },
      fields: { "Mutation.add": guard(Thing, { scope: "create" }) },
      strict: true,
    };
    expect(mistakesOf(() => schemaOf(typeDefs, {}, options))).toEqual([
      expect.stringContaining('"input" holds a reserved value'),
    ]);
  });
});

describe("keyAs", () => {
  const variantsOf = (names) =>
    Object.fromEntries(names.map((name) => [name, container({ note: string() })]));

  test.each([
    ["number", [1, 2, -1], "Int", ["ThingBox1", "ThingBox2", "ThingBoxMinus1"]],
    ["number", [1.5, 15], "Float", ["ThingBox1Point5", "ThingBox15"]],
    ["boolean", [true, false], "Boolean", ["ThingBoxTrue", "ThingBoxFalse"]],
  ])("%s with %j has a key of type %s, in and out", (keyAs, tags, type, members) => {
    const Thing = thingOf({ box: poly("v", variantsOf(tags), { keyAs }) });
    expect(fieldsIn(toTypeDefs({ Thing }), "CreateThingBoxInput")).toBe(`v: ${type}!, note: String`);
    const { run, calls } = servedThing(Thing);
    for (const [at, v] of tags.entries()) {
      const { data } = run(
        `mutation { create(input: { box: { v: ${v}, note: "a" } }) { box { ... on ${members[at]} { v note } } } }`,
      );
      expect([data.create.box, calls.at(-1).input.box]).toEqual([
        { v, note: "a" },
        { v, note: "a" },
      ]);
    }
  });

  test("a number is v2 in the name of a member and of a @oneOf field, and an enum may stand for it", () => {
    const Thing = thingOf({ box: poly("v", variantsOf([1, 2]), { keyAs: "number" }) });
    const typeDefs = `type Thing { box: Box } union Box = BoxV1 | V2 enum Version { OLD NEW }
      type BoxV1 { v: Version, note: String } type V2 { v: Version, note: String }
      input CreateThingInput { box: BoxInput } input BoxInput @oneOf { v1: Note, v2: Note } input Note { note: String }`;
    const { run, calls } = servedThing(Thing, { typeDefs, resolvers: { Version: { OLD: 1, NEW: 2 } } });
    const { data } = run(
      `mutation { create(input: { box: { v2: { note: "a" } } }) { box { ... on V2 { v } } } }`,
    );
    expect([data.create.box, calls[0].input.box]).toEqual([{ v: "NEW" }, { v: 2, note: "a" }]);
  });

  test("a boolean that is stored as 0 or 1 goes out as a boolean", () => {
    const Thing = thingOf({ box: poly("ok", variantsOf([true, false]), { keyAs: "boolean" }) });
    const { run } = servedThing(Thing, {
      typeDefs: "type Thing { box: Box } type Box { ok: Boolean!, note: String }",
    });
    expect(
      [0, 1].map((ok) => run("{ thing { box { ok } } }", null, { box: { ok } }).data.thing.box.ok),
    ).toEqual([false, true]);
  });
});
