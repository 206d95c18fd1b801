// Where features meet on an update, and data could be lost between them.
import {
  allow,
  collection,
  container,
  date,
  deny,
  json,
  keepLast,
  mask,
  min,
  number,
  only,
  ownedBy,
  poly,
  ref,
  sibling,
  string,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import { adminOnly, modelOf, problems, update } from "./helpers.js";

const withoutDelete = { policies: [allow("*", ["read", "write"])] };
const create = (Model, data) => Model.interact({ actor: null, scope: "create" }).collide(data);

describe("a structure's sanitizer sees the parts that do not change", () => {
  test("in a keyed list", () => {
    const sanitizers = [(items) => items.filter(({ text }) => text)];
    const Model = modelOf({
      list: collection(container({ id: string(), text: string() }), { key: "id", sanitizers }),
    });
    const first = { id: "a", text: "A" };
    const patch = { list: [first, { id: "b", text: "new" }] };
    expect(update(Model, { list: [first, { id: "b", text: "old" }] }, patch).value).toStrictEqual(patch);
  });

  test("in a container", () => {
    const sanitizers = [(address) => ({ country: "US", ...address })];
    const Model = modelOf({ address: container({ city: string(), country: string() }, { sanitizers }) });
    const { value } = update(
      Model,
      { address: { city: "Lyon", country: "FR" } },
      { address: { city: "Nice" } },
    );
    expect(value).toStrictEqual({ address: { city: "Nice", country: "FR" } });
  });
});

test("a new item that meets the key of a hidden one does not replace it", () => {
  const variant = (options) => container({ id: number(), text: string() }, options);
  const Model = modelOf({
    notes: collection(poly("kind", { open: variant(), internal: variant(adminOnly) }), { key: "id" }),
  });
  const existing = { notes: [{ kind: "internal", id: 2, text: "secret" }] };
  expect(problems(update(Model, existing, { notes: [{ kind: "open", id: 2, text: "mine" }] }))).toEqual([
    "notes.0: forbidden",
  ]);
});

test("a closed list of nothing but keys stands in the way of replacing the list around it", () => {
  const approvers = collection(container({ id: string() }), { key: "id", ...adminOnly });
  const Model = modelOf(
    { step: container({ title: string(), approvers }, { nullable: true }) },
    withoutDelete,
  );
  const existing = { step: { title: "a", approvers: [{ id: "boss" }] } };
  expect(problems(update(Model, existing, { step: null }))).toEqual(["step: forbidden"]);
});

test("a stored structure that get makes nothing of is replaced only by someone who may remove it", () => {
  const Model = modelOf(
    { it: container({ a: string(), b: string(adminOnly) }, { get: () => undefined }) },
    withoutDelete,
  );
  expect(problems(update(Model, { it: "unreadable" }, { it: { a: "a" } }))).toEqual(["it: forbidden"]);
});

test.each([
  ["declared", (Model) => ({ post: ref(Model) })],
  ["undeclared", () => ({})],
])("a merge copes with a %s link back to the record", (_how, link) => {
  const Post = modelOf({
    comments: collection(container({ id: number(), text: string(), ...link(() => Post) }), { key: "id" }),
  });
  const post = { comments: [{ id: 1, text: "a" }] };
  post.comments[0].post = post;
  const [comment] = update(Post, post, { comments: [{ id: 1, text: "b" }] }).value.comments;
  expect([comment.text, comment.post.comments[0].text]).toEqual(["b", "a"]);
});

test("a merge leaves a poly's stored key as it is", () => {
  const Model = modelOf({ it: poly("version", { 1: container({ a: string() }) }) });
  expect(update(Model, { it: { version: 1, a: "a" } }, { it: { a: "b" } }).value).toStrictEqual({
    it: { version: 1, a: "b" },
  });
});

test("the issue of a closed field's comparison lands on the field that was sent", () => {
  const Model = modelOf({
    bid: number(),
    reserve: number({ ...adminOnly, validators: [min(sibling("bid"))] }),
  });
  expect(problems(update(Model, { bid: 1, reserve: 5 }, { bid: 9 }))).toEqual(["bid: min"]);
});

describe("a mask is never stored", () => {
  const token = (scope) => string({ policies: [allow("*", "write"), mask("*", keepLast(2), scope)] });

  test("if it was read in a custom scope", () => {
    const Model = modelOf({ token: token("detail") }, { scopes: { detail: "read" } });
    expect(problems(update(Model, { token: "secret" }, { token: "••••et" }))).toEqual(["token: masked"]);
  });

  test("if a record that was read is sent to be created", () => {
    expect(problems(create(modelOf({ token: token("read") }), { token: "••••et" }))).toEqual([
      "token: masked",
    ]);
  });

  test("while someone who never sees the mask may use its character", () => {
    const Model = modelOf({ text: string({ policies: [allow("*"), mask("*", keepLast(2))] }) });
    expect(create(Model, { text: "a • b" }).value).toStrictEqual({ text: "a • b" });
  });
});

test("what a create takes can be read back, in a list too", () => {
  const Model = modelOf({ deep: json(), at: date() });
  const deep = Array.from({ length: 63 }).reduce((inner) => [inner], 1);
  const { value } = create(Model, { deep });
  expect(Model.interact({ actor: null, scope: "read" }).collide([value]).value).toStrictEqual([{ deep }]);
  expect(problems(create(Model, { at: "9999-12-31T23:59:00-12:00" }))).toEqual(["at: type"]);
});

test("an id that lost digits as a JSON number is not taken as text", () => {
  expect(problems(create(modelOf({ id: string() }), JSON.parse('{ "id": 1234567890123456789 }')))).toEqual([
    "id: type",
  ]);
});

test("an empty stored id is unknown, so a deny that names its relation holds", () => {
  const Model = modelOf(
    { a: string() },
    { relations: { blocked: ownedBy("blockedId") }, policies: [allow("*"), deny("blocked")] },
  );
  const rows = [
    { a: "a", blockedId: "" },
    { a: "b", blockedId: "other" },
  ];
  expect(Model.interact({ actor: { id: "u1" }, scope: "read" }).collide(rows).value).toStrictEqual([
    { a: "b" },
  ]);
});

test("data that was not awaited throws, and says so", () => {
  expect(() => create(modelOf({ a: string() }), Promise.resolve({}))).toThrow(/promise/);
});

test("a list is not opened further once its items hold all the issues that are reported", () => {
  const seen = [];
  const sanitizers = [(text) => (seen.push(text), text)];
  const Model = modelOf({
    list: collection(container({ a: string({ sanitizers }), b: string({ required: true }) })),
  });
  const list = Array.from({ length: 50 }, () => ({ a: "a" }));
  const collision = Model.interact({ actor: null, scope: "create", limits: { issues: 2 } }).collide({ list });
  expect([problems(collision), seen]).toEqual([
    ["list.0.b: required", "list.1.b: required"],
    ["a", "a"],
  ]);
});

test("only refuses a third argument, which it would otherwise drop", () => {
  expect(() => only("authenticated", "*", "sameOrg")).toThrow(/only\(\)/);
});

test("a list is opened to its end where a sanitizer supplies what its items lack", () => {
  const sanitizers = [(items) => items.map((item) => ({ a: "filled", ...item }))];
  const Model = modelOf({ list: collection(container({ a: string({ required: true }) }), { sanitizers }) });
  const collision = Model.interact({ actor: null, scope: "create", limits: { issues: 1 } }).collide({
    list: [{}, {}, {}],
  });
  expect(collision.value.list).toHaveLength(3);
});
