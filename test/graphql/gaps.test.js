import {
  allow,
  collection,
  container,
  day,
  deny,
  keepLast,
  mask,
  maskEmail,
  model,
  poly,
  redact,
  ref,
  string,
} from "fieldgate";
import { DateResolver, EmailAddressResolver, NonEmptyStringResolver, URLResolver } from "graphql-scalars";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { guard, guardedSchema, mistakesOf, Post, schemaOf, User } from "./support.js";

const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
beforeEach(() => void warn.mockClear());

/** The places that `strict` refuses. Without it the schema starts, and the same lines are one warning. */
function gapsOf(start) {
  const refused = mistakesOf(() => start({ strict: true }));
  expect(warn).not.toHaveBeenCalled();
  start({});
  expect(warn.mock.calls.flatMap(([text]) => text.split("\n").slice(1))).toEqual(refused);
  return refused.map((line) => line.split(":")[0]);
}

describe("a non-null field whose record can be hidden", () => {
  const Tag = model({
    name: "Tag",
    scopes: { list: "read" },
    policies: [allow("*"), deny("*", "list")],
    blueprints: { id: string() },
  });
  const Card = model({
    name: "Card",
    policies: [allow("*")],
    blueprints: {
      owner: ref(User),
      json: ref(User),
      tag: ref(Tag),
      payer: poly("kind", { user: ref(User), cash: container({ note: string() }) }),
    },
  });
  const gapsWith = (typeDefs, resolvers) =>
    gapsOf((options) =>
      guardedSchema(
        `scalar JSON type Tag { id: ID } type Card { tag: Tag! } type Edge { cursor: ID } type Query { a: ID } ${typeDefs}`,
        resolvers,
        { types: { User, Post, Tag, Card }, open: ["Edge"], ...options },
      ),
    );

  test.each([
    ["extend type Edge { node: User! }", "Edge.node"],
    ["extend type Query { node: Node! }", "Query.node"],
    ["extend type Card { owner: User! }", "Card.owner"],
    ["extend type Card { json: JSON! }", "Card.json"],
    ["type Cash { note: String } union Payer = User | Cash extend type Card { payer: Payer! }", "Card.payer"],
  ])("is a gap: %s", (typeDefs, where) => {
    expect(gapsWith(typeDefs)).toEqual([where]);
  });

  test("is one in the scope of a wrapper", () => {
    const resolvers = { Query: { tags: guard(Tag, { scope: "list" }, () => []) } };
    expect(gapsWith("extend type Query { tags: [Tag] }", resolvers)).toEqual(["Card.tag"]);
  });

  test("is none in a list, in an event, or where everyone sees every record", () => {
    expect(
      gapsWith(
        "extend type Query { users: [User!]!, tag: Tag!, edge: Edge! } type Subscription { user: User! }",
      ),
    ).toEqual([]);
  });
});

describe("a mask that its scalar would refuse", () => {
  const scalars = {
    EmailAddress: EmailAddressResolver,
    URL: URLResolver,
    Date: DateResolver,
    NonEmptyString: NonEmptyStringResolver,
  };
  function gapsWith(type, blueprint) {
    const Thing = model({
      name: "Thing",
      policies: [allow("*")],
      blueprints: { box: container({ it: blueprint }) },
    });
    const declared = Object.keys(scalars).map((name) => `scalar ${name}`);
    const typeDefs = `${declared.join(" ")} type Box { it: ${type} } type Thing { box: Box } type Query { thing: Thing }`;
    return gapsOf((options) => schemaOf(typeDefs, scalars, { types: { Thing }, ...options }));
  }
  const masked = (masker) => ({ policies: [mask("*", masker)] });

  test.each([
    ["EmailAddress", string(masked(maskEmail()))],
    ["[URL]", collection(string(masked(keepLast(4))))],
    ["Date", day(masked(redact("hidden")))],
    ["Int", string(masked(keepLast(2)))],
  ])("is a gap: %s", (type, blueprint) => {
    expect(gapsWith(type, blueprint)).toEqual(["Box.it"]);
  });

  test.each([
    ["EmailAddress", string(masked(redact("hidden@example.com")))],
    ["NonEmptyString", string(masked(keepLast(4)))],
    ["ID", string(masked(maskEmail()))],
  ])("is none where the scalar takes it: %s", (type, blueprint) => {
    expect(gapsWith(type, blueprint)).toEqual([]);
  });
});

test("strict is true or false", () => {
  expect(mistakesOf(() => guardedSchema("type Query { a: ID }", {}, { strict: "yes" }))).toEqual([
    expect.stringContaining("strict is not valid"),
  ]);
});
