// One query of 1,000 rows with 8 fields, 2 of them for the row's owner alone: with no guard, with
// guard.schema, and with graphql-shield. Run `npm run build`, then `node bench/graphql.js`.
import assert from "node:assert/strict";
import { cpus } from "node:os";
import { measure } from "mitata";

// graphql reads this as it loads. Its checks for development would slow all three, and flatter the guards.
process.env.NODE_ENV = "production";
const { execute, parse, version } = await import("graphql");
const { makeExecutableSchema } = await import("@graphql-tools/schema");
const { allow, boolean, model, number, ownedBy, string } = await import("fieldgate");
const { graphqlGuard } = await import("fieldgate/graphql");
const { applyMiddleware } = await import("graphql-middleware");
const { rule, shield } = await import("graphql-shield");

const ROUNDS = 15;

const rows = Array.from({ length: 1000 }, (_, index) => ({
  id: `p${index}`,
  ownerId: `u${index % 10}`,
  name: `Person ${index}`,
  city: ["Lagos", "Lyon", "Uppsala"][index % 3],
  age: 20 + (index % 50),
  active: index % 2 === 0,
  email: `person${index}@example.com`,
  salary: 40_000 + index,
}));

const makeSchema = () =>
  makeExecutableSchema({
    typeDefs: `
      type Person { id: ID, ownerId: ID, name: String, city: String, age: Int, active: Boolean, email: String, salary: Int }
      type Query { people: [Person!]! }`,
    resolvers: { Query: { people: () => rows } },
  });

function withFieldgate(owner) {
  const ownersOnly = { policies: [allow("owner", "read")] };
  const Person = model({
    name: "Person",
    relations: { owner },
    policies: [allow("*", "read")],
    blueprints: {
      id: string(),
      ownerId: string(),
      name: string(),
      city: string(),
      age: number(),
      active: boolean(),
      email: string(ownersOnly),
      salary: number(ownersOnly),
    },
  });
  return graphqlGuard({ actor: (context) => context.user }).schema(makeSchema(), { types: { Person } });
}

function withShield() {
  // "strict" would hash each row, and "contextual" would give every row the first row's answer.
  const isOwner = rule({ cache: "no_cache" })((row, _args, context) => row.ownerId === context.user.id);
  return applyMiddleware(makeSchema(), shield({ Person: { email: isOwner, salary: isOwner } }));
}

const document = parse("{ people { id ownerId name city age active email salary } }");
const masked = rows.map((row) => (row.ownerId === "u3" ? row : { ...row, email: null, salary: null }));
const entrants = [
  { name: "no guard", schema: makeSchema(), expected: rows },
  { name: "fieldgate, ownedBy", schema: withFieldgate(ownedBy("ownerId")), expected: masked },
  {
    name: "fieldgate, own relation",
    schema: withFieldgate((row, { actor }) => row.ownerId === actor.id),
    expected: masked,
  },
  { name: "graphql-shield", schema: withShield(), expected: masked },
].map(({ schema, ...entrant }) => ({
  ...entrant,
  run: () => execute({ schema, document, contextValue: { user: { id: "u3" } } }),
  times: [],
}));

for (const { name, run, expected } of entrants) {
  const { data } = await run();
  assert.deepEqual(JSON.parse(JSON.stringify(data.people)), expected, `${name} gives other rows`);
}

// Short rounds in turn, so that a busy machine slows all alike. The first round only warms up.
for (let round = 0; round <= ROUNDS; round++) {
  for (const { run, times } of round % 2 === 0 ? entrants : entrants.toReversed()) {
    const { p50 } = await measure(run, { min_cpu_time: 200e6, min_samples: 5 });
    if (round > 0) times.push(p50 / 1e6);
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const [unguarded] = entrants;
console.log(`Node ${process.version}, graphql ${version}, ${cpus()[0].model}; medians of ${ROUNDS} rounds`);
console.table(
  Object.fromEntries(
    entrants.map(({ name, times }) => [
      name,
      {
        "ms a query": +median(times).toFixed(2),
        "times no guard": +median(times.map((time, round) => time / unguarded.times[round])).toFixed(2),
        "fastest rounds": +(Math.min(...times) / Math.min(...unguarded.times)).toFixed(2),
      },
    ]),
  ),
);
