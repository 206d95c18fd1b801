import {
  allow,
  choice,
  collection,
  container,
  decimal,
  dictionary,
  file,
  min,
  number,
  ownedBy,
  poly,
  recursive,
  ref,
  reserve,
  string,
} from "fieldgate";
import { accessMatrix, diffAccess, explain, toJsonSchema } from "fieldgate/inspect";
import { describe, expect, test } from "vitest";
import { adminOnly, as, interact, modelOf } from "../core/helpers.js";
import { makeAjv } from "./support.js";

const schemaOf = (Model, scope, options) => toJsonSchema(interact(Model, scope, options));
const fits = (schema, ...values) =>
  values.map((value) => makeAjv({ strictRequired: false }).compile(schema)(value));
const treeWith = (note) =>
  modelOf({
    root: recursive((self) =>
      container({
        id: number({ required: true }),
        note: string(note),
        children: collection(self, { key: "id" }),
        next: poly("kind", { more: self }),
      }),
    ),
  });
const deep = (leaf) => ({
  root: {
    id: 1,
    children: [{ id: 1, children: [{ id: 1, next: { kind: "more", id: 1, children: [leaf] } }] }],
  },
});

describe("JSON Schema", () => {
  test("a decimal is read as text, and sent as text or a number", () => {
    const Model = modelOf({ it: decimal({ validators: [min(1)] }) });
    const values = ["12.50", "12,50", 12.5, 0].map((it) => ({ it }));
    expect(fits(schemaOf(Model, "read"), ...values)).toEqual([true, false, false, false]);
    expect(fits(schemaOf(Model, "create"), ...values)).toEqual([true, false, true, false]);
  });

  test("transient fields and files are sent, and never read", () => {
    const Model = modelOf({
      name: string(),
      code: string({ transient: true }),
      scan: file({ types: ["application/pdf"], set: String }),
    });
    expect(Object.keys(schemaOf(Model, "read").properties)).toEqual(["name"]);
    expect(schemaOf(Model, "create").properties).toMatchObject({
      code: { type: "string" },
      scan: { type: "string", format: "binary", contentMediaType: "application/pdf" },
    });
  });

  test("parse takes any text", () => {
    expect(
      fits(
        schemaOf(modelOf({ it: number({ parse: Number }) }), "create"),
        { it: "1,5" },
        { it: 1.5 },
        { it: true },
      ),
    ).toEqual([true, true, false]);
  });

  test("requiredWith binds on create, and names no closed field", () => {
    const Model = modelOf({
      a: string(),
      b: string({ requiredWith: ["a", "c"] }),
      c: string({ ...adminOnly, requiredWith: ["a"] }),
    });
    expect(schemaOf(Model, "create").dependentRequired).toEqual({ a: ["b"] });
    expect(schemaOf(Model, "create", as("admin")).dependentRequired).toEqual({ a: ["b", "c"], c: ["b"] });
    expect(schemaOf(Model, "update").dependentRequired).toBeUndefined();
  });

  test("each actor may send only its values, and reads all", () => {
    const policies = [reserve("admin", "b"), reserve("owner", "c")];
    const Model = modelOf(
      {
        one: choice(["a", "b", "c"], { policies }),
        many: collection(choice(["a", "b", "c"]), { policies }),
        none: choice(["b", "c"], { policies }),
      },
      { relations: { owner: ownedBy("ownerId") } },
    );
    const values = (scope, actor) => {
      const { one, many, none } = schemaOf(Model, scope, actor).properties;
      return [one.enum.join(""), many.items.enum.join(""), none?.enum.join("")];
    };
    expect(values("create")).toEqual(["a", "a", undefined]);
    expect(values("create", as("admin"))).toEqual(["ab", "ab", "b"]);
    // A list is sent whole, with the reserved values that it holds already.
    expect(values("update")).toEqual(["ac", "abc", "c"]);
    expect(values("read")).toEqual(["abc", "abc", "bc"]);
  });

  test.each(["read", "create", "update"])("a tree's %s schema holds at every level", (scope) => {
    const schema = schemaOf(treeWith(adminOnly), scope, { unauthorized: "reject" });
    expect(fits(schema, deep({ id: 1 }), deep({ id: "1" }), deep({ id: 1, note: "a" }), deep({}))).toEqual([
      true,
      false,
      false,
      scope === "update",
    ]);
    expect(JSON.stringify(schema)).not.toContain("note");
  });

  test("a poly's key has the type of keyAs", () => {
    const Model = modelOf({ it: poly("kind", { 1: container({}) }, { keyAs: "number" }) });
    expect(fits(schemaOf(Model, "read"), { it: { kind: 1 } }, { it: { kind: "1" } })).toEqual([true, false]);
  });
});

describe("explain", () => {
  const Comment = modelOf({
    text: string(),
    parent: ref(() => Comment),
    replies: collection(ref(() => Comment)),
    byName: dictionary(ref(() => Comment)),
  });

  test.each(["parent", "replies", "replies.0", "replies.0.text", "byName"])(
    "points to recursive where input for %s is dropped",
    (path) => {
      for (const scope of ["create", "update"])
        expect(explain(interact(Comment, scope), path).reason).toContain("recursive()");
      expect(explain(interact(Comment, "read"), path).reason).not.toContain("recursive");
    },
  );

  test("says why a field is never read, and which values are reserved", () => {
    const Model = modelOf({
      code: string({ transient: true }),
      scan: file({ set: String }),
      role: choice(["a", "b"], { policies: [reserve("admin", "b", { leave: true })] }),
    });
    expect(explain(interact(Model, "read"), "code").reason).toContain("it is transient");
    expect(explain(interact(Model, "read"), "scan").reason).toContain("it is a file");
    expect(explain(interact(Model, "create"), "role").reason).toContain(
      'reserve("admin", "b", { leave: true }) keeps that value',
    );
    expect(explain(interact(Model, "create", as("admin")), "role").reason).not.toContain("reserve");
  });

  test("follows a path down a tree, and finds the leaf that opens one", () => {
    expect(explain(interact(treeWith(adminOnly), "read"), "root.children.0.children.0.note").access).toBe(
      "deny",
    );
    const Linked = modelOf({ root: recursive((self) => container({ next: self, name: string() })) });
    expect(explain(interact(Linked, "read"), "root.next.next").reason).toContain("Thing.root.name is open");
  });
});

describe("the access matrix", () => {
  const opened = (before, after) =>
    diffAccess(accessMatrix(before), accessMatrix(after))
      .filter(({ type }) => type === "opened")
      .map(({ field, action }) => `${action} ${field}`);

  test("shows a field that is no longer transient", () => {
    expect(
      opened(
        modelOf({ a: string(), it: string({ transient: true }) }),
        modelOf({ a: string(), it: string() }),
      ),
    ).toEqual(["read it"]);
  });

  test("shows what opens in a tree, and on the way down it", () => {
    expect(opened(treeWith(adminOnly), treeWith())).toContain("read root.note");
    const gated = (who) =>
      modelOf({
        root: recursive((self) =>
          container({ a: string(), below: collection(self, { policies: [allow(who)] }) }),
        ),
      });
    expect(opened(gated("admin"), gated("*"))).toContain("read root.below.*.a");
  });
});
