// The handler form of a guard, and shapes.
import express, { type Request } from "express";
import {
  allow,
  choice,
  collection,
  container,
  date,
  type Creatable,
  type Interaction,
  json,
  model,
  number,
  string,
  type Updatable,
} from "fieldgate";
import { expressGuard, type Guard, type GuardOptions, type ListQuery } from "fieldgate/express";
import type { Same } from "./expect.js";

const Post = model({
  name: "Post",
  scopes: { summary: "read" },
  policies: [allow("*")],
  blueprints: { title: string({ required: true }), slug: string({ stamp: () => "slug" }) },
});
const Login = model({
  name: "Login",
  policies: [allow("*")],
  blueprints: { email: string({ required: true }) },
});
true satisfies Same<Creatable<typeof Post>, { title: string; slug: string }>;

interface Person {
  id: string;
}
interface Row {
  id: number;
  title: string;
}
declare function signIn(): Promise<Person | null>;
declare function find(id: unknown): Promise<Row | undefined>;
declare const rows: Row[];

const app = express();
const guard = expressGuard({ actor: signIn, context: async () => ({ find }) });
const existing = (req: Request) => find(req.params.id);

// What a handler is given.
app.put(
  "/:id",
  guard(
    Post,
    {
      signedIn: true,
      params: { id: number({ required: true }) },
      query: { notify: string() },
      existing(req, { actor, context, params, query }) {
        true satisfies Same<
          [typeof actor, typeof params, typeof query],
          [Person, { id: number }, { notify?: string }]
        >;
        true satisfies Same<typeof req.params.id, number>;
        return context.find(params.id);
      },
      body: { post: Post, reason: string({ required: true }), more: { note: string({ storedAs: "text" }) } },
      response: { post: Post },
    },
    ({ actor, existing, body, params, list, interaction, collision, res }) => {
      true satisfies Same<
        [typeof actor, typeof existing, typeof params, typeof list],
        [Person, Row, { id: number }, undefined]
      >;
      true satisfies Same<
        typeof body,
        { post: Updatable<typeof Post>; reason: string; more: { text?: string } }
      >;
      true satisfies Same<typeof interaction, Interaction>;
      res.set("X-Changes", String(collision.changes.length));
      return { post: existing };
    },
  ),
);
guard(Post, {}, ({ actor, existing, body, query, params }) => {
  true satisfies Same<
    [typeof actor, typeof existing, typeof body],
    [Person | null, undefined, Creatable<typeof Post>]
  >;
  true satisfies Same<[typeof query, typeof params], [Request["query"], Record<string, string>]>;
});
guard(Post, { body: [Post] }, ({ body }) => {
  true satisfies Same<typeof body, Creatable<typeof Post>[]>;
  return body;
});
guard(Post, { body: { user: Login } }, ({ body, respondAs }) => respondAs({ id: body.user.email }));
guard(Post, { scope: "summary", list: true }, ({ list, body }) => {
  true satisfies Same<[typeof list, typeof body], [ListQuery, undefined]>;
  return rows;
});
guard(Post, { list: { operators: ["null"] } }, ({ list }) => {
  true satisfies Same<typeof list, ListQuery<"null">>;
});
guard(Post, { existing, body: false }, ({ body }) => {
  true satisfies Same<typeof body, undefined>;
});

// An app that is signed in throughout.
const members = expressGuard({
  actor: signIn,
  signedIn: true,
  onProblem: (problem, _req, res) => (problem.status === 401 ? res.redirect("/") : res.json(problem)),
});
members(Post, {}, ({ actor }) => {
  true satisfies Same<typeof actor, Person>;
});
members(Post, { signedIn: false }, ({ actor }) => {
  true satisfies Same<typeof actor, Person | null>;
});
members.resource(Post, {
  list: (_query, { actor }) => [{ id: actor.id }],
  find,
  insert: find,
  update: find,
  remove: find,
});
expressGuard({ actor: signIn, challenge: "Bearer", onProblem: ({ status }) => status === 401 });
guard satisfies Guard<Person | null>;

// What it returns.
const page = {
  posts: [Post],
  total: number(),
  tags: collection(string(), { required: true }),
  top: { post: Post },
};
const whole = { posts: rows, total: 1, tags: ["a"], top: { post: rows[0] } };
guard(Post, { response: page }, () => whole);
guard(Post, { response: page }, async () => ({ ...whole, total: undefined }));
guard(Post, { response: page }, async ({ res }) => (rows.length > 1 ? whole : rows.length > 0 ? res : null));
guard(Post, { response: page }, ({ res }) => res.redirect("/"));
// @ts-expect-error: a list is missing
guard(Post, { response: page }, () => ({ total: 1, tags: [], top: { post: {} } }));
// @ts-expect-error: a blueprint is missing
guard(Post, { response: page }, async () => ({ posts: rows, tags: [], top: { post: {} } }));
// @ts-expect-error: a required blueprint is undefined
guard(Post, { response: page }, () => ({ ...whole, tags: undefined }));
// @ts-expect-error: an unknown key
guard(Post, { response: page }, () => ({ ...whole, count: 1 }));
// @ts-expect-error: an unknown key, later
guard(Post, { response: page }, async () => (rows.length > 0 ? { ...whole, count: 1 } : null));
// @ts-expect-error: an unknown key inside
guard(Post, { response: page }, () => ({ ...whole, top: { post: {}, rank: 1 } }));
// @ts-expect-error: a value of another type
guard(Post, { response: page }, () => ({ ...whole, total: "1" }));
// @ts-expect-error: a record without its envelope
guard(Post, { existing, response: { post: Post } }, ({ existing }) => existing);
// @ts-expect-error: a record for a list
guard(Post, { existing, response: [Post] }, ({ existing }) => existing);
// @ts-expect-error: text is no record
guard(Post, {}, () => "done");
guard(Post, { response: false }, () => "done");
guard(Post, { response: { 200: { post: Post }, 409: { rival: Post } } }, () =>
  rows[0] ? { post: rows[0] } : { rival: {} },
);
// @ts-expect-error: it fits the shape of no status
guard(Post, { response: { 200: { post: Post }, 409: { rival: Post } } }, () => ({ other: {} }));
guard(Post, { response: { 409: { rival: Post } } }, () => rows);

const report = {
  state: choice(["queued", "done"]),
  runs: collection(container({ at: date(), tags: collection(string()) })),
};
guard(Post, { response: report }, () => ({ state: "done", runs: [{ at: new Date(), tags: ["a"] }] }));
guard(Post, { response: report }, async () => ({ state: "queued", runs: [] }));
guard(Post, { response: { extra: json() } }, () => ({ extra: { list: [1, { a: null }] } }));
// @ts-expect-error: a value that the choice lacks
guard(Post, { response: report }, () => ({ state: "lost", runs: [] }));

// @ts-expect-error: a shape has no policies
guard(Post, { body: { pin: string({ policies: [allow("authenticated")] }) } });
// @ts-expect-error: a status needs a handler
guard(Post, { status: 202 });
// @ts-expect-error: a misspelt option
guard(Post, { signedin: true }, () => null);

// The middleware form takes shapes too.
app.post(
  "/",
  guard.bodies({ forms: true }),
  guard(Post, { body: { post: Post }, query: { page: number({ default: 1 }) } }),
  (req) => {
    true satisfies Same<typeof req.body, { post: Creatable<typeof Post> }>;
    true satisfies Same<typeof req.query.page, number>;
    req.fieldgate.respondAs?.({ id: "ada" });
  },
);
app.use("/posts", guard.bodies(), express.Router(), guard.problems());
app.use(guard.problems());

// Options that were made earlier, and an admission that a test made.
declare const options: GuardOptions<"summary">;
guard(Post, options);
guard(Post, { existing: (req) => options.existing?.(req) });
({
  fieldgate: { actor: null, existing: undefined, collision: undefined, list: undefined },
}) satisfies Partial<Request>;
