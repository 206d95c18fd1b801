import {
  choice,
  collection,
  container,
  decimal,
  file,
  min,
  number,
  poly,
  recursive,
  reserve,
  string,
} from "fieldgate";
import { blank, describeForm } from "fieldgate/forms";
import { expect, test } from "vitest";
import { as, interact, modelOf } from "../core/helpers.js";

const editing = (blueprints, existing, options) =>
  interact(modelOf(blueprints), "update", { existing, ...options });

test("a decimal, and a number with parse, are typed as text", () => {
  const form = editing(
    { price: decimal({ validators: [min(0)] }), size: number({ parse: Number, validators: [min(0)] }) },
    { price: "12.50" },
  );
  expect(describeForm(form).map(({ type, attributes, value }) => [type, attributes, value])).toEqual([
    ["text", { inputmode: "decimal" }, "12.50"],
    ["text", {}, ""],
  ]);
});

test("files and transient fields start empty, whatever is stored under their names", () => {
  const scan = file({ types: ["image/*", "application/pdf"], set: String });
  const blueprints = { scan, scans: collection(scan), code: string({ transient: true }) };
  for (const draft of [false, true]) {
    const form = editing(blueprints, { scan: "secret", scans: ["secret"], code: "secret" }, { draft });
    expect(describeForm(form).map(({ type, attributes, value }) => [type, attributes, value])).toEqual([
      ["file", { accept: "image/*,application/pdf" }, ""],
      ["file", { accept: "image/*,application/pdf", multiple: true }, ""],
      ["text", {}, ""],
    ]);
    expect(form.collide(blank(form)).value).toEqual({});
  }
});

test("a select offers the actor's values, and the one that is stored", () => {
  const policies = [reserve("admin", ["b", "c"])];
  const blueprints = {
    one: choice(["a", "b", "c"], { policies }),
    many: collection(choice(["a", "b", "c"]), { policies }),
  };
  const offered = (actor) =>
    describeForm(editing(blueprints, { one: "a", many: ["c"] }, actor)).map(({ options }) =>
      options.map(({ value }) => value).join(""),
    );
  expect([offered(as()), offered(as("admin"))]).toEqual([
    ["a", "ac"],
    ["abc", "abc"],
  ]);
});

test("a tree has the levels that hold something, and those that are asked for", () => {
  const root = recursive((self) => container({ name: string(), next: self, items: collection(self) }));
  const form = editing({ root }, { root: { name: "a", next: { name: "b" } } });
  const names = (path) => describeForm(form, path).map(({ name }) => name);
  expect(names()).toEqual(["root.name", "root.next.name", "root.next.items[]", "root.items[]"]);
  expect(names("root.next.next")).toEqual(["root.next.next.name", "root.next.next.items[]"]);
  expect(names("root.items.0.items.0")).toEqual([
    "root.items.0.items.0.name",
    "root.items.0.items.0.items[]",
  ]);
  expect(form.collide(blank(form)).value).toEqual({});
});

test("a poly with keyAs starts at its stored variant", () => {
  const form = editing(
    { pay: poly("kind", { 0: container({ vat: string() }), 1: container({}) }, { keyAs: "number" }) },
    { pay: { kind: 0, vat: "x" } },
  );
  expect(describeForm(form).map(({ value }) => value)).toEqual(["0", "x"]);
  expect(blank(form)).toEqual({ pay: { kind: 0, vat: "x" } });
});
