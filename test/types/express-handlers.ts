// Express gives all the handlers of a route one type of request, so a guard must agree with those beside it.
import express, { type ErrorRequestHandler, type Request, type RequestHandler, type Response } from "express";
import { allow, boolean, date, model, number, string } from "fieldgate";
import { expressGuard, type GuardMiddleware } from "fieldgate/express";
import multer from "multer";
import type { Same } from "./expect.js";

const policies = [allow("*")];
const Note = model({ name: "Note", policies, blueprints: { text: string({ required: true }) } });
const Id = model({ name: "Id", policies, blueprints: { id: number({ required: true }) } });
const Search = model({
  name: "Search",
  policies,
  blueprints: { page: number({ default: 1 }), since: date(), done: boolean() },
});

declare const auth: RequestHandler;
declare const onError: ErrorRequestHandler;
declare function logged(req: Request, res: Response, next: () => void): void;
declare function find(id: number): { text: string } | undefined;

const app = express();
const guard = expressGuard({ actor: () => null });

app.get("/", auth, guard(Note, { query: Search }), (req, res) => {
  true satisfies Same<typeof req.query.page, number>;
  true satisfies Same<typeof req.query.since, Date | undefined>;
  res.json([]);
});
app.get("/", guard(Note, { query: Search }), auth, (req) => {
  true satisfies Same<typeof req.query.page, number>;
});
app.put(
  "/:id",
  auth,
  logged,
  guard(Note, { params: Id, query: Search, existing: (req) => find(req.params.id) }),
  (req) => {
    true satisfies Same<typeof req.params.id, number>;
    true satisfies Same<typeof req.query.done, boolean | undefined>;
    true satisfies Same<typeof req.body, { text?: string }>;
  },
);
app.post("/:id", multer().none(), guard(Note, { params: Id }), (req) => {
  true satisfies Same<typeof req.params.id, number>;
  true satisfies Same<typeof req.query, Request["query"]>;
  true satisfies Same<typeof req.body, { text: string }>;
});
app.get("/:id", guard(Note, { params: Id, query: Search }), (req: Request, res: Response) => res.json([]));
app.get("/:id", auth, guard(Note, { params: Id, query: Search }), auth, onError);
app.route("/:id").get(auth, guard(Note, { query: Search }), auth, (req) => {
  true satisfies Same<typeof req.query.page, number>;
});
// @ts-expect-error: `route` does not tell a guard of its neighbours' params, and in `auth` the id is text
app.route("/:id").get(auth, guard(Note, { params: Id }), auth);
app.route("/:id").get(guard(Note, { params: Id, query: Search }), (req) => {
  req.query = { page: 1, since: new Date() };
  req.params = { id: 1 };
});
app.use(guard(Note, { query: Search }), (req) => {
  req.query = { page: 1 };
});
app.use(auth, guard(Note, { query: Search }));
app.use("/notes", auth, guard(Note, { query: Search }), express.Router());

// A model of text alone fits Express's own types, and so keeps its own.
const Words = model({ name: "Words", policies, blueprints: { words: string({ required: true }) } });
const Sort = model({ name: "Sort", policies, blueprints: { sort: string() } });
app.route("/").get(guard(Note, { query: Words }), (req) => {
  true satisfies Same<typeof req.query, { words: string }>;
});
app.get("/:words", auth, guard(Note, { params: Words, query: Words }), auth, (req) => {
  true satisfies Same<typeof req.query.words, string>;
});
app.get("/", auth, guard(Note, { query: Sort }), (req) => {
  true satisfies Same<typeof req.query.sort, string | undefined>;
});

// A guard that was made earlier cannot see its neighbours.
const search = guard(Note, { params: Id, query: Search });
app.post("/:id", search, (req) => {
  true satisfies Same<typeof req.params, { id: number }>;
});
// @ts-expect-error: in `auth`, the id and the page are text
app.post("/:id", auth, search);
app.post("/:id", auth);
app.post("/:id", search, (req) => {
  true satisfies Same<typeof req.body, { text: string }>;
  true satisfies Same<typeof req.query.page, number>;
});
search satisfies GuardMiddleware<{ body: { text: string }; params: { id: number }; query: { page: number } }>;

// A guard has one signature. With overloads, none of these would compile.
declare const stub: GuardMiddleware<{
  body: { text: string };
  params: { id: number };
  query: { page: number; since?: Date; done?: boolean };
}>;
stub satisfies typeof search;
((req) => void req.query.page.toFixed()) satisfies typeof search;
const guards = { note: guard(Note), id: guard(Id) };
declare const chosen: keyof typeof guards;
app.use((req, res, next) => guards[chosen](req, res, next));

declare const wantsTitle: RequestHandler<object, unknown, { title: string }>;
// @ts-expect-error: the body has no title
app.post("/", guard(Note), wantsTitle);
declare const wantsText: RequestHandler<{ id: string }>;
// @ts-expect-error: the id is a number by then
app.post("/:id", guard(Note, { params: Id }), wantsText);
