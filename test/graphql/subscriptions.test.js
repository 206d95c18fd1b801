import { EventEmitter, on } from "node:events";
import { graphqlGuard } from "fieldgate/graphql";
import { describe, expect, test, vi } from "vitest";
import {
  actors,
  ada,
  ben,
  codesIn,
  guard,
  guardedSchema,
  hear,
  listen,
  noor,
  plainSchema,
  post,
  Post,
  sent,
  streamOf,
  User,
} from "./support.js";

const typeDefs = (type) => `type Query { unused: ID } type Subscription { event(id: ID): ${type} }`;
const alone = (type, event) => plainSchema(typeDefs(type), { Subscription: { event } });
const guarded = (type, event) => guardedSchema(typeDefs(type), { Subscription: { event } });
const read = { scope: "read" };
const unpack = ({ event }) => event;
const eventsOf =
  (...records) =>
  () =>
    streamOf(...records.map((event) => ({ event })));

const bothHalves = (Model, options, subscribe) => guard(Model, options, { subscribe, resolve: unpack });
const subscribeAlone = (Model, options, subscribe) => ({ subscribe: guard(Model, options, subscribe) });
const eachHalf = (Model, options, subscribe) => ({
  subscribe: guard(Model, options, subscribe),
  resolve: guard(Model, options, unpack),
});
const resolveAlone = (Model, options, subscribe) => ({ subscribe, resolve: guard(Model, options, unpack) });
const noWrapper = (_Model, _options, subscribe) => ({ subscribe, resolve: unpack });

const WRAPPED = [
  ["both halves in one wrapper", alone, bothHalves],
  ["a wrapped subscribe", alone, subscribeAlone],
  ["a wrapper on each half", alone, eachHalf],
  ["a guarded schema and both halves in one wrapper", guarded, bothHalves],
  ["a guarded schema and a wrapped subscribe", guarded, subscribeAlone],
  ["a guarded schema and a wrapped resolve", guarded, resolveAlone],
];

describe.each([...WRAPPED, ["a guarded schema alone", guarded, noWrapper]])("with %s", (_, build, field) => {
  test("each event is read for the subscriber, and a hidden one is skipped", async () => {
    const schema = build("User!", field(User, read, eventsOf(ada, noor, ben)));
    expect(await hear(schema, "subscription { it: event { email } }", actors.ada)).toEqual([
      { data: { it: { email: ada.email } } },
      { data: { it: { email: null } } },
    ]);
  });

  test("a list of none but hidden records is skipped too", async () => {
    const schema = build("[User!]", field(User, read, eventsOf([noor], [noor, ben], [], null)));
    const events = await hear(schema, "subscription { event { id } }");
    expect(events.map(({ data }) => data.event)).toEqual([[{ id: "ben" }], [], null]);
  });

  test("subscribe does not run for an actor who could never be sent an event", async () => {
    const subscribe = vi.fn(eventsOf(post));
    expect(
      codesIn(await hear(build("Post", field(Post, read, subscribe)), "subscription { event { id } }")),
    ).toEqual(["FORBIDDEN"]);
    expect(subscribe).not.toHaveBeenCalled();
  });

  test("neither the actor nor a relation is remembered from one event to the next", async () => {
    const contextValue = { actor: actors.ben };
    const record = { ...post };
    async function* subscribe() {
      yield { event: record };
      record.authorId = "ada";
      yield { event: record };
      contextValue.actor = null;
      yield { event: record };
      contextValue.actor = actors.ada;
      yield { event: record };
    }
    const events = await hear(
      build("Post", field(Post, read, subscribe)),
      "subscription { event { notes } }",
      null,
      { contextValue },
    );
    expect(events.map(({ data }) => data.event.notes)).toEqual([post.notes, null, post.notes]);
  });

  test("leaving closes the source, though it is waiting for an event", async () => {
    const emitter = new EventEmitter();
    const stream = await listen(
      build(
        "User",
        field(User, read, () => on(emitter, "user")),
      ),
      "subscription { event { id } }",
    );
    const next = stream.next();
    expect(emitter.listenerCount("user")).toBe(1);
    await stream.return();
    expect(emitter.listenerCount("user")).toBe(0);
    expect((await next).done).toBe(true);
  });

  test("an event that fails is reported, and the next one arrives", async () => {
    const events = await hear(
      build("User", field(User, read, eventsOf("no record", ada))),
      "subscription { event { id } }",
    );
    expect(events).toMatchObject([
      { data: { event: null }, errors: [{ path: ["event"] }] },
      { data: { event: { id: "ada" } } },
    ]);
  });
});

describe.each(WRAPPED)("with %s, the wrapper's options", (_, build, field) => {
  test("give the scope of each event", async () => {
    const schema = build("User", field(User, { scope: "list" }, eventsOf(ada)));
    expect(await hear(schema, "subscription { event { email phone } }", actors.ada)).toEqual([
      { data: { event: { email: null, phone: ada.phone } } },
    ]);
  });

  test("are checked at the start and on every event, also for a scalar", async () => {
    const watched = { ...ben };
    async function* subscribe() {
      yield { event: 1 };
      watched.listed = false;
      yield { event: 2 };
    }
    const schema = build("Int", field(User, { ...read, existing: () => watched }, subscribe));
    expect(await hear(schema, "subscription { event }")).toEqual([{ data: { event: 1 } }]);
    expect(codesIn(await hear(schema, "subscription { event }"))).toEqual(["NOT_FOUND"]);
  });
});

test("resolve runs once for an event", async () => {
  const resolve = vi.fn(unpack);
  await hear(guarded("User", { subscribe: eventsOf(ada, noor), resolve }), "subscription { event { id } }");
  expect(resolve).toHaveBeenCalledTimes(2);
});

test("an event of a union is judged by the model of its own type", async () => {
  const events = await hear(
    guarded("Node", { subscribe: eventsOf(post, noor, ben) }),
    "subscription { event { __typename } }",
  );
  expect(events).toEqual([{ data: { event: { __typename: "User" } } }]);
});

test("with no guarded schema, a resolve that no wrapper can reach is refused", async () => {
  const schema = alone("User", { subscribe: guard(User, read, eventsOf(ben)), resolve: unpack });
  const { errors } = await hear(schema, "subscription { event { email } }");
  expect(errors[0].message).toContain("Wrap both");
});

test("subscribers to one payload each get their own reading of it", async () => {
  const waiting = graphqlGuard({ actor: async (id) => actors[id] });
  const payload = { event: ada };
  const schema = waiting.schema(alone("User", { subscribe: () => streamOf(payload) }), {
    types: { User, Post },
  });
  const streams = await Promise.all(
    ["ada", "ben"].map((contextValue) =>
      listen(schema, "subscription { event { email } }", null, { contextValue }),
    ),
  );
  const steps = await Promise.all(streams.map((stream) => stream.next()));
  expect(steps.map(({ value }) => sent(value).data.event.email)).toEqual([ada.email, null]);
});
