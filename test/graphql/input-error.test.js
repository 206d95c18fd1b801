// Through Yoga, which masks every error that is not graphql's own.
import { allow, InputError, model, ownedBy, string } from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";
import { whereOf } from "fieldgate/where";
import { createSchema, createYoga } from "graphql-yoga";
import { expect, test } from "vitest";

const Note = model({
  name: "Note",
  relations: { owner: ownedBy("ownerId") },
  policies: [allow("authenticated", "create"), allow("owner")],
  blueprints: { title: string() },
});
const guard = graphqlGuard({ actor: () => ({ id: "ada" }) });
const typeDefs =
  "type Note { title: String } input NoteInput { title: String } type Query { add(input: NoteInput): Note }";

async function errorOf(add, isGuarded, open = []) {
  const schema = createSchema({ typeDefs, resolvers: { Query: { add } } });
  const yoga = createYoga({
    schema: isGuarded ? guard.schema(schema, { types: { Note }, open }) : schema,
    logging: false,
  });
  const response = await yoga.fetch(
    `http://localhost/graphql?query=${encodeURIComponent('{ add(input: { title: "a" }) { title } }')}`,
  );
  const { message, extensions } = (await response.json()).errors[0];
  return { message, ...extensions };
}

const WAYS = {
  throws: (error) => () => {
    throw error;
  },
  rejects: (error) => () => Promise.reject(error),
  returns: (error) => () => error,
};

test.each(Object.keys(WAYS))("an InputError that a resolver %s is BAD_USER_INPUT", async (way) => {
  const resolver = WAYS[way](new InputError({ title: "is taken" }, { code: "taken", status: 409 }));
  const wrapped = guard(Note, { scope: "create" }, resolver);
  const expected = {
    message: "title is taken",
    code: "BAD_USER_INPUT",
    issues: [{ code: "taken", path: ["title"], message: "is taken" }],
  };
  expect([
    await errorOf(wrapped, false),
    await errorOf(wrapped, true),
    await errorOf(resolver, true, ["Query.add"]),
  ]).toStrictEqual([expected, expected, expected]);
});

test("with the status 404 it is the guard's own NOT_FOUND", async () => {
  const missing = guard(Note, { scope: "update", existing: () => undefined }, () => null);
  const refusing = guard(
    Note,
    { scope: "create" },
    WAYS.throws(new InputError({ title: "is secret" }, { status: 404 })),
  );
  expect(await errorOf(refusing, true)).toStrictEqual(await errorOf(missing, true));
});

test("a resolver's interaction serves whereOf", async () => {
  const resolver = (_parent, _args, _context, _info, { interaction }) =>
    new InputError({ "": whereOf(interaction).values.join() });
  expect((await errorOf(guard(Note, { scope: "read", filter: "input" }, resolver), true)).message).toBe(
    "The record ada",
  );
});
