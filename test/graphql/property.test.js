import { makeExecutableSchema } from "@graphql-tools/schema";
import fc from "fast-check";
import { toTypeDefs } from "fieldgate/graphql";
import { buildSchema, getNamedType, isLeafType, isUnionType } from "graphql";
import { expect, test } from "vitest";
import { buildModels, scenarios } from "../support/random-models.js";
import { ask, guard, sent } from "./support.js";
import { TOOLS } from "./tools.js";

/** The records of the generator hold others two deep, so this many visits of a model reach every field. */
const VISITS = 3;

/** Asks for every field. Aliases keep apart the fields that the members of a union have in common. */
function selectAll(type, models, visits = 0) {
  if (isUnionType(type))
    return `{ __typename ${type
      .getTypes()
      .map((member) => `... on ${member.name} ${selectAll(member, models, visits)}`)
      .join(" ")} }`;
  const seen = visits + (type.name in models ? 1 : 0);
  if (seen > VISITS) return "{ __typename }";
  const fields = Object.values(type.getFields()).map(({ name, type: inner }) => {
    const named = getNamedType(inner);
    return `${type.name}_${name}: ${name} ${isLeafType(named) ? "" : selectAll(named, models, seen)}`;
  });
  return `{ ${fields.join(" ")} }`;
}

/** GraphQL says null for a field that a collide leaves out, and a record behind a poly has no field for the key. */
function comparable(value) {
  if (Array.isArray(value)) return value.map(comparable);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, inner]) => [
    key.replace(/^[A-Z]\w*_/, ""),
    comparable(inner),
  ]);
  return Object.fromEntries(
    entries.filter(([key, inner]) => inner !== null && key !== "kind" && key !== "__typename"),
  );
}

/** Wherever a field is stored or computed under another key, puts another column under the field's own name. */
function withDecoys(value) {
  if (Array.isArray(value)) return value.map(withDecoys);
  if (value?.constructor !== Object) return value;
  const decoys = Object.keys(value).flatMap((key) => /^(.*)_(?:stored|source)$/.exec(key)?.[1] ?? []);
  return Object.fromEntries([
    ...decoys.map((name) => [name, "another column"]),
    ...Object.entries(value).map(([key, inner]) => [key, withDecoys(inner)]),
  ]);
}

function serve({ spec, scopes, records }, { async, wholeSchema, through }) {
  const models = buildModels(spec, { async });
  const sdl = toTypeDefs(models);
  const written = sdl === "" ? undefined : buildSchema(sdl);
  if (!written?.getType("Root")) return { models };
  const types = Object.fromEntries(Object.entries(models).filter(([name]) => written.getType(name)));
  const Query = { all: guard(models.Root, { scope: scopes.read }, () => withDecoys(records)) };
  const build = (typeDefs) =>
    makeExecutableSchema({ typeDefs: `${typeDefs} type Query { all: [Root!]! }`, resolvers: { Query } });
  // The SDL must pass as it is. The records break `required`, so they are served with every field nullable.
  guard.schema(build(sdl), { types, strict: true });
  const lenient = build(sdl.replaceAll("!\n", "\n"));
  return { models, schema: wholeSchema ? guard.schema(through?.(lenient) ?? lenient, { types }) : lenient };
}

test.each([
  { how: "a guarded schema", wholeSchema: true, async: false, seed: 1 },
  { how: "a guarded schema with async hooks", wholeSchema: true, async: true, seed: 2 },
  ...TOOLS.flatMap(({ tool, through }, at) => [
    { how: `${tool} and a guarded schema`, wholeSchema: true, async: false, seed: 10 + at, through },
    { how: `${tool} and async hooks`, wholeSchema: true, async: true, seed: 20 + at, through },
  ]),
  {
    how: "a wrapper alone",
    wholeSchema: false,
    async: false,
    seed: 3,
    kinds: ["string", "number", "date", "json", "container", "collection", "dictionary", "ref"],
  },
])(
  "through $how, a query for every field gives what a read collide gives",
  async ({ seed, kinds, ...how }) => {
    let recordsCompared = 0;
    await fc.assert(
      fc.asyncProperty(scenarios(kinds && { kinds }), async (scenario) => {
        const { actor, scopes, records } = scenario;
        const { models, schema } = serve(scenario, how);
        const read = (
          await models.Root.interact({ actor, scope: scopes.read }).collideAsync(records)
        ).unwrap();
        const response = schema
          ? ask(schema, `{ all ${selectAll(schema.getType("Root"), models)} }`, actor)
          : { data: { all: [] } };
        expect(how.async || !(response instanceof Promise)).toBe(true);
        const { data, errors } = await response;
        expect(errors).toBeUndefined();
        expect(comparable(data.all)).toEqual(comparable(sent(read)));
        recordsCompared += read.length;
      }),
      { seed, numRuns: 120 },
    );
    expect(recordsCompared).toBeGreaterThan(150);
  },
);
