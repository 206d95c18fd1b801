import { makeExecutableSchema } from "@graphql-tools/schema";
import {
  allow,
  choice,
  collection,
  container,
  date,
  keepLast,
  mask,
  model,
  number,
  ownedBy,
  ref,
  string,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { actors, ask, ben, guard, User } from "./support.js";
import { TOOLS } from "./tools.js";

const ownersOnly = { policies: [allow("owner")] };

/** Serves one record of ada's as the type `Thing`, through a tool if one is given. */
function serve(blueprints, fields, record, { resolvers, through = (schema) => schema, typeDefs = "" } = {}) {
  const Thing = model({
    name: "Thing",
    relations: { owner: ownedBy("ownerId") },
    policies: [allow("*")],
    blueprints,
  });
  const thing = () => (record.constructor === Object ? Object.freeze({ ownerId: "ada", ...record }) : record);
  const plain = makeExecutableSchema({
    typeDefs: `${typeDefs} type Thing { ${fields} } type Query { thing: Thing }`,
    resolvers: { Query: { thing }, Thing: { ...resolvers } },
  });
  const schema = guard.schema(through(plain), { types: { Thing } });
  return async (selection, actor = actors.ben) => {
    const { data, errors } = await ask(schema, `{ thing { ${selection} } }`, actor);
    return errors ? errors.map(({ message }) => message) : data.thing;
  };
}

describe.each(TOOLS)("under $tool", ({ through: tool }) => {
  const upper = (value) => (typeof value === "string" ? value.toUpperCase() : value);
  const WRAPPERS = [
    ["passes it on", (resolve, ...given) => resolve(...given), (text) => text],
    ["changes it", async (resolve, ...given) => upper(await resolve(...given)), upper],
    [
      "copies the parent and info",
      (resolve, parent, args, context, info) => resolve({ ...parent }, args, context, { ...info }),
      (text) => text,
    ],
  ];

  test.each(WRAPPERS)(
    "a wrapper that %s gets the field's own value, and no other column",
    async (_what, around, change) => {
      const read = serve(
        {
          name: string({ storedAs: "display_name" }),
          legalName: string({ storedAs: "name", policies: [] }),
          nick: string({ storedAs: "nick_name" }),
          city: string({ compute: async (row) => row.city.split(", ").at(-1) }),
          pin: string({ storedAs: "pin_code", policies: [mask("*", keepLast(2))] }),
          homes: collection(container({ zip: string({ storedAs: "area" }) }), { storedAs: "places" }),
        },
        "name: String, nick: String, city: String, pin: String, homes: [Home]",
        {
          display_name: "ada99",
          name: "Ada Park",
          nick: "secret",
          city: "12 Mill Lane, Leeds",
          pin: "secret",
          pin_code: "12ab",
          homes: [{ area: "secret" }],
          places: [{ area: "ls", zip: "secret" }],
        },
        { typeDefs: "type Home { zip: String }", through: (schema) => tool(schema, around) },
      );
      expect(await read("it: name nick city pin homes { zip }")).toEqual({
        it: change("ada99"),
        nick: null,
        city: change("Leeds"),
        pin: change("••ab"),
        homes: [{ zip: change("ls") }],
      });
    },
  );

  test("stored text that is passed on is still converted, and compute runs once", async () => {
    const compute = vi.fn(async () => "2026-03-02 10:00");
    const read = serve(
      { seen: date(), plan: choice(["free"]), next: date({ compute }), days: collection(date()) },
      "seen: String, plan: String, next: String, days: [String]",
      { seen: "2026-03-02 10:00", plan: "FREE", days: new Set(["2026-03-02 10:00"]) },
      { through: tool },
    );
    const ISO = "2026-03-02T10:00:00.000Z";
    expect(await read("seen plan next days")).toEqual({ seen: ISO, plan: "free", next: ISO, days: [ISO] });
    expect(compute).toHaveBeenCalledTimes(1);
  });
});

describe("the parent of a field with storedAs or compute", () => {
  class Row {
    name = "Ada Park";
    #nick = "ada99";
    get display_name() {
      return this.#nick;
    }
    toJSON() {
      return { name: this.name };
    }
    initial() {
      return this.#nick[0];
    }
  }
  const nameBy = (name) =>
    serve({ name: string({ storedAs: "display_name" }) }, "name: String", new Row(), { resolvers: { name } })(
      "name",
    );

  test.each([
    ["by its name", (row) => row.name, "ada99"],
    ["through a getter of a private field", (row) => row.display_name, "ada99"],
    ["through a method", (row) => row.initial(), "a"],
    ["as an instance of its class", (row) => String(row instanceof Row && row.constructor === Row), "true"],
    ["from a copy", (row) => row.toJSON().name, "ada99"],
    ["as JSON", (row) => JSON.stringify(row), '{"name":"ada99"}'],
  ])("can be read %s", async (_, resolver, name) => {
    expect(await nameBy(resolver)).toEqual({ name });
  });

  test("has nothing for a ref that holds an id, so that its resolver loads the record", async () => {
    const author = (row) => row.author ?? { ben }[row.authorId];
    const options = { typeDefs: "scalar JSON", resolvers: { author } };
    const read = serve(
      { author: ref(User, { storedAs: "authorId" }) },
      "author: JSON",
      { authorId: "ben" },
      options,
    );
    expect((await read("author")).author.name).toBe("Ben");
  });

  test("runs compute only for a resolver that asks for it", async () => {
    const compute = vi.fn();
    const read = serve({ at: date({ compute }) }, "at: String", {}, { resolvers: { at: () => "soon" } });
    expect(await read("at")).toEqual({ at: "soon" });
    expect(compute).not.toHaveBeenCalled();
  });

  test("is the record itself again where the resolver returns it, or existing is asked", async () => {
    const existing = vi.fn((parent) => parent);
    const row = new Row();
    const read = serve({ name: container({ name: string() }, { storedAs: "parts" }) }, "name: Name", row, {
      typeDefs: "type Name { name: String }",
      resolvers: { name: guard(User, { scope: "read", existing }, (parent) => parent) },
    });
    expect(await read("name { name }", actors.admin)).toEqual({ name: { name: "Ada Park" } });
    expect(existing.mock.calls[0][0]).toBe(row);
  });
});

describe("text that a resolver makes", () => {
  const made = (blueprint, type, result, actor) =>
    serve({ it: blueprint }, `it: ${type}`, { it: 7 }, { resolvers: { it: () => result } })("it", actor);

  test.each([
    ["a global id from a number", number(), "ID", "Tjo3"],
    ["a formatted date", date(), "String", "2 Mar 2026"],
    ["a label for a choice", choice(["free"]), "String", "FREE"],
    ["a list of global ids", collection(number()), "[ID]", ["Tjo3", "Tjo4"]],
    ["a line for an open container", container({ city: string() }), "String", "Mill Lane, Leeds"],
  ])("goes out as it is: %s", async (_, blueprint, type, result) => {
    expect(await made(blueprint, type, result)).toEqual({ it: result });
    expect(await made(blueprint, type, Promise.resolve(result))).toEqual({ it: result });
  });

  test("needs no stored value", async () => {
    const unloaded = new (class {
      get at() {
        throw new Error("not loaded");
      }
    })();
    expect(
      await serve({ at: date() }, "at: String", unloaded, { resolvers: { at: () => "soon" } })("at"),
    ).toEqual({ at: "soon" });
  });

  test("goes through get and a mask", async () => {
    const masked = () => number({ policies: [allow("owner"), mask("*", () => 0)] });
    expect(await made(number({ get: (text) => text.length }), "ID", "Tjo3")).toEqual({ it: "4" });
    expect(await made(masked(), "ID", "123")).toEqual({ it: "0" });
    expect(await made(collection(masked()), "[ID]", ["123"])).toEqual({ it: ["0"] });
    expect(await made(masked(), "ID", "Tjo3", actors.ada)).toEqual({ it: "Tjo3" });
  });

  test("does not stand for a container with a closed part, a ref, or another type", async () => {
    expect(
      await made(container({ street: string(ownersOnly), city: string() }), "String", "Mill Lane"),
    ).toEqual([expect.stringContaining("must be an object")]);
    expect(await made(ref(User), "ID", "noor")).toEqual({ it: null });
    expect(await made(number(), "Int", "Tjo3")).toEqual([expect.stringContaining("must be a number")]);
  });
});
