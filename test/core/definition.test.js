import {
  allow,
  boolean,
  check,
  choice,
  collection,
  container,
  DefinitionError,
  deny,
  dictionary,
  email,
  greater,
  keepLast,
  mask,
  minLength,
  model,
  multipleOf,
  number,
  only,
  ownedBy,
  pattern,
  poly,
  ref,
  round,
  sibling,
  string,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import { as, create, modelOf, read, readOnly } from "./helpers.js";

function errorOf(define) {
  try {
    define();
  } catch (error) {
    return error;
  }
  return undefined;
}

const name = string();
const relations = { owner: ownedBy("ownerId") };
const guarded = (...policies) => ({ name: string({ policies }) });

describe("a mistake names its path, its cause and its fix", () => {
  // prettier-ignore
  test.each([
    ["an undeclared role", guarded(allow("admn")), {}, "Thing.name", /"admn" is not declared.*"admin"/],
    ["an undeclared role in a deny", guarded(deny("intrn")), {}, "Thing.name", /"intrn".*"intern"/],
    ["an undeclared role in a mask", guarded(mask("staf", keepLast(1))), {}, "Thing.name", /"staf".*"staff"/],
    ["an undeclared role in an only", { name }, { policies: [only("staf")] }, "Thing", /"staf"/],
    ["an undeclared relation", guarded(allow("*", "read", "ownr")), { relations }, "Thing.name", /"ownr".*"owner"/],
    ["an undeclared scope", guarded(allow("*", "raed")), {}, "Thing.name", /"raed".*"read"/],
    ["an undeclared role deep inside", { a: collection(container(guarded(allow("x")))) }, {}, "Thing.a.*.name", /"x"/],
    ["an undeclared role that inherits", { name }, { inherits: { boss: ["staff"] } }, "Thing", /"boss"/],
    ["an undeclared role that is inherited", { name }, { inherits: { admin: ["boss"] } }, "Thing", /"boss"/],
    ["a misspelt option of a blueprint", { name: string({ requird: true }) }, {}, "Thing.name", /"requird".*"required"/],
    ["a misspelt option of a model", { name }, { policy: [] }, "Thing", /"policy"/],
    ["an option of another kind", { name: number({ allowBlank: true }) }, {}, "Thing.name", /"allowBlank"/],
    ["an option of the wrong type", { name: string({ required: "yes" }) }, {}, "Thing.name", /required/],
    ["policies that are no list", { name: string({ policies: allow("*") }) }, {}, "Thing.name", /policies/],
    ["a validator that was not called", { name: string({ validators: [email] }) }, {}, "Thing.name", /validators/],
    ["a blueprint that was not called", { name: string }, {}, "Thing.name", /not a blueprint/],
    ["a field with no policy on it or above it", { name }, { policies: undefined }, "Thing.name", /no policy/],
    ["a nested field with no policy", { a: container({ name }) }, { policies: undefined }, "Thing.a.name", /no policy/],
    ["a role that inherits itself", { name }, { inherits: { admin: ["admin"] } }, "Thing", /cycle/],
    ["a cycle in inherits", { name }, { inherits: { admin: ["staff"], staff: ["intern"], intern: ["admin"] } }, "Thing", /cycle/],
    ["a relation named like a role", { name }, { relations: { admin: () => true } }, "Thing", /named like a role/],
    ["a relation named authenticated", { name }, { relations: { authenticated: () => true } }, "Thing", /named like a role/],
    ["a relation that is no function", { name }, { relations: { owner: "ownerId" } }, "Thing", /not a function/],
    ["a scope with no base", { name }, { scopes: { list: "write" } }, "Thing", /base/],
    ["a scope named like a built-in one", { name }, { scopes: { read: "create" } }, "Thing", /built in/],
    ["a field named constructor", { constructor: name }, {}, "Thing.constructor", /Object\.prototype/],
    ["a field named __proto__", { ["__proto__"]: name }, {}, "Thing.__proto__", /Object\.prototype/],
    ["a nested field named toString", { a: container({ toString: name }) }, {}, "Thing.a.toString", /Object\.prototype/],
    ["a stored key of __proto__", { name: string({ storedAs: "__proto__" }) }, {}, "Thing.name", /Object\.prototype/],
    ["an alias of valueOf", { name: string({ aliases: ["valueOf"] }) }, {}, "Thing.name", /Object\.prototype/],
    ["a poly's key of __proto__", { a: poly("__proto__", { b: container({ name }) }) }, {}, "Thing.a", /Object\.prototype/],
    ["an alias that is another's name", { name, b: string({ aliases: ["name"] }) }, {}, "Thing.b", /"name"/],
    ["one alias twice", { a: string({ aliases: ["x"] }), b: string({ aliases: ["x"] }) }, {}, "Thing.b", /"x"/],
    ["one stored key twice", { name, b: string({ storedAs: "name" }) }, {}, "Thing.b", /stored key/],
    ["a stored key that a fixed field has", { a: string({ fixed: () => "x" }), b: string({ storedAs: "a" }) }, {}, "Thing.b", /stored key/],
    ["an allow for create that needs a relation", guarded(allow("owner", "create")), { relations }, "Thing.name", /create/],
    ["the same through also", guarded(allow("staff", "create", "owner")), { relations }, "Thing.name", /create/],
    ["the same on the model", { name }, { relations, policies: [allow("owner", "create")] }, "Thing", /create/],
    ["the same in a custom scope", guarded(allow("owner", "import")), { relations, scopes: { import: "create" } }, "Thing.name", /create/],
    ["a mask on a structure", { a: container({ name }, { policies: [mask("*", (v) => v)] }) }, {}, "Thing.a", /scalars only/],
    ["a mask on a model", { name }, { policies: [mask("*", keepLast(1))] }, "Thing", /scalars only/],
    ["a mask in a write scope", guarded(mask("*", keepLast(1), "update")), {}, "Thing.name", /read scope/],
    ["a text masker on a number", { n: number({ policies: [mask("*", keepLast(1))] }) }, {}, "Thing.n", /keepLast/],
    ["a mask on a list's key", { a: collection(container(guarded(mask("*", keepLast(1)))), { key: "name" }) }, {}, "Thing.a", /masked/],
    ["an only on a field", guarded(only("admin")), {}, "Thing.name", /models only/],
    ["a key that items lack", { a: collection(container({ name }), { key: "id" }) }, {}, "Thing.a", /key/],
    ["a key on a list of scalars", { a: collection(name, { key: "id" }) }, {}, "Thing.a", /key/],
    ["a variant that is a scalar", { a: poly("kind", { b: name }) }, {}, "Thing.a", /container or a ref/],
    ["a ref to no model", { a: ref({}) }, {}, "Thing.a", /model/],
    ["a choice of nothing", { a: choice([]) }, {}, "Thing.a", /values/],
    ["a default of the wrong type", { a: number({ default: "many" }) }, {}, "Thing.a", /default/],
    ["a default that is no choice", { a: choice(["x"], { default: "y" }) }, {}, "Thing.a", /default/],
    ["a default of null that is not nullable", { a: string({ default: null }) }, {}, "Thing.a", /nullable/],
    ["a default on an entry", { a: dictionary(string({ default: "x" })) }, {}, "Thing.a", /default/],
    ["a set on a computed field", { a: string({ compute: () => "", set: (v) => v }) }, {}, "Thing.a", /computed/],
    ["a validator of another type", { a: boolean({ validators: [minLength(1)] }) }, {}, "Thing.a", /minLength/],
    ["a sanitizer of another type", { a: string({ sanitizers: [round(1)] }) }, {}, "Thing.a", /round/],
    ["a sibling that is not there", { a: number({ validators: [greater(sibling("b"))] }) }, {}, "Thing.a", /"b"/],
    ["a check whose path is not there", { name }, { validators: [check(() => true, "x", { path: "nme" })] }, "Thing", /"nme"/],
    ["no blueprints", {}, {}, "Thing", /no blueprints/],
    ["no name", { name }, { name: undefined }, "model", /no name/],
  ])("%s", (_, blueprints, options, path, message) => {
    const error = errorOf(() => modelOf(blueprints, options));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.message).toMatch(message);
    expect(error.mistakes[0]).toEqual({ path, cause: expect.stringMatching(/\w/), fix: expect.stringMatching(/\w/) });
  });
});

test("all of a model's mistakes are reported together", () => {
  const { mistakes } = errorOf(() =>
    modelOf({ a: string({ requird: true }), b: string({ policies: [allow("admn", "raed")] }) }),
  );
  expect(mistakes.map(({ path }) => path)).toEqual(["Thing.a", "Thing.b", "Thing.b"]);
});

test.each([
  ["minLength(-1)", () => minLength(-1)],
  ["keepLast(1.5)", () => keepLast(1.5)],
  ["multipleOf(0)", () => multipleOf(0)],
  ["pattern(5)", () => pattern(5)],
  ["ownedBy()", () => ownedBy()],
  ["check with a misspelt option", () => check(() => true, "x", { cod: "y" })],
])("%s is a mistake", (_, make) => {
  expect(make).toThrow(DefinitionError);
});

test("a lazy ref to no model fails when it is first followed", () => {
  expect(() => read(modelOf({ a: ref(() => undefined) }), { a: { b: 1 } })).toThrow(DefinitionError);
});

test("a read-only field may share its stored key with a writable one", () => {
  const Model = modelOf({
    name,
    shout: string({ ...readOnly, storedAs: "name", get: (v) => v.toUpperCase() }),
  });
  expect(read(Model, { name: "ada" }).value).toStrictEqual({ name: "ada", shout: "ADA" });
  expect(create(Model, { name: "ada", shout: "x" }).value).toStrictEqual({ name: "ada" });
});

test("an allow for create alone may need a relation inside a structure, or beside a role", () => {
  const inside = { notes: collection(container(guarded(allow("owner", "create")))) };
  expect(errorOf(() => modelOf(inside, { relations }))).toBeUndefined();
  expect(errorOf(() => modelOf(guarded(allow(["owner", "staff"], "create")), { relations }))).toBeUndefined();
});

test("a model is immutable, and deaf to later changes of its options", () => {
  const policies = [allow("admin")];
  const values = ["a"];
  const options = {
    name: "Thing",
    roles: ["admin", "staff"],
    inherits: { staff: [] },
    policies: [allow("*")],
    blueprints: { name, secret: string({ policies }), pick: choice(values) },
  };
  const Model = model(options);
  policies.push(allow("*"));
  values.push("b");
  options.inherits.staff.push("admin");
  options.blueprints.extra = string();

  expect(Object.isFrozen(Model)).toBe(true);
  for (const Each of [Model, Model.extend({})]) {
    expect(read(Each, { name: "n", secret: "s", extra: "e" }, as("staff")).value).toStrictEqual({
      name: "n",
    });
    expect(create(Each, { pick: "b" }).ok).toBe(false);
  }
});

test("one blueprint serves in several places, each with the policies above it", () => {
  const Model = modelOf({
    open: container({ name }),
    shut: container({ name }, { policies: [allow("admin")] }),
  });
  expect(read(Model, { open: { name: "a" }, shut: { name: "b" } }).value).toStrictEqual({
    open: { name: "a" },
  });
});
