import { EventEmitter, on, once } from "node:events";
import { createServer } from "node:http";
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { createClient } from "graphql-ws";
import { useServer } from "graphql-ws/use/ws";
import { createYoga } from "graphql-yoga";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import {
  actors,
  ada,
  ben,
  codesIn,
  guard,
  guardedSchema,
  noor,
  post,
  Post,
  streamOf,
  User,
} from "./support.js";

const HOST = "127.0.0.1";
const news = new EventEmitter();
const schema = guardedSchema(
  `input UserInput { name: String, plan: String }
   type Query { users: [User!]!, nodes: [Node], streamed: [User!], broken: Post }
   type Mutation { create(input: UserInput!): User }
   type Subscription { joined: User!, posted: Post!, replay: User! }`,
  {
    Query: {
      users: async () => [ada, ben, noor],
      nodes: () => [post, noor, ben],
      streamed: () => streamOf(noor, ben),
      broken: () => ({ ...post, authorId: ben }),
    },
    Mutation: { create: guard(User, { scope: "create" }, (_, { input }) => ({ id: "ada", ...input })) },
    Subscription: {
      joined: { subscribe: () => on(news, "joined"), resolve: ([user]) => user },
      posted: {
        subscribe: () => on(news, "posted"),
        resolve: guard(Post, { scope: "read" }, ([added]) => added),
      },
      replay: { subscribe: () => streamOf(noor, ada, ben), resolve: (user) => user },
    },
  },
);

async function startYoga() {
  const context = ({ request }) => ({ actor: actors[request.headers.get("x-actor")] });
  const server = createServer(createYoga({ schema, context, logging: false })).listen(0, HOST);
  await once(server, "listening");
  return {
    url: `http://${HOST}:${server.address().port}/graphql`,
    stop: () => server.close().closeAllConnections(),
  };
}

async function startApollo() {
  const server = new ApolloServer({ schema, includeStacktraceInErrorResponses: true });
  const context = async ({ req }) => ({ actor: actors[req.headers["x-actor"]] });
  const { url } = await startStandaloneServer(server, { context, listen: { port: 0, host: HOST } });
  return { url, stop: () => server.stop() };
}

const send = (url, query, actor = "", accept = "application/json") =>
  fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", "x-actor": actor, accept },
    body: JSON.stringify({ query }),
  });

describe.each([
  ["GraphQL Yoga", startYoga],
  ["Apollo Server", startApollo],
])("%s", (_, start) => {
  let server;
  beforeAll(async () => void (server = await start()));
  afterAll(() => server.stop());
  const ask = async (query, actor) => (await send(server.url, query, actor)).json();

  test("each of several clients gets its own reading", async () => {
    const answers = await Promise.all(
      ["ada", "support", "admin", ""].map((actor) => ask("{ users { phone } }", actor)),
    );
    expect(answers.map(({ data }) => data.users.map(({ phone }) => phone))).toEqual([
      ["555-0199", null],
      ["••••0199", "••••0199"],
      ["555-0199", "555-0199", "555-0199"],
      [null, null],
    ]);
  });

  test("interfaces and refs are guarded", async () => {
    expect(await ask("{ nodes { id ... on Post { notes author { email } } } }", "ada")).toEqual({
      data: { nodes: [{ id: "p1", notes: null, author: { email: null } }, { id: "ben" }] },
    });
  });

  test("input is collided, and its issues reach the client", async () => {
    const create = (name) =>
      ask(`mutation { create(input: { name: "${name}", plan: "pro" }) { name plan } }`, "ada");
    expect(await create(" Ida ")).toEqual({ data: { create: { name: "Ida", plan: "free" } } });
    expect((await create("I")).errors[0].extensions).toMatchObject({
      code: "BAD_USER_INPUT",
      issues: [{ code: "minLength", path: ["name"] }],
    });
  });

  test("a bad stored value is the server's error, and is not printed", async () => {
    const result = await ask("{ broken { authorId } }", "ada");
    expect(codesIn(result)).toEqual(["INTERNAL_SERVER_ERROR"]);
    expect(JSON.stringify(result)).not.toContain("secret");
  });
});

test("GraphQL Yoga skips hidden records in a streamed list and in server-sent events", async () => {
  const { url, stop } = await startYoga();
  onTestFinished(stop);
  expect(await (await send(url, "{ streamed { id email } }")).json()).toEqual({
    data: { streamed: [{ id: "ben", email: null }] },
  });
  const text = await (
    await send(url, "subscription { replay { email } }", "ada", "text/event-stream")
  ).text();
  expect(
    [...text.matchAll(/^data: ?(\{.*)$/gm)].map(([, line]) => JSON.parse(line).data.replay.email),
  ).toEqual([ada.email, null]);
});

describe("graphql-ws", () => {
  async function connect(...names) {
    const sockets = new WebSocketServer({ host: HOST, port: 0 });
    await once(sockets, "listening");
    const server = useServer(
      { schema, context: ({ connectionParams }) => ({ actor: actors[connectionParams.name] }) },
      sockets,
    );
    const url = `ws://${HOST}:${sockets.address().port}`;
    const clients = names.map((name) =>
      createClient({ url, webSocketImpl: WebSocket, connectionParams: { name }, retryAttempts: 0 }),
    );
    onTestFinished(async () => {
      for (const client of clients) await client.dispose();
      await server.dispose();
    });
    return clients;
  }

  test("each subscriber hears what it may, and leaving ends the subscription", async () => {
    const clients = await connect("ada", "admin");
    const streams = clients.map((client) =>
      client.iterate({ query: "subscription { joined { id email } }" }),
    );
    await vi.waitFor(() => expect(news.listenerCount("joined")).toBe(2), 30_000);
    news.emit("joined", noor);
    news.emit("joined", ben);
    const firsts = await Promise.all(streams.map(async (stream) => (await stream.next()).value.data.joined));
    expect(firsts).toEqual([
      { id: "ben", email: null },
      { id: "noor", email: noor.email },
    ]);
    for (const stream of streams) await stream.return();
    await vi.waitFor(() => expect(news.listenerCount("joined")).toBe(0), 30_000);
  });

  test("a stranger is refused before subscribe runs", async () => {
    const [client] = await connect("stranger");
    const { value } = await client.iterate({ query: "subscription { posted { id } }" }).next();
    expect(codesIn(value)).toEqual(["FORBIDDEN"]);
    expect(news.listenerCount("posted")).toBe(0);
  });
});
