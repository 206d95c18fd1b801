import { allow, container, model, string } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import {
  actors,
  ada,
  ask,
  ben,
  guard,
  guardedSchema,
  hear,
  noor,
  plainSchema,
  schemaOf,
  streamOf,
  User,
} from "./support.js";

const read = { scope: "read" };
const respondingAs =
  (actor, result) =>
  (_parent, _args, _context, _info, { respondAs }) => (respondAs(actor), result);

describe.each([
  ["alone", plainSchema],
  ["under a guarded schema", guardedSchema],
])("a wrapper %s", (_, build) => {
  test("gives its resolver the actor, the record, the collision, the interaction and what was sent", async () => {
    const resolver = vi.fn();
    const update = guard(User, { scope: "update", existing: async () => ada }, resolver);
    const schema = build(
      "input In { name: String, plan: String } type Query { a: ID } type Mutation { update(input: In): ID }",
      { Mutation: { update } },
    );
    await ask(schema, `mutation { update(input: { name: " Ida ", plan: "free" }) }`, actors.ada);
    const { actor, existing, collision, interaction, sent } = resolver.mock.calls[0][4];
    expect(actor).toBe(actors.ada);
    expect(existing).toBe(ada);
    expect(collision.changes).toEqual([{ path: ["name"], before: "Ada", after: "Ida" }]);
    expect([interaction.can("name"), interaction.can("plan")]).toEqual([true, false]);
    expect(sent).toEqual({ input: { name: " Ida ", plan: "free" } });
  });

  test("in a read scope gives an interaction to ask, and no collision", () => {
    const resolver = vi.fn();
    ask(
      build("type Query { me: User }", { Query: { me: guard(User, read, resolver) } }),
      "{ me { id } }",
      null,
    );
    const { collision, existing, interaction } = resolver.mock.calls[0][4];
    expect([collision, existing, interaction.canQuery("name"), interaction.canQuery("email")]).toEqual([
      undefined,
      undefined,
      true,
      false,
    ]);
  });

  test("responds as another actor below its field, wrapped resolvers included, and nowhere else", async () => {
    const schema = build(
      "scalar JSON extend type User { asker: ID } type Query { mine: User, plain: User, json: JSON }",
      {
        Query: {
          mine: guard(User, read, respondingAs({ id: "noor" }, Promise.resolve(noor))),
          plain: guard(User, read, () => noor),
          json: guard(User, read, respondingAs({ id: "noor" }, noor)),
        },
        User: { asker: guard(User, read, (_parent, _args, _context, _info, { actor }) => actor?.id) },
      },
      { open: ["User.asker"] },
    );
    expect(
      (await ask(schema, "{ before: plain { id } mine { email asker } after: plain { id } json }")).data,
    ).toEqual({
      before: null,
      mine: { email: noor.email, asker: "noor" },
      after: null,
      json: expect.objectContaining({ email: noor.email }),
    });
  });

  test("may respond as a stranger", () => {
    const schema = build("type Query { me: User }", {
      Query: { me: guard(User, read, respondingAs(null, ada)) },
    });
    expect(ask(schema, "{ me { email } }", actors.ada).data.me).toEqual({ email: null });
  });

  test.each(["subscribe", "resolve"])("responds as the actor that %s names, on each event", async (half) => {
    const halves = { subscribe: () => streamOf(ada, ben), resolve: (user) => user };
    const inner = halves[half];
    halves[half] = (parent, _args, _context, _info, { respondAs }) => (respondAs(actors.ben), inner(parent));
    const asker = guard(User, read, (_parent, _args, _context, _info, { actor }) => actor.id);
    const schema = build(
      "extend type User { asker: ID } type Query { a: ID } type Subscription { user: User }",
      { Subscription: { user: guard(User, read, halves) }, User: { asker } },
      { open: ["User.asker"] },
    );
    const events = await hear(schema, "subscription { user { email asker } }", actors.ada);
    expect(events.map(({ data }) => data.user)).toEqual([
      { email: null, asker: "ben" },
      { email: ben.email, asker: "ben" },
    ]);
  });

  test("refuses respondAs once the resolver has returned", () => {
    const resolver = vi.fn(() => ada);
    ask(build("type Query { me: User }", { Query: { me: guard(User, read, resolver) } }), "{ me { id } }");
    expect(() => resolver.mock.calls[0][4].respondAs(actors.ada)).toThrow("too late");
  });
});

describe("respondAs under a guarded schema", () => {
  const Note = model({
    name: "Note",
    relations: { owner: (note, { actor }) => note.ownerId === actor?.id },
    policies: [allow("*")],
    blueprints: { text: string({ policies: [allow("owner")] }), place: container({ city: string() }) },
  });
  const note = { ownerId: "ada", text: "secret", place: {} };
  const schema = schemaOf(
    `type Place { city: String } type Note { text: String, place: Place } type Session { note: Note, query: Query }
     type Query { note: Note, session: Session }`,
    {
      Query: { note: () => note, session: guard(Note, read, respondingAs(actors.ada, { note, query: {} })) },
      Note: { place: guard(Note, read, respondingAs(null, {})) },
    },
    { types: { Note }, open: ["Session"] },
  );

  test("shares no relation's answer, and holds through a payload and a root type", () => {
    const query =
      "{ before: note { text } session { note { text } query { note { text } } } after: note { text } }";
    expect(ask(schema, query, actors.ben).data).toEqual({
      before: { text: null },
      session: { note: { text: "secret" }, query: { note: { text: "secret" } } },
      after: { text: null },
    });
  });

  test("is refused on a part of a record, whose access is decided by then", () => {
    expect(ask(schema, "{ note { place { city } } }").errors[0].message).toContain("cannot apply to a part");
  });
});
