import { makeExecutableSchema } from "@graphql-tools/schema";
import { allow, collection, json, model, ref, string } from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";
import { GraphQLScalarType } from "graphql";
import { describe, expect, test, vi } from "vitest";
import {
  actors,
  ada,
  ask,
  ben,
  guard,
  guardedSchema,
  hear,
  mistakesOf,
  noor,
  plainSchema,
  post,
  Post,
  schemaOf,
  streamOf,
  User,
} from "./support.js";
import { throughMiddleware } from "./tools.js";

const read = { scope: "read" };
const BUILDS = [
  ["alone", plainSchema],
  ["under a guarded schema", guardedSchema],
];
const shown = ({ id, name }) => ({ id, name, address: { city: "Lyon" } });

class Price {
  #cents = 250;
  get cents() {
    return this.#cents;
  }
  format() {
    return `$${this.#cents / 100}`;
  }
}
const refuse = () => {
  throw new TypeError("refused");
};
const shouted = (record) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key.toUpperCase(), value]));
const encoded = (value) => btoa(JSON.stringify(value));

describe.each(BUILDS)("a wrapper %s, under a scalar of the schema's own", (_, build) => {
  async function resultOf(serialize, result, options) {
    const schema = build("scalar Own type Query { it: Own }", {
      Own: new GraphQLScalarType({ name: "Own", serialize }),
      Query: { it: guard(User, { ...read, ...options }, () => result) },
    });
    const { data, errors } = await ask(schema, "{ it }", { id: "sam" });
    return errors ? errors[0].message : data.it;
  }

  test.each([
    ["takes only lists", (value) => (Array.isArray(value) ? value : refuse()), [ada, noor], [shown(ada)]],
    ["renames keys", shouted, ada, shouted(shown(ada))],
    ["encodes", encoded, [noor, ada], encoded([shown(ada)])],
  ])("collides the records of one that %s", async (_what, serialize, result, expected) => {
    expect(await resultOf(serialize, result)).toEqual(expected);
  });

  test.each([
    [
      "checks the class",
      (value) => (value instanceof Price ? { cents: value.cents } : refuse()),
      new Price(),
      { cents: 250 },
    ],
    ["calls a method for text", (value) => value.format(), new Price(), "$2.5"],
    ["picks from a list", (points) => points.map(({ x }) => x), [{ x: 1 }, { x: 2 }], [1, 2]],
  ])("leaves the value to one that %s", async (_what, serialize, result, expected) => {
    expect(await resultOf(serialize, result)).toEqual(expected);
  });

  test("sends no whole object that a method gives, unless response is false", async () => {
    const [serialize, row] = [(value) => value.toObject(), { listed: true, toObject: () => ada }];
    expect(await resultOf(serialize, row)).toContain("set response: false");
    expect(await resultOf(serialize, row, { response: false })).toEqual(ada);
  });

  test("takes no record that can be iterated for a list", async () => {
    class Row {
      [Symbol.iterator]() {
        return Object.entries(this).values();
      }
    }
    const row = Object.assign(new Row(), ada);
    expect(await resultOf((value) => value, [row])).toContain("must be an object");
  });

  test("counts the records of a list towards the limit", () => {
    const limited = graphqlGuard({ actor: () => null, limits: { items: 1 } });
    const schema = build("scalar JSON type Query { it: JSON }", {
      Query: { it: limited(User, read, () => [ada, ben]) },
    });
    expect(ask(schema, "{ it }").errors[0].extensions.issues).toMatchObject([{ code: "limit" }]);
  });
});

describe.each(BUILDS)("a wrapper %s", (_, build) => {
  const scalars = {
    Text: new GraphQLScalarType({ name: "Text", serialize: (value) => JSON.stringify(value) }),
    Point: new GraphQLScalarType({ name: "Point", serialize: ({ x, y }) => [x, y] }),
    Money: new GraphQLScalarType({ name: "Money", serialize: ({ cents }) => `$${cents / 100}` }),
  };
  async function resultOf(type, result, options) {
    const schema = build(`scalar JSON scalar Text scalar Money scalar Point type Query { it: ${type} }`, {
      ...scalars,
      Query: { it: guard(User, { ...read, ...options }, () => result) },
    });
    const { data, errors } = await ask(schema, "{ it }", { id: "sam" });
    return errors ? errors[0].message : data.it;
  }

  test.each([
    ["a record", "JSON", ada, shown(ada)],
    ["a hidden record", "JSON", noor, null],
    ["a list", "JSON", [ada, noor, null], [shown(ada)]],
    ["lists in a list", "JSON", [[ada], [noor]], [[shown(ada)], []]],
    ["a set of promises", "JSON", new Set([Promise.resolve(ada)]), [shown(ada)]],
    ["an instance with toJSON", "JSON", { ...ada, toJSON: () => ada }, shown(ada)],
    ["a list of the scalar", "[JSON]", Promise.resolve([ada, null, noor]), [shown(ada)]],
    ["records among other values", "JSON", [1, null, ada], [1, null, shown(ada)]],
    ["JSON as text", "Text", [ada], JSON.stringify([shown(ada)])],
  ])("collides %s under a JSON scalar", async (_what, type, result, expected) => {
    expect(await resultOf(type, result)).toEqual(expected);
  });

  test.each([
    ["JSON", new Date(0), "1970-01-01T00:00:00.000Z"],
    ["JSON", new URL("https://a.example/"), "https://a.example/"],
    ["[JSON]", [1, null, "a"], [1, null, "a"]],
    ["Money", { cents: 250 }, "$2.5"],
    ["[Money]", [null], [null]],
    ["Point", { x: 1, y: 2 }, [1, 2]],
  ])("lets what is no record pass: %s, %#", async (type, result, expected) => {
    expect(await resultOf(type, result)).toEqual(expected);
  });

  test("reads JSON with its response, or not at all under false", async () => {
    expect(await resultOf("JSON", post, { response: Post })).toEqual({
      id: "p1",
      title: "Hello",
      authorId: "ben",
      author: shown(ben),
    });
    expect(await resultOf("JSON", { total: 2 }, { response: false })).toEqual({ total: 2 });
  });

  test("collides JSON inside a wrapper that lets its result out", () => {
    const it = guard(
      User,
      { ...read, response: false },
      guard(User, read, () => ada),
    );
    expect(ask(build("scalar JSON type Query { it: JSON }", { Query: { it } }), "{ it }").data.it).toEqual(
      shown(ada),
    );
  });

  test("sends neither an error nor a map as JSON", async () => {
    expect(await resultOf("JSON", [Object.assign(new Error("failed"), { row: ada })])).toBe("failed");
    expect(await resultOf("JSON", new Map([["ada", ada]]))).toMatch(/must be an object/);
  });

  test("collides each JSON event, and skips a hidden one", async () => {
    const event = guard(User, read, {
      subscribe: () => streamOf(noor, [noor], [noor, null], ben),
      resolve: (user) => user,
    });
    const schema = build("scalar JSON type Query { a: ID } type Subscription { event: JSON }", {
      Subscription: { event },
    });
    expect(await hear(schema, "subscription { event }")).toEqual([{ data: { event: shown(ben) } }]);
  });

  test.each([
    ["existing", { existing: () => new Error("no such row") }, actors.admin],
    ["an async existing", { existing: async () => new Error("no such row") }, actors.admin],
    ["actor", {}, new Error("no such row")],
  ])("throws an Error that %s gives", async (_what, options, actor) => {
    const resolver = vi.fn();
    const schema = build("type Query { a: ID } type Mutation { it: ID }", {
      Mutation: { it: guard(Post, { scope: "delete", ...options }, resolver) },
    });
    expect((await ask(schema, "mutation { it }", actor)).errors[0].message).toBe("no such row");
    expect(resolver).not.toHaveBeenCalled();
  });

  test("takes no Error for the record of a ref", async () => {
    const failed = () => ({ ...post, author: Object.assign(new Error("no such row"), { listed: true }) });
    const schema = build("scalar JSON type Query { post: Post, json: JSON }", {
      Query: { post: guard(Post, read, failed), json: guard(Post, read, failed) },
    });
    const { errors } = await ask(schema, "{ post { author { name } } json }", actors.ada);
    expect(errors.map(({ message }) => message)).toEqual(["no such row", "no such row"]);
  });

  test.each([
    ["[Node]!", [null, null, { id: "ben" }]],
    ["[Node!]", [{ id: "ben" }]],
  ])("answers nodes(ids:) by position where it can: %s", async (type, nodes) => {
    const found = async () => [undefined, Promise.resolve(noor), ben];
    const schema = build(`type Query { nodes(ids: [ID!]!): ${type} }`, {
      Query: { nodes: guard(User, read, found) },
    });
    expect((await ask(schema, `{ nodes(ids: ["gone", "noor", "ben"]) { id } }`)).data).toEqual({ nodes });
  });
});

describe("a wrapper on a field that has a blueprint", () => {
  const Team = model({
    name: "Team",
    policies: [allow("*")],
    blueprints: { theme: json(), boss: ref(User) },
  });
  const resultOf = (field, resolver) => {
    const resolvers = { Query: { team: () => ({ theme: { dark: true } }) }, Team: { [field]: resolver } };
    const schema = schemaOf(
      "scalar JSON type Team { theme: JSON, boss: JSON } type Query { team: Team }",
      resolvers,
      { types: { Team } },
    );
    return ask(schema, `{ team { ${field} } }`).data.team[field];
  };

  test("collides the records that it returns for a json", () => {
    expect(
      resultOf(
        "theme",
        guard(User, read, () => [ada, noor]),
      ),
    ).toEqual([shown(ada)]);
  });

  test("leaves a stored json, and a ref, to the blueprint", () => {
    expect(
      resultOf(
        "theme",
        guard(Team, read, (team) => team.theme),
      ),
    ).toEqual({ dark: true });
    expect(
      resultOf(
        "boss",
        guard(Team, read, () => ada),
      ),
    ).toEqual(shown(ada));
  });
});

describe.each([
  ["alone", (typeDefs, resolvers) => makeExecutableSchema({ typeDefs, resolvers })],
  ["under a guarded schema", schemaOf],
])("a wrapper %s, on its own model's json", (_, build) => {
  const Team = model({ name: "Team", policies: [allow("*")], blueprints: { name: string(), theme: json() } });
  const team = {
    get theme() {
      return { dark: true };
    },
  };
  const themeFrom = (resolver) => {
    const resolvers = { Query: { team: () => team }, Team: { theme: guard(Team, read, resolver) } };
    const schema = build("scalar JSON type Team { theme: JSON } type Query { team: Team }", resolvers, {
      types: { Team },
    });
    return ask(schema, "{ team { theme } }").data.team.theme;
  };

  test("gives the stored value, also from a getter, and collides any other", () => {
    expect(themeFrom((parent) => parent.theme)).toEqual({ dark: true });
    expect(themeFrom(() => ada)).toEqual({ name: "Ada" });
  });
});

test("JSON is collided once, however many wrappers of its model it passes", async () => {
  const Note = model({
    name: "Note",
    policies: [allow("*")],
    blueprints: { title: string({ storedAs: "t", get: (text) => `${text}!` }) },
  });
  const note = () => ({ t: "Hello" });
  const plain = plainSchema("scalar JSON type Query { it: JSON } type Subscription { it: JSON }", {
    Query: { it: guard(Note, read, guard(Note, read, note)) },
    Subscription: { it: guard(Note, read, { subscribe: () => streamOf(1), resolve: note }) },
  });
  const schema = guard.schema(throughMiddleware(plain), { types: { User, Post } });
  const answer = { data: { it: { title: "Hello!" } } };
  expect(await ask(schema, "{ it }")).toEqual(answer);
  expect(await hear(schema, "subscription { it }")).toEqual([answer]);
});

describe("positional", () => {
  const Team = model({
    name: "Team",
    policies: [allow("*")],
    blueprints: { id: string(), members: collection(ref(User)) },
  });
  const some = () => [noor, null, ben];
  const build = (positional) =>
    guardedSchema(
      `scalar JSON type Team { members: [User] } type Subscription { users: [User] }
       type Query { users: [User], grid: [[User]], json: JSON, team: Team, strict: [User!], one: User }`,
      {
        Query: {
          users: some,
          grid: () => [some()],
          json: guard(User, read, some),
          team: () => ({ members: some() }),
        },
        Subscription: { users: { subscribe: () => streamOf([noor], some()), resolve: (users) => users } },
      },
      { types: { User, Post, Team }, positional },
    );
  const kept = [null, null, { id: "ben" }];

  test("keeps null in the place of a hidden record, as of a missing one", () => {
    const schema = build(["Query.users", "Query.grid", "Query.json", "Team.members"]);
    expect(ask(schema, "{ users { id } grid { id } json team { members { id } } }")).toEqual({
      data: { users: kept, grid: [kept], json: [null, null, shown(ben)], team: { members: kept } },
    });
  });

  test("still skips an event of none but hidden records", async () => {
    expect(await hear(build(["Subscription.users"]), "subscription { users { id } }")).toEqual([
      { data: { users: kept } },
    ]);
  });

  test.each([
    [["Query.strict"], "its items cannot be null"],
    [["Query.one"], "is no list"],
    [["Query.usres"], 'Use "users"'],
    ["Query.users", "positional is not valid"],
  ])("refuses %s", (positional, message) => {
    expect(mistakesOf(() => build(positional))).toEqual([expect.stringContaining(message)]);
  });
});

describe("a union's other member, under a wrapper that stands alone", () => {
  const resultOf = (fields, result, __resolveType, selection = "message") =>
    ask(
      plainSchema(`type Taken { ${fields} } union Result = User | Taken type Query { it: [Result] }`, {
        Result: { __resolveType },
        Query: { it: guard(User, read, () => [{ ...ben, __typename: "User" }, result]) },
      }),
      `{ it { ... on User { name } ... on Taken { ${selection} } } }`,
      actors.ada,
    );
  const byFields = async (value) => ("message" in value ? "Taken" : "User");

  test.each([
    ["by __typename", "message: String!", { __typename: "Taken", message: "taken" }],
    ["with nullable fields", "message: String", { __typename: "Taken", message: "taken" }],
    [
      "with a field of the model's",
      "name: String!, message: String",
      { __typename: "Taken", listed: true, name: "Ben", message: "taken" },
    ],
    ["by a resolveType that looks at its fields", "message: String", { message: "taken" }, byFields],
  ])("is refused in plain words: %s", async (_, ...given) => {
    const { errors } = await resultOf(...given);
    expect(errors[0].message).toMatch(/it returned a Taken.*Use guard.schema/);
  });

  test("still gives the fields that the model has", () => {
    const { data } = resultOf(
      "name: String!, message: String!",
      { ...ada, __typename: "Taken" },
      undefined,
      "name",
    );
    expect(data.it).toEqual([{ name: "Ben" }, { name: "Ada" }]);
  });

  test("gives its __typename and what its own resolvers make, and fails only a field that was emptied", () => {
    const Open = model({ name: "User", policies: [allow("*")], blueprints: { name: string() } });
    const schema = plainSchema(
      "type Taken { hint: String, message: String } union Result = User | Taken type Query { it: Result }",
      {
        Taken: { hint: () => "Try another" },
        Query: { it: guard(Open, read, () => ({ __typename: "Taken", message: "taken" })) },
      },
    );
    const { data, errors } = ask(
      throughMiddleware(schema),
      "{ it { __typename ... on Taken { hint message } } }",
    );
    expect(data.it).toEqual({ __typename: "Taken", hint: "Try another", message: null });
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining("it returned a Taken")]);
  });

  test("is kept by a guarded schema", () => {
    const it = guard(User, read, () => ({ __typename: "Taken", message: "taken" }));
    const typeDefs = "type Taken { message: String! } union Result = User | Taken type Query { it: Result }";
    const schema = guardedSchema(typeDefs, { Query: { it } }, { open: ["Taken"] });
    expect(ask(schema, "{ it { ... on Taken { message } } }")).toEqual({
      data: { it: { message: "taken" } },
    });
  });
});

test("a wrapper that is a method of rootValue says what is wrong, and does not run", () => {
  const resolver = vi.fn(() => ben);
  const rootValue = { me: graphqlGuard({ actor: () => null })(User, read, resolver) };
  const typeDefs = "type User { name: String } type Query { me: User }";
  for (const schema of [makeExecutableSchema({ typeDefs }), schemaOf(typeDefs, {}, { types: { User } })])
    expect(ask(schema, "{ me { name } }", null, { rootValue }).errors[0].message).toMatch(
      /rootValue.*a rule in fields/,
    );
  expect(resolver).not.toHaveBeenCalled();
});

test("a wrapper that stands alone keeps __typename for isTypeOf", () => {
  const schema = plainSchema("type Query { me: User }", {
    User: { __isTypeOf: ({ __typename }) => __typename === "User" },
    Query: { me: guard(User, read, () => ({ ...ben, __typename: "User" })) },
  });
  expect(ask(schema, "{ me { name } }")).toEqual({ data: { me: { name: "Ben" } } });
});
