import express5 from "express";
import express4 from "express4";
import {
  allow,
  choice,
  collection,
  container,
  keepLast,
  mask,
  minLength,
  model,
  number,
  only,
  ownedBy,
  string,
  trim,
} from "fieldgate";
import { expressGuard } from "fieldgate/express";
import supertest from "supertest";

export const VERSIONS = [
  { version: 4, express: express4 },
  { version: 5, express: express5 },
];

export const SECRET = "s3cret-hash";

export const User = model({
  name: "User",
  roles: ["support", "admin"],
  relations: { self: ownedBy("id"), listed: (user) => user.hidden !== true },
  scopes: { summary: "read", import: "create" },
  policies: [
    allow("*", ["read", "create"]),
    allow("self", "update"),
    allow("admin"),
    only(["listed", "self", "admin"], "read"),
  ],
  blueprints: {
    id: string({ policies: [allow("*", "read")] }),
    name: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] }),
    age: number({ storedAs: "years" }),
    phone: string({
      policies: [allow("*", "create"), allow(["self", "admin"]), mask("support", keepLast(4))],
    }),
    password: string({ policies: [allow("*", "create"), allow("self", "update")] }),
    plan: choice(["free", "pro"], {
      default: "free",
      policies: [allow("self", "read"), allow("admin"), allow("*", "import")],
    }),
    address: container({
      city: string(),
      street: string({ policies: [allow("*", "create"), allow("self")] }),
    }),
    tags: collection(string()),
  },
});

/** The same model, with a read that has to wait. */
export const SlowUser = User.extend({
  blueprints: { name: string({ get: (name) => pause().then(() => name) }) },
});

export const ada = Object.freeze({
  id: "ada",
  name: "Ada",
  phone: "2025550199",
  password: SECRET,
  plan: "pro",
});
export const publicAda = { id: "ada", name: "Ada" };
export const noor = Object.freeze({ id: "noor", name: "Noor", password: SECRET, hidden: true });

export const pause = () => new Promise((resolve) => setTimeout(resolve, 2));

/** A model that is open to everyone. */
export const open = (name, blueprints, more) => model({ name, policies: [allow("*")], blueprints, ...more });

/** The header that signs a request in. */
export const as = (id, ...roles) => ({ "X-Actor": JSON.stringify({ id, roles }) });

export const actor = (req) => JSON.parse(req.get("X-Actor") ?? "null");

export const guard = expressGuard({ actor });

/** A handler that shows what it was given, under a status that no guard touches. */
export const show = (pick) => (req, res) => res.status(300).json({ given: pick(req) });

/** An app with a JSON parser, the routes that `mount` adds, and an error handler that notes what it gets. */
export function serve(express, mount) {
  const app = express();
  const errors = [];
  app.set("env", "test");
  app.use(express.json());
  mount(app);
  app.use((error, _req, res, next) => {
    errors.push(error);
    if (res.headersSent) next(error);
    else res.status(500).json({ failed: true });
  });
  return Object.assign(supertest(app), { errors });
}

/** An app with one route, for every method. */
export const route = (express, ...handlers) => serve(express, (app) => app.all("/", ...handlers));

export const issuesOf = ({ body }) => body.errors.map(({ pointer, code }) => `${pointer} ${code}`);

/** All of a response but its date. */
export const bytesOf = ({ status, headers, text }) => ({ status, headers: { ...headers, date: "" }, text });
