import { collection, DefinitionError, ref } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import { expect, test } from "vitest";
import { actor, guard, open, User } from "./support.js";

const store = { list() {}, find() {}, insert() {}, update() {}, remove() {} };
const Page = open("Page", { items: collection(ref(User)) });

test.each(
  [
    [() => expressGuard(), '"actor" is missing'],
    [() => expressGuard({ actor: { id: 1 } }), '"actor" is not valid. Give it a function'],
    [() => expressGuard({ actor, onproblem() {} }), 'Use "onProblem"'],
    [() => expressGuard({ actor, unauthorized: "refuse" }), '"strip" or "reject"'],
    [() => guard(undefined), "guard(): its first argument is not a model"],
    [() => guard(User, "update"), "guard(User): its options are not an object"],
    [() => guard(User, { exsting() {} }), 'Use "existing"'],
    [() => guard(User, { existing: {} }), '"existing" is not valid'],
    [() => guard(User, { scope: "sumary" }), 'Use "summary"'],
    [() => guard(User, { scope: [] }), '"scope" is not valid'],
    [() => guard(User, { scope: ["read", "update"] }), "different bases"],
    [() => guard(User, { scope: "import", existing() {} }), 'no "existing" record on create'],
    [() => guard(User, { responseScope: "update" }), "not a read scope"],
    [() => guard(User, { responseScope: "raed" }), 'Use "read"'],
    [() => guard(User, { body: true }), '"body" is not valid'],
    [() => guard(User, { query: { q: "text" } }), '"query" is not valid. Give it a model'],
    [() => guard(User, { response: "ok" }), '"response" is not valid'],
    [() => guard(User, { response: { 200: undefined } }), '"response" is not valid'],
    [() => guard(User, { scope: "summary", response: Page }), 'Page lacks the scope "summary"'],
    [
      () => guard.resource(User, { ...store, remove: undefined }),
      "guard.resource(User): the store lacks remove",
    ],
    [() => guard.resource(User, store, { transactions() {} }), 'Use "transaction"'],
    [() => guard.resource(User, store, { scopes: { lsit: "summary" } }), 'Use "list"'],
    [() => guard.resource(User, store, { scopes: { update: "read" } }), 'Name one whose base is "update"'],
  ].map(([setUp, says]) => ({ setUp, says })),
)("a mistake fails at set-up: $says", ({ setUp, says }) => {
  expect(setUp).toThrow(DefinitionError);
  expect(setUp).toThrow(says);
});

test("the mistakes in a guard's options are reported together", () => {
  expect(() => guard(User, { lsit: true, body: 1 })).toThrow(/"lsit".*\n.*"body"/);
});

test("options are left as they were given", () => {
  const given = () => [
    { actor },
    { scope: ["summary"], response: { 200: User } },
    { scopes: { get: "summary" } },
  ];
  const [settings, options, resourceOptions] = given();
  expressGuard(settings)(User, options);
  expressGuard(settings).resource(User, store, resourceOptions);
  expect([settings, options, resourceOptions]).toStrictEqual(given());
});
