import express, { type Request } from "express";
import {
  type Actor,
  allow,
  choice,
  type Collision,
  type Creatable,
  model,
  number,
  string,
  type Updatable,
} from "fieldgate";
import { expressGuard, type ListQuery, type Problem, type Store } from "fieldgate/express";
import type { Same } from "./expect.js";

const User = model({
  name: "User",
  scopes: { summary: "read", import: "create" },
  policies: [allow("*")],
  blueprints: {
    name: string({ required: true }),
    plan: choice(["free", "pro"], { default: "free" }),
    age: number({ storedAs: "years" }),
  },
});
const Id = model({ name: "Id", policies: [allow("*")], blueprints: { id: number({ required: true }) } });
const Search = model({
  name: "Search",
  policies: [allow("*")],
  blueprints: { page: number({ default: 1 }) },
});

interface Person {
  id: string;
  roles: string[];
}
declare function signIn(header: string | undefined): Promise<Person | null>;
declare function find(id: string | number): Promise<{ name: string; years: number | null } | undefined>;

const app = express();
const guard = expressGuard({
  actor: (req) => signIn(req.get("Authorization")),
  onProblem(problem, req, res) {
    true satisfies Same<typeof problem, Problem>;
    res.status(problem.status).json(problem.errors.map(({ pointer }) => pointer));
  },
});

// The body has the type of the collision's value, and Express keeps its own types for the rest.
app.post("/teams/:team/users", express.json(), guard(User), (req, res) => {
  true satisfies Same<typeof req.body, { name: string; plan: "free" | "pro"; years?: number }>;
  true satisfies Same<typeof req.params.team, string>;
  true satisfies Same<typeof req.query, Request["query"]>;
  res.status(201).json(req.body);
});
app.post("/", guard(User, { scope: "import", unauthorized: "reject" }), (req) => {
  true satisfies Same<typeof req.body, Creatable<typeof User>>;
});
app.patch("/", guard(User, { scope: "update" }), (req) => {
  true satisfies Same<typeof req.body, Updatable<typeof User>>;
});
app.patch("/:id", guard(User, { existing: (req) => find(req.params.id ?? "") }), (req) => {
  true satisfies Same<typeof req.body, Updatable<typeof User>>;
  true satisfies Same<typeof req.params.id, string>;
});
app.get("/", guard(User, { scope: "summary" }), (req) => {
  true satisfies Same<typeof req.body, unknown>;
});
app.post("/", guard(User, { body: false }), (req) => {
  true satisfies Same<typeof req.body, unknown>;
});
app.post("/", guard(User, { body: Search, response: { 201: User, 409: Id } }), (req) => {
  true satisfies Same<typeof req.body, { page: number }>;
});

app.post("/", guard(User, { scope: "update", body: false }), guard(User, { body: Search }), (req) => {
  true satisfies Same<typeof req.body, { page: number }>;
});

// Query and params have the types of their models, in the loader too.
app.get("/:id", guard(User, { params: Id, query: Search, existing: (req) => find(req.params.id) }), (req) => {
  true satisfies Same<typeof req.params, { id: number }>;
  true satisfies Same<typeof req.query, { page: number }>;
});

const load = (req: Request<{ id: string }>) => find(req.params.id);
app.put("/:id", guard(User, { existing: load }), (req) => {
  true satisfies Same<typeof req.body, Updatable<typeof User>>;
});

app.get("/", guard(User, { list: true }), ({ fieldgate }) => {
  true satisfies Same<typeof fieldgate.actor, Actor | null | undefined>;
  true satisfies Same<typeof fieldgate.list, ListQuery | undefined>;
  true satisfies Same<typeof fieldgate.collision, Collision | undefined>;
});

// A guard goes wherever middleware does.
app.use(guard(User));
app.use("/users", guard(User), express.Router());
app.route("/").post(guard(User), (req, res) => res.json(req.body));
app.post("/", guard(User), (req: Request, res: express.Response) => res.json(req.body));

// @ts-expect-error: a misspelt scope
guard(User, { scope: "sumary" });
// @ts-expect-error: a misspelt option
guard(User, { exsting: load });
// @ts-expect-error: a loader gives a record
guard(User, { existing: () => "ada" });
// @ts-expect-error: neither a model nor blueprints
guard(User, { query: { page: 1 } });
// @ts-expect-error: an actor is an object
expressGuard({ actor: () => "ada" });

// A store's arguments are inferred from the model and from the guard's actor.
app.use(
  "/users",
  guard.resource(
    User,
    {
      list({ filter }, { actor }) {
        true satisfies Same<typeof actor, Person | null>;
        return filter.map((condition) => ({ count: condition.op === "in" ? condition.value.length : 1 }));
      },
      find,
      async insert(value) {
        true satisfies Same<typeof value, Creatable<typeof User>>;
        return value;
      },
      async update(id, value) {
        true satisfies Same<typeof value, Updatable<typeof User>>;
      },
      remove: (id) => id.length,
    },
    { scopes: { list: "summary" }, transaction: (work) => work() },
  ),
);

declare const store: Store<typeof User>;
declare function transact<Result>(run: (tx: { query(): void }) => Promise<Result>): Promise<Result>;
guard.resource(User, store, { transaction: (work) => transact(() => work(store)) });
// @ts-expect-error: a transaction is no store
guard.resource(User, store, { transaction: transact });
// @ts-expect-error: a misspelt scope
guard.resource(User, store, { scopes: { list: "sumary" } });
// @ts-expect-error: the store wants a field that the model may not give
guard.resource(User, { ...store, insert: (value: { years: number }) => value });
