// Whatever a schema does to its documents on their way in and out, one reads and updates as its lean row does.
import fc from "fast-check";
import { collection, container, dictionary, json, number, poly, string } from "fieldgate";
import { applyChanges } from "fieldgate/mongoose";
import { Mongoose } from "mongoose";
import { expect, test } from "vitest";
import { forAll, modelOf, outcome, readOnly } from "../core/helpers.js";
import { closed, reading, updating } from "./support.js";

const TRANSFORMS = [
  undefined,
  () => ({}),
  (_, { secret: _secret, ...rest }) => rest,
  (_, all) => ({ ...all, a: "x" }),
];

const outputOptions = fc.record({
  transform: fc.constantFrom(...TRANSFORMS),
  virtuals: fc.boolean(),
  getters: fc.boolean(),
  flattenMaps: fc.boolean(),
  schemaFieldsOnly: fc.boolean(),
});

const habits = fc.record({
  toObject: outputOptions,
  toJSON: outputOptions,
  transformsTypes: fc.boolean(),
  changesSecret: fc.boolean(),
});

const text = fc.constantFrom("p", "q", "r");
const optional = (parts) => fc.record(parts, { requiredKeys: [], noNullPrototype: true });
const required = (parts) => fc.record(parts, { noNullPrototype: true });
const entries = (value) => fc.dictionary(text, value, { noNullPrototype: true });

/** A level's own leaves and one or two structures, each in one of the forms that Mongoose has. */
function levels(depth) {
  const form = fc.constantFrom("nested", "single", "poly", "list", "map");
  const child = () => fc.record({ form, isJson: fc.nat(4).map((n) => n === 0), level: levels(depth - 1) });
  return fc.record({
    habits,
    children: depth === 0 ? fc.constant([]) : fc.array(child(), { minLength: 1, maxLength: 2 }),
  });
}

const byChild = (level, make) =>
  Object.fromEntries(level.children.map((child, at) => [`part${at}`, make(child)]));

function pathsOf(mongoose, level) {
  const { transformsTypes, changesSecret } = level.habits;
  const transform = transformsTypes ? { transform: () => "transformed" } : {};
  // Neither undoes the other, so one run too many shows.
  const changes = changesSecret ? { get: (value) => `${value}?`, set: (value) => `${value}!` } : {};
  return {
    key: String,
    kind: String,
    a: { type: String, ...transform },
    secret: { type: String, ...transform, ...changes },
    secrets: { type: [{ type: String, ...changes }], default: undefined },
    ...byChild(level, ({ form, level: inner }) => {
      if (form === "nested") return pathsOf(mongoose, inner);
      const schema = schemaOf(mongoose, inner);
      if (form === "list") return { type: [schema], default: undefined };
      return form === "map" ? { type: Map, of: schema } : schema;
    }),
  };
}

function schemaOf(mongoose, level) {
  const { toObject, toJSON } = level.habits;
  const options = {
    _id: false,
    id: false,
    versionKey: false,
    toObject: { ...toObject },
    toJSON: { ...toJSON },
  };
  const schema = new mongoose.Schema(pathsOf(mongoose, level), options);
  schema.virtual("shout").get(() => "virtual");
  return schema;
}

function blueprintsOf(level) {
  return {
    key: string(),
    a: string(),
    stray: number(),
    secret: string(closed),
    ...byChild(level, ({ form, isJson, level: inner }) => {
      if (isJson) return json({ nullable: true, ...readOnly });
      const box = (options) => container(blueprintsOf(inner), options);
      if (form === "list") return collection(box(), { key: "key" });
      if (form === "poly") return poly("kind", { one: box() });
      return form === "map" ? dictionary(box()) : box({ nullable: true });
    }),
  };
}

function inForm(form, object) {
  if (form === "list") return fc.uniqueArray(object, { selector: ({ key }) => key, maxLength: 3 });
  return form === "map" ? entries(object) : object;
}

function rowsOf(level) {
  const leaves = required({
    key: text,
    kind: fc.constant("one"),
    a: text,
    secret: text,
    secrets: fc.array(text, { maxLength: 1 }),
  });
  const parts = byChild(level, ({ form, level: inner }) =>
    form === "nested" || form === "single" ? fc.option(rowsOf(inner)) : inForm(form, rowsOf(inner)),
  );
  return fc
    .tuple(leaves, optional({ stray: fc.nat(3), ...parts }))
    .map(([own, more]) => ({ ...own, ...more }));
}

function patchesOf(level, always = {}) {
  const parts = byChild(level, ({ form, level: inner }) =>
    inForm(
      form,
      patchesOf(inner, form === "list" ? { key: text } : form === "poly" ? { kind: fc.constant("one") } : {}),
    ),
  );
  return fc
    .tuple(required(always), optional({ a: text, secret: text, ...parts }))
    .map(([own, more]) => ({ ...own, ...more }));
}

const cases = levels(2).chain((level) =>
  fc.record({ level: fc.constant(level), row: rowsOf(level), patch: patchesOf(level) }),
);

/** What a document would save, without the empty objects that Mongoose drops. */
function saved(value) {
  if (Array.isArray(value)) return Array.from(value.__array ?? value, (item) => saved(item) ?? {});
  if (typeof value !== "object" || value === null) return value;
  const parts = (value instanceof Map ? [...value] : Object.entries(value._doc ?? value))
    .map(([key, part]) => [key, saved(part)])
    .filter(([, part]) => part !== undefined);
  return parts.length > 0 ? Object.fromEntries(parts) : undefined;
}

test("a document reads, updates and takes its changes as its lean row does", () => {
  let written = 0;
  forAll(cases, 150, ({ level, row, patch }) => {
    const mongoose = new Mongoose();
    const document = mongoose.model("Row", schemaOf(mongoose, level)).hydrate(structuredClone(row));
    const Model = modelOf(blueprintsOf(level));
    expect(outcome(reading(Model).collide(document))).toStrictEqual(reading(Model).collide(row).unwrap());

    const [lean, collision] = [row, document].map((existing) => updating(Model, existing).collide(patch));
    expect([outcome(collision), collision.changes]).toStrictEqual([outcome(lean), lean.changes]);
    if (!lean.ok) return;
    expect(saved(applyChanges(document, collision))).toStrictEqual(saved({ ...row, ...lean.value }));
    if (lean.changes.some(({ path }) => path[0] !== "a")) written++;
  });
  expect(written).toBeGreaterThan(50);
});
