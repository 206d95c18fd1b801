import {
  allow,
  check,
  choice,
  collection,
  container,
  DefinitionError,
  deny,
  greater,
  keepLast,
  mask,
  maxLength,
  minLength,
  number,
  only,
  ownedBy,
  sibling,
  string,
  trim,
  uppercase,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import { adminOnly, as, create, interact, modelOf, outcome, problems, read, writeOnly } from "./helpers.js";

const readersOf = (Model, path) =>
  ["staff", "admin", "intern"].filter((role) => interact(Model, "read", as(role)).can(path));
const withPolicies = (...policies) => string({ policies });

describe("extend", () => {
  test("returns a new model with the added fields last, and leaves the old one as it was", () => {
    const Base = modelOf({ a: string(), b: string() });
    const More = Base.extend({ name: "More", blueprints: { c: string(), a: string({ required: true }) } });
    expect([Base.name, interact(Base, "read").fields(), create(Base, {}).ok]).toEqual([
      "Thing",
      ["a", "b"],
      true,
    ]);
    expect([More.name, interact(More, "read").fields(), create(More, {}).ok]).toEqual([
      "More",
      ["a", "b", "c"],
      false,
    ]);
  });

  test("a server adds a set to a shared field, and loses no policy or rule", () => {
    const Shared = modelOf({
      a: string(),
      password: string({ ...writeOnly, required: true, validators: [minLength(3)] }),
    });
    const Server = Shared.extend({ blueprints: { password: string({ set: (text) => `#${text}` }) } });
    expect(create(Server, { password: "abc" }).value).toStrictEqual({ password: "#abc" });
    expect([{}, { password: "a" }].flatMap((sent) => problems(create(Server, sent)))).toEqual([
      "password: required",
      "password: minLength",
    ]);
    expect(read(Server, { password: "#abc" }).value).toStrictEqual({});
  });

  test("lists grow and other options override, at any depth", () => {
    const list = (a, options) => ({ list: collection(container(a), options) });
    const Base = modelOf(
      list(
        { id: string(), a: string({ sanitizers: [trim()], validators: [minLength(2)], default: "old" }) },
        { key: "id" },
      ),
    );
    const More = Base.extend({
      blueprints: list({
        a: string({ sanitizers: [uppercase()], validators: [maxLength(2)], default: "new" }),
      }),
    });
    expect(outcome(create(More, { list: [{ a: " ab " }, {}] }))).toStrictEqual({
      list: [{ a: "AB" }, { a: "new" }],
    });
    expect(problems(create(More, { list: [{ a: "a" }, { a: "abc" }] }))).toEqual([
      "list.0.a: minLength",
      "list.1.a: maxLength",
    ]);
    expect(problems(create(More, { list: [{ id: "1" }, { id: "1" }] }))).toEqual(["list.1.id: unique"]);
  });

  test("a default that is a list is replaced, while a choice's values grow", () => {
    const Base = modelOf({ tags: collection(string(), { default: ["a"] }), pick: choice(["a"]) });
    const More = Base.extend({
      blueprints: { tags: collection(string(), { default: ["b"] }), pick: choice(["b"]) },
    });
    expect(["a", "b"].map((pick) => create(More, { pick }).value)).toEqual([
      { tags: ["b"], pick: "a" },
      { tags: ["b"], pick: "b" },
    ]);
  });

  test("roles, inherits, relations, scopes, policies and validators all grow", () => {
    const failing = (code) => [check(() => false, "is off", { code })];
    const Base = modelOf(
      { a: string() },
      {
        inherits: { admin: ["staff"] },
        relations: { owner: ownedBy("ownerId") },
        scopes: { list: "read" },
        policies: [allow(["staff", "owner"])],
        validators: failing("old"),
      },
    );
    const More = Base.extend({
      roles: ["auditor"],
      inherits: { admin: ["auditor"] },
      relations: { open: ({ open }) => open },
      scopes: { export: "read" },
      policies: [allow(["auditor", "open"], "export")],
      validators: failing("new"),
    });
    const reads = (who, scope, record = {}) => read(More, record, { ...who, scope }).ok;
    expect([
      reads(as("admin"), "list"),
      reads(as("auditor"), "export"),
      reads(as("auditor"), "list"),
    ]).toEqual([true, true, false]);
    expect([reads(as(), "list", { ownerId: "u1" }), reads(as(), "export", { open: true })]).toEqual([
      true,
      true,
    ]);
    expect(problems(create(More, {}, as("staff")))).toEqual([": old", ": new"]);
  });

  // prettier-ignore
  test.each([
    ["an allow joins the field's own list", withPolicies(allow("admin")), [allow("intern")], ["admin", "intern"]],
    ["an allow joins the inherited list", string(), [allow("intern")], ["staff", "admin", "intern"]],
    ["a deny joins the inherited list", string(), [deny("staff")], ["admin"]],
    ["an allow joins a list of denies and what that added to", withPolicies(deny("staff")), [allow(["staff", "intern"])], ["admin", "intern"]],
    ["a deny does not open a field that no one reads", withPolicies(), [deny("intern")], []],
    ["an empty list adds nothing", withPolicies(allow("admin")), [], ["admin"]],
    ["a mask leaves the inherited readers alone", string(), [mask("*", keepLast(1))], ["staff", "admin"]],
  ])("%s", (_, it, added, readers) => {
    const Base = modelOf({ it }, { policies: [allow(["staff", "admin"])] });
    expect(readersOf(Base.extend({ blueprints: { it: withPolicies(...added) } }), "it")).toEqual(readers);
  });

  test("a field that gains a list joins the one that judged it before, and not what the model gains", () => {
    const More = modelOf({ it: string() }, adminOnly).extend({
      policies: [allow("staff")],
      blueprints: { it: withPolicies(allow("intern")) },
    });
    expect(readersOf(More, "it")).toEqual(["admin", "intern"]);
  });

  test("an allow added to a structure joins the list that its parts inherit", () => {
    const Base = modelOf({ box: container({ a: string() }) }, adminOnly);
    const More = Base.extend({ blueprints: { box: container({}, { policies: [allow("staff")] }) } });
    expect(readersOf(More, "box.a")).toEqual(["staff", "admin"]);
  });

  test("the result is checked like any model", () => {
    const Base = modelOf({ a: string() });
    for (const added of [
      { blueprints: { a: number() } },
      { policies: [allow("admn")] },
      { blueprint: {} },
      { blueprints: { b: string({ storedAs: "a" }) } },
    ]) {
      expect(() => Base.extend(added)).toThrow(DefinitionError);
    }
  });
});

describe("pick", () => {
  const Model = modelOf(
    {
      a: string(),
      ownerId: string({ required: true }),
      secret: string(adminOnly),
      box: container({ b: string() }),
    },
    { relations: { owner: ownedBy("ownerId") }, policies: [allow("*"), only("owner", "read")] },
  );
  const record = { a: "a", ownerId: "u1", secret: "s", box: { b: "b" } };

  test("keeps some fields, in blueprint order, with their policies and the model's", () => {
    const Brief = Model.pick(["box", "secret", "a"]);
    expect(JSON.stringify(read(Brief, record).value)).toBe('{"a":"a","box":{"b":"b"}}');
    expect(problems(read(Brief, { ...record, ownerId: "u2" }))).toEqual([": forbidden"]);
    expect(read(Model, record).value.ownerId).toBe("u1");
  });

  test("a dropped field is unknown, and no longer required", () => {
    const collision = create(Model.pick(["a"]), { a: "a", box: {} });
    expect([collision.value, collision.stripped]).toStrictEqual([{ a: "a" }, [["box"]]]);
  });

  test("a name that is no field is a mistake, and so is none at all", () => {
    expect(() => Model.pick(["secrt"])).toThrow(/Thing\.secrt.*"secret"/);
    expect(() => Model.pick([])).toThrow(DefinitionError);
  });

  test("a comparison is not dropped in silence with its sibling", () => {
    const Range = modelOf({ from: number(), to: number({ validators: [greater(sibling("from"))] }) });
    expect(() => Range.pick(["to"])).toThrow(/"from"/);
  });

  test("it keeps the model's validators, but for those that speak of a dropped field", () => {
    const validators = [undefined, "a", "b"].map((path) => check(() => false, "is off", { path }));
    expect(
      problems(create(modelOf({ a: string(), b: string() }, { validators }).pick(["a"]), {})).toSorted(),
    ).toEqual([": check", "a: check"]);
  });
});
