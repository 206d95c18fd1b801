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

const WARM_UP = 3;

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

async function checkOutputs(group) {
  for (const { name, run, expected } of group) {
    const { data } = await run();
    assert.deepEqual(JSON.parse(JSON.stringify(data.people)), expected, `${name} gives other rows`);
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Notes each entrant's median time in each round. */
async function timeInTurn(group, rounds) {
  for (let round = -WARM_UP; round < rounds; round++) {
    for (const { run, times } of round % 2 === 0 ? group : group.toReversed()) {
      const { samples } = await measure(run, {
        min_cpu_time: 20e6,
        min_samples: 3,
        warmup_samples: 0,
        gc: false,
      });
      if (round >= 0) times.push(median(samples) / 1e6);
    }
  }
}

// Short turns, so that a busy machine slows all alike. graphql-shield makes every field asynchronous, which
// changes how graphql itself is compiled, so it comes last, beside a second timing with no guard.
const [unguarded, ...guards] = entrants;
const shielded = guards.pop();
const unguardedAgain = { ...unguarded, name: "no guard, again", times: [] };
const groups = [
  [[unguarded, ...guards], 150],
  [[unguardedAgain, shielded], 10],
];
const table = {};
for (const [group, rounds] of groups) {
  await checkOutputs(group);
  await timeInTurn(group, rounds);
  for (const { name, times } of group) {
    table[name] = {
      "median ms": +median(times).toFixed(2),
      // Round by round, since the machine's speed may change between one round and the next.
      "times no guard": +median(times.map((time, round) => time / group[0].times[round])).toFixed(3),
    };
  }
}
console.log(`Node ${process.version}, graphql ${version}, ${cpus()[0].model}`);
console.table(table);
