import { allow, collection, container, model, number, recursive, string } from "fieldgate";
import { duration, median, printTable, timeInTurns } from "./compare.js";
import { actor, makeLinks, makeUsers, readByHand, User } from "./users.js";

const admin = { id: "a", roles: ["admin"] };
const Unkeyed = model({
  name: "Unkeyed",
  policies: [allow("*")],
  blueprints: { links: collection(container({ id: number(), url: string() })) },
});
const Tree = model({
  name: "Tree",
  policies: [allow("*")],
  blueprints: {
    root: recursive((self) =>
      container({ id: number(), name: string(), children: collection(self, { key: "id" }) }),
    ),
  },
});

/** A tree of `size` nodes with three children each, so a larger one is deeper too. */
function makeTree(size, name) {
  const nodes = Array.from({ length: size }, (_, id) => ({ id, name, children: [] }));
  for (const node of nodes.slice(1)) nodes[Math.floor((node.id - 1) / 3)].children.push(node);
  return { root: nodes[0] };
}

const own = makeUsers(8)[7];

/** For each collide: given a size, the job to run. */
const JOBS = {
  // For comparison: a larger result outgrows the caches and V8's young heap, whoever makes it.
  "read by hand, users": (size) => {
    const users = makeUsers(size);
    return () => users.map((user) => readByHand(user, actor));
  },
  "create by hand, keyed items": (size) => {
    const body = { links: makeLinks(size) };
    return () => {
      const links = body.links.map(({ id, url }) => ({ id, url }));
      return new Set(links.map(({ id }) => id)).size === size && { links };
    };
  },
  "read, users": (size) => {
    const users = makeUsers(size);
    return () => User.interact({ actor, scope: "read" }).collide(users);
  },
  "create, items": (size) => {
    const body = { links: makeLinks(size) };
    return () => Unkeyed.interact({ actor: null, scope: "create" }).collide(body);
  },
  "create, keyed items": (size) => {
    const body = { links: makeLinks(size) };
    return () => User.interact({ actor: admin, scope: "create" }).collide(body);
  },
  "update, keyed items": (size) => {
    const [existing, patch] = [{ ...own, links: makeLinks(size) }, { links: makeLinks(size).reverse() }];
    return () => User.interact({ actor, scope: "update", existing }).collide(patch);
  },
  "read, tree": (size) => {
    const tree = makeTree(size, "old");
    return () => Tree.interact({ actor: null, scope: "read" }).collide(tree);
  },
  "create, tree": (size) => {
    const body = makeTree(size, "new");
    return () => Tree.interact({ actor: null, scope: "create" }).collide(body);
  },
  "update, tree": (size) => {
    const [existing, patch] = [makeTree(size, "old"), makeTree(size, "new")];
    return () => Tree.interact({ actor: null, scope: "update", existing }).collide(patch);
  },
};

function heapAfterCollecting() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** The bytes that one result of the job keeps alive. */
function retainedBy(job) {
  const samples = Array.from({ length: 5 }, () => {
    const before = heapAfterCollecting();
    const results = Array.from({ length: 10 }, job);
    return (heapAfterCollecting() - before) / results.length;
  });
  return median(samples);
}

const rows = [["", "1,000", "10,000", "time", "memory"]];
for (const [name, prepare] of Object.entries(JOBS)) {
  const jobs = [prepare(1000), prepare(10_000)];
  for (const job of jobs) job().unwrap?.();
  const [small, large] = await timeInTurns(jobs);
  const memory = retainedBy(jobs[1]) / retainedBy(jobs[0]);
  rows.push([
    name,
    duration(small),
    duration(large),
    `${(large / small).toFixed(1)}×`,
    `${memory.toFixed(1)}×`,
  ]);
}
printTable("Ten times the size", rows);

const roles = Array.from({ length: 15 }, (_, at) => `role${at}`);
const Wide = model({
  name: "Wide",
  roles,
  blueprints: Object.fromEntries(
    Array.from({ length: 30 }, (_, at) => [`field${at}`, string({ policies: [allow(roles[at % 15])] })]),
  ),
});
const record = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`field${at}`, "text"]));
const start = heapAfterCollecting();
let most = 0;
for (let set = 1; set <= 20_000; set++) {
  const holder = { roles: roles.filter((_, at) => (set >> at) & 1) };
  Wide.interact({ actor: holder, scope: "read" }).collide(record).unwrap();
  if (set % 97 === 0) most = Math.max(most, heapAfterCollecting() - start);
}
printTable("20,000 sets of roles on a model of 30 fields", [
  ["most heap kept", `${(most / 2 ** 20).toFixed(1)} MB`],
]);
