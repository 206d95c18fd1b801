// The RealWorld example, started as `npm run conduit` starts it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SignJWT, UnsecuredJWT } from "jose";
import supertest from "supertest";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";

const TOKEN_SECRET = "for the tests";
const PASSWORD = "correct horse";
const A_TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
const NO_TOKEN = { errors: { token: ["is missing"] } };
const refusal = (key, message) => ({ errors: { [key]: [message] } });

let api;
beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "fieldgate-"));
  const server = spawn(process.execPath, ["--import", "tsx", "examples/conduit/server.ts"], {
    env: { ...process.env, PORT: "0", TOKEN_SECRET, DATABASE_FILE: join(folder, "conduit.db") },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(server, "exit");
  const [printed] = await Promise.race([once(server.stdout, "data"), exited]);
  api = supertest(/http:\/\/127\.0\.0\.1:\d+\/api/.exec(String(printed))[0]);
  return async () => {
    server.kill();
    await exited;
    rmSync(folder, { recursive: true });
  };
});

const stranger = {};
function ask({ token }, route, body) {
  const [method, path] = route.split(" ");
  return api[method.toLowerCase()](path)
    .set(token ? { Authorization: `Token ${token}` } : {})
    .send(body);
}

let count = 0;
function newcomer() {
  const username = `user${++count}`;
  return { username, email: `${username}@example.com`, password: PASSWORD };
}
const signUp = async () => (await ask(stranger, "POST /users", { user: newcomer() }).expect(201)).body.user;
const profileOf = ({ username }, following = false) => ({ username, bio: null, image: null, following });

const DRAFT = { title: "Tea & Biscuits", description: "A guide", body: "Dunk." };
const write = async (author, more) =>
  (await ask(author, "POST /articles", { article: { ...DRAFT, ...more } }).expect(201)).body.article;
const slugsOf = ({ body }) => [body.articlesCount, ...body.articles.map(({ slug }) => slug)];

let owner, other, article, at;
beforeEach(async () => {
  [owner, other] = await Promise.all([signUp(), signUp()]);
  article = await write(owner, { tagList: [`tag${count}`] });
  at = `/articles/${article.slug}`;
});

test("each route that needs a user answers a stranger alike, whether or not its record exists", async () => {
  const onArticle = (path) =>
    ["PUT", "DELETE", "POST /favorite", "DELETE /favorite", "POST /comments", "DELETE /comments/1"].map(
      (route) => route.replace(/ |$/, ` ${path}`),
    );
  const onProfile = (name) => [`POST /profiles/${name}/follow`, `DELETE /profiles/${name}/follow`];
  const routes = [
    "GET /user",
    "PUT /user",
    "GET /articles/feed",
    "POST /articles",
    ...[at, "/articles/none"].flatMap(onArticle),
    ...[owner.username, "none"].flatMap(onProfile),
  ];
  for (const route of routes)
    await ask(stranger, route).expect(401, NO_TOKEN).expect("WWW-Authenticate", "Token");
});

describe("users", () => {
  test("signing up gives the user and a token that works, and takes no id or hash", async () => {
    const { username, email } = newcomer();
    const sent = { username, email, password: PASSWORD, id: "mine", passwordHash: "mine", token: "mine" };
    const { body } = await ask(other, "POST /users", { user: sent })
      .expect(201)
      .expect("Content-Type", "application/json; charset=utf-8");
    expect(body).toStrictEqual({
      user: { username, email, bio: null, image: null, token: expect.stringMatching(/^ey.+\..+\./) },
    });
    expect((await ask(body.user, "GET /user").expect(200)).body.user).toStrictEqual({
      ...body.user,
      token: expect.any(String),
    });
    expect((await ask(other, "GET /user").expect(200)).body.user.email).toBe(other.email);
  });

  test("signing up and an update are refused in the specification's words", async () => {
    const cases = [
      ...["username", "email", "password"].flatMap((key) =>
        ["", null].map((blank) => [key, blank, 422, "can't be blank"]),
      ),
      ["email", "nobody@", 422, "is invalid"],
      ["password", "seven 7", 422, "must have at least 8 characters"],
      ["username", other.username, 409, "has already been taken"],
      ["email", other.email.toUpperCase(), 409, "has already been taken"],
    ];
    for (const [key, value, status, message] of cases) {
      await ask(stranger, "POST /users", { user: { ...newcomer(), [key]: value } }).expect(
        status,
        refusal(key, message),
      );
      await ask(owner, "PUT /user", { user: { [key]: value } }).expect(status, refusal(key, message));
    }
    await ask(stranger, "POST /users", newcomer()).expect(422, refusal("user", "can't be blank"));
    await api
      .post("/users")
      .type("json")
      .send("{")
      .expect(422, refusal("body", "The body is not a valid JSON object or array."));
  });

  test("signing in gives the account of the credentials, whoever asks", async () => {
    const signIn = (who, email, password) => ask(who, "POST /users/login", { user: { email, password } });
    for (const who of [stranger, owner, other])
      expect((await signIn(who, owner.email, PASSWORD).expect(200)).body).toStrictEqual({
        user: { ...owner, token: expect.any(String) },
      });
    await signIn(owner, owner.email, "wrong").expect(401, refusal("credentials", "invalid"));
    await signIn(stranger, "nobody@example.com", PASSWORD).expect(401, refusal("credentials", "invalid"));
    await signIn(stranger, owner.email, "").expect(422, refusal("password", "can't be blank"));
    await signIn(stranger, "nobody", PASSWORD).expect(422, refusal("email", "is invalid"));
  });

  test("a token that the server did not sign, or whose user is gone, is a stranger's", async () => {
    const { sub } = JSON.parse(Buffer.from(owner.token.split(".")[1], "base64url"));
    const signed = (id, secret) =>
      new SignJWT({ sub: id }).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(secret));
    await ask({ token: await signed(sub, TOKEN_SECRET) }, "GET /user").expect(200);
    for (const token of [
      await signed(sub, "guess"),
      await signed("gone", TOKEN_SECRET),
      new UnsecuredJWT({ sub }).encode(),
      "junk",
    ])
      await ask({ token }, "GET /user").expect(401, NO_TOKEN);
  });

  test("an update changes the actor's own account alone", async () => {
    const patch = { bio: "Tea", image: "https://example.com/me.png", username: `new${count}` };
    const update = async (user) => (await ask(owner, "PUT /user", { user }).expect(200)).body.user;
    expect(await update({ ...patch, password: "a".repeat(64) })).toMatchObject(patch);
    expect(await update({ bio: "", image: null })).toMatchObject({
      bio: null,
      image: null,
      username: patch.username,
    });
    await ask(stranger, "POST /users/login", {
      user: { email: owner.email, password: "a".repeat(64) },
    }).expect(200);
    await ask(stranger, "POST /users/login", { user: { email: owner.email, password: PASSWORD } }).expect(
      401,
    );
    await ask(owner, `GET /profiles/${other.username}`).expect(200, { profile: profileOf(other) });
  });
});

describe("profiles", () => {
  test("show no email to anyone, and whether the actor follows", async () => {
    const path = `/profiles/${owner.username}`;
    for (let times = 0; times < 2; times++)
      await ask(other, `POST ${path}/follow`).expect(200, { profile: profileOf(owner, true) });
    for (const who of [owner, other, stranger])
      await ask(who, `GET ${path}`).expect(200, { profile: profileOf(owner, who === other) });
    await ask(owner, `POST ${path}/follow`).expect(200, { profile: profileOf(owner, true) });
    await ask(owner, `DELETE ${path}/follow`).expect(200, { profile: profileOf(owner) });
    await ask(other, `GET ${path}`).expect(200, { profile: profileOf(owner, true) });
    await ask(other, `DELETE ${path}/follow`).expect(200, { profile: profileOf(owner) });
  });

  test.each(["GET /profiles/none", "POST /profiles/none/follow", "DELETE /profiles/none/follow"])(
    "%s is a 404",
    async (route) => {
      await ask(other, route).expect(404, refusal("profile", "not found"));
    },
  );
});

describe("articles", () => {
  test("a new one has its author, slug and times from the server", async () => {
    const made = await write(other, {
      tagList: ["tea", " biscuits", "tea"],
      authorId: "x",
      slug: "mine",
      favoritesCount: 9,
      createdAt: "2000-01-01",
    });
    expect(made).toStrictEqual({
      ...DRAFT,
      slug: expect.stringMatching(/^tea-biscuits-\w+$/),
      tagList: ["biscuits", "tea"],
      favorited: false,
      favoritesCount: 0,
      author: profileOf(other),
      createdAt: A_TIME,
      updatedAt: A_TIME,
    });
    expect([made.slug === article.slug, made.createdAt >= article.createdAt]).toStrictEqual([false, true]);
    expect((await write(other, { title: "茶" })).tagList).toStrictEqual([]);
    for (const key of Object.keys(DRAFT))
      await ask(other, "POST /articles", { article: { ...DRAFT, [key]: "" } }).expect(
        422,
        refusal(key, "can't be blank"),
      );
  });

  test.each([
    ["???", ""],
    ["हिन्दी लेख", "हिन्दी-लेख-"],
    [`a${"𠮷".repeat(30)}`, `a${"𠮷".repeat(29)}-𠮷-`],
  ])("the slug of %s leads to it", async (title, start) => {
    const { slug } = await write(owner, { title });
    expect(slug.slice(0, -8)).toBe(start);
    await ask(stranger, `GET /articles/${encodeURIComponent(slug)}`).expect(200);
  });

  test("everyone reads one", async () => {
    for (const who of [owner, other, stranger]) await ask(who, `GET ${at}`).expect(200, { article });
  });

  test("its owner updates it, and its slug follows its title", async () => {
    const update = async (patch) =>
      (await ask(owner, `PUT ${at}`, { article: patch }).expect(200)).body.article;
    await ask(other, `PUT ${at}`, { article: { body: "Mine." } }).expect(
      403,
      refusal("article", "forbidden"),
    );
    await ask(owner, `PUT ${at}`, { article: { tagList: null } }).expect(
      422,
      refusal("tagList", "is invalid"),
    );
    expect(await update(article)).toStrictEqual(article);

    const edited = await update({ body: "Twice." });
    expect(edited).toStrictEqual({ ...article, body: "Twice.", updatedAt: A_TIME });
    expect(edited.updatedAt > article.updatedAt).toBe(true);
    const renamed = await update({ title: "Coffee", tagList: [] });
    expect(renamed).toMatchObject({ slug: expect.stringMatching(/^coffee-/), tagList: [], body: "Twice." });
    await ask(stranger, `GET /articles/${renamed.slug}`).expect(200, { article: renamed });
    await ask(stranger, `GET ${at}`).expect(404);
  });

  test("its owner deletes it, with its comments and favorites", async () => {
    await ask(other, `POST ${at}/comments`, { comment: { body: "Nice." } }).expect(201);
    await ask(other, `POST ${at}/favorite`).expect(200);
    await ask(other, `DELETE ${at}`).expect(403, refusal("article", "forbidden"));
    await ask(owner, `DELETE ${at}`).expect(204);
    for (const route of [
      "GET",
      "PUT",
      "DELETE",
      "POST /favorite",
      "DELETE /favorite",
      "GET /comments",
      "POST /comments",
      "DELETE /comments/1",
    ])
      await ask(owner, route.replace(/ |$/, ` ${at}`)).expect(404, refusal("article", "not found"));
  });

  test("each user's favorite counts once", async () => {
    const stateAfter = async (who, route) => {
      const { favorited, favoritesCount, updatedAt } = (await ask(who, route).expect(200)).body.article;
      expect(updatedAt).toBe(article.updatedAt);
      return [favorited, favoritesCount];
    };
    expect(await stateAfter(other, `POST ${at}/favorite`)).toStrictEqual([true, 1]);
    expect(await stateAfter(other, `POST ${at}/favorite`)).toStrictEqual([true, 1]);
    expect(await stateAfter(owner, `POST ${at}/favorite`)).toStrictEqual([true, 2]);
    expect(await stateAfter(stranger, `GET ${at}`)).toStrictEqual([false, 2]);
    expect(await stateAfter(owner, `DELETE ${at}/favorite`)).toStrictEqual([false, 1]);
    expect(await stateAfter(other, `DELETE ${at}/favorite`)).toStrictEqual([false, 0]);
  });

  test("a list is newest first, has no bodies, and is filtered and paged", async () => {
    const [tag] = article.tagList;
    const [second, third] = [await write(owner), await write(other, { tagList: [tag] })];
    await ask(other, `POST /articles/${second.slug}/favorite`);
    const { body: _body, ...listed } = third;
    for (const who of [owner, other, stranger]) {
      const list = (search) => ask(who, `GET /articles?${search}`).expect(200);
      expect((await list("utm_source=x")).body.articles[0]).toStrictEqual(listed);
      expect(slugsOf(await list(`author=${owner.username}`))).toStrictEqual([2, second.slug, article.slug]);
      expect(slugsOf(await list(`tag=${tag}&limit=1&offset=1`))).toStrictEqual([2, article.slug]);
      expect(slugsOf(await list(`tag=${tag}&author=${other.username}`))).toStrictEqual([1, third.slug]);
      expect(slugsOf(await list(`favorited=${other.username}`))).toStrictEqual([1, second.slug]);
      expect(slugsOf(await list("author=none"))).toStrictEqual([0]);
      expect(
        (await ask(who, "GET /tags").expect(200)).body.tags.filter((each) => each === tag),
      ).toStrictEqual([tag]);
    }
    await ask(stranger, "GET /articles?limit=0").expect(422, refusal("limit", "must be at least 1"));
  });

  test("a feed holds the articles of those whom the actor follows, 20 at a time", async () => {
    const follow = ask(other, `POST /profiles/${owner.username}/follow`).expect(200);
    await Promise.all([follow, ...Array.from({ length: 20 }, () => write(owner))]);
    const { body } = await ask(other, "GET /articles/feed").expect(200);
    expect([body.articlesCount, body.articles.length, body.articles[0].author]).toStrictEqual([
      21,
      20,
      profileOf(owner, true),
    ]);
    expect(slugsOf(await ask(other, "GET /articles/feed?offset=20"))).toStrictEqual([21, article.slug]);
    await ask(owner, "GET /articles/feed").expect(200, { articles: [], articlesCount: 0 });
  });
});

test("any user comments, everyone reads comments, and only its writer deletes one", async () => {
  const say = async (who) =>
    (await ask(who, `POST ${at}/comments`, { comment: { body: "Nice.", id: 99, articleId: 1 } }).expect(201))
      .body.comment;
  const [first, second] = [await say(other), await say(owner)];
  expect(first).toStrictEqual({
    id: second.id - 1,
    body: "Nice.",
    author: profileOf(other),
    createdAt: A_TIME,
    updatedAt: A_TIME,
  });
  await ask(other, `POST ${at}/comments`, { comment: { body: " " } }).expect(
    422,
    refusal("body", "can't be blank"),
  );
  for (const who of [owner, other, stranger])
    await ask(who, `GET ${at}/comments`).expect(200, { comments: [first, second] });

  const elsewhere = `/articles/${(await write(other)).slug}`;
  for (const path of [`${elsewhere}/comments/${first.id}`, `${at}/comments/99999`, `${at}/comments/x`])
    await ask(other, `DELETE ${path}`).expect(404, refusal("comment", "not found"));
  await ask(owner, `DELETE ${at}/comments/${first.id}`).expect(403, refusal("comment", "forbidden"));
  await ask(other, `DELETE ${at}/comments/${first.id}`).expect(204);
  await ask(stranger, `GET ${at}/comments`).expect(200, { comments: [second] });
});

test("what could not be part of a URL, or be stored, is refused in the specification's format", async () => {
  const refused = async (who, route, body) =>
    Object.keys((await ask(who, route, body).expect(422)).body.errors);
  expect(await refused(owner, "PUT /user", { user: { username: ".." } })).toStrictEqual(["username"]);
  expect(await refused(owner, `POST ${at}/comments`, { comment: { body: "a\0b" } })).toStrictEqual(["body"]);
  expect(await refused(stranger, "GET /articles/%E0")).toStrictEqual(["body"]);
});

test("a front end on another origin may call it", async () => {
  const preflight = api
    .options("/user")
    .set({ Origin: "http://localhost", "Access-Control-Request-Headers": "authorization" });
  await preflight
    .expect(204)
    .expect("Access-Control-Allow-Origin", "*")
    .expect("Access-Control-Allow-Headers", "authorization");
});
