import { ObjectId } from "bson";
import { Decimal } from "decimal.js";
import {
  allow,
  boolean,
  choice,
  collection,
  container,
  date,
  dictionary,
  json,
  keepLast,
  mask,
  model,
  number,
  poly,
  string,
} from "fieldgate";
import { expect, test } from "vitest";

const giving = (json) =>
  new (class Wrapped {
    toJSON = () => json;
  })();
const modelOf = (blueprint) => model({ name: "M", policies: [allow("*")], blueprints: { it: blueprint } });
function create(blueprint, it) {
  const { value, issues } = modelOf(blueprint).interact({ actor: null, scope: "create" }).collide({ it });
  return value ?? issues.map(({ code, path }) => `${code} ${path.join(".")}`);
}
const site = new URL("https://a.example/x");

test.each([
  ["a URL", string(), site],
  ["an ObjectId", string(), new ObjectId()],
  ["a Decimal", number(), new Decimal("1.5")],
  ["a literal with toJSON", boolean(), { toJSON: () => true }],
  ["a date picker's value", date(), giving("2026-03-02T10:00:00.000Z")],
  ["a choice", choice([1, 2]), giving(2)],
  ["blank text", string({ required: true }), giving(" ")],
  ["a mask", string({ policies: [allow("*", "create"), mask("*", keepLast(1))] }), giving("••7")],
  ["one item", collection(string()), site],
  ["items", collection(string()), [site]],
  [
    "the key of an item",
    collection(container({ id: string() }), { key: "id" }),
    [{ id: site }, { id: site }],
  ],
  ["the key of a poly", poly("kind", { card: container({ n: string() }) }), { kind: giving("card") }],
  ["entries", dictionary(string()), { en: site }],
  ["JSON", json(), site],
  ["parts of JSON", json(), { a: [site, { toJSON: () => 1 }] }],
  ["no container", container({ href: string() }), site],
  ["no container, as a literal", container({ href: string() }), { toJSON: () => "text" }],
])("a sent object counts as it would after the wire: %s", (_, blueprint, sent) => {
  expect(create(blueprint, sent)).toEqual(create(blueprint, JSON.parse(JSON.stringify(sent))));
});

test.each([
  ["null", date({ nullable: true }), giving(null)],
  ["an object", string(), giving({})],
  ["an error", string(), { toJSON: () => JSON.parse("") }],
  ["text, but it is a Date", string(), new Date(0)],
])("it is a type issue where toJSON gives %s", (_, blueprint, sent) => {
  expect(create(blueprint, sent)).toEqual(["type it"]);
});

test.each([
  [string, site, site.href],
  [json, { at: site }, { at: site.href }],
])("one that repeats what the actor reads is an echo: %#", (blueprint, it, stored) => {
  const Closed = model({
    name: "M",
    policies: [allow("*")],
    blueprints: { id: string(), it: blueprint({ policies: [allow("*", "read")] }) },
  });
  const update = Closed.interact({
    actor: null,
    scope: "update",
    existing: { it: stored },
    unauthorized: "reject",
  });
  expect(update.collide({ it }).value).toEqual({});
});
