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
app.route("/:id").get(auth, guard(Note, { params: Id, query: Search }), auth);
app.use(auth, guard(Note, { query: Search }));
app.use("/notes", auth, guard(Note, { query: Search }), express.Router());

// A guard that was made earlier cannot see its neighbours. After one, the URL keeps Express's own types.
const search = guard(Note, { params: Id, query: Search });
app.post("/:id", search, (req) => {
  true satisfies Same<typeof req.params, { id: number }>;
});
app.post("/:id", auth, search, (req) => {
  true satisfies Same<typeof req.body, { text: string }>;
  true satisfies Same<typeof req.query, Request["query"]>;
});
search satisfies GuardMiddleware<{ body: { text: string }; params: { id: number }; query: { page: number } }>;

declare const wantsTitle: RequestHandler<object, unknown, { title: string }>;
// @ts-expect-error: the body has no title
app.post("/", guard(Note), wantsTitle);
declare const wantsText: RequestHandler<{ id: string }>;
// @ts-expect-error: the id is a number by then
app.post("/:id", guard(Note, { params: Id }), wantsText);
