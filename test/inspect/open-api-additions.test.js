// What toOpenApi says of files, decimals and structures that hold themselves.
import { Validator } from "@seriousme/openapi-schema-validator";
import {
  allow,
  choice,
  collection,
  container,
  decimal,
  file,
  model,
  recursive,
  reserve,
  string,
} from "fieldgate";
import { toOpenApi } from "fieldgate/express";
import { expect, test } from "vitest";
import { guard, open } from "../express/support.js";
import { makeAjv } from "./support.js";

const set = ({ name }) => name;
const tree = (blueprints) => recursive((self) => container({ ...blueprints, children: collection(self) }));
const Product = model({
  name: "Product",
  roles: ["admin"],
  policies: [allow("*")],
  blueprints: {
    price: decimal(),
    status: choice(["draft", "live"], { policies: [reserve("admin", "live")] }),
    code: string({ transient: true }),
    editor: string({ stamp: () => "someone" }),
    manual: file({ set, policies: [allow("admin")] }),
  },
});
const Album = open("Album", {
  cover: file({ set, nullable: true }),
  photos: collection(file({ set })),
  tags: collection(string()),
  grid: collection(collection(string())),
  links: collection(container({ url: string() })),
  owner: container({ avatar: file({ set }) }),
});
const Menu = open("Menu", { root: tree({ label: string({ required: true }) }) });
const Folder = open("Folder", { root: tree({ content: file({ set }) }) });
const outline = { outline: tree({ rank: decimal({ required: true }) }) };

const store = { list() {}, find() {}, insert() {}, update() {}, remove() {} };
const routes = {
  "/products": guard.resource(Product, store),
  "/albums": guard.resource(Album, store),
  "/menus": guard.resource(Menu, store),
  "/folders": guard.resource(Folder, store),
  "POST /imports": guard(Menu, { body: { menu: Menu, sheet: file({ required: true }) } }),
  "POST /outlines": guard(Menu, { query: outline, body: outline, response: outline }, () => {}),
};
const documentFor = (actor) => toOpenApi({ info: { title: "Shop", version: "1" }, actor, routes });
const [stranger, admin] = [null, { id: "root", roles: ["admin"] }].map(documentFor);
const contentOf = (document, path, method = "post") => document.paths[path][method].requestBody.content;

/** A test for the schema at one place of a document, whose refs lead into its components. */
function testFor({ components }, schema) {
  return makeAjv()
    .addKeyword("components")
    .compile({ ...schema, components });
}

test.each([stranger, admin])("the document is valid, and each of its refs resolves", async (document) => {
  expect(await new Validator().validate(structuredClone(document))).toStrictEqual({ valid: true });
  const refs = new Set(Array.from(JSON.stringify(document).matchAll(/"\$ref":"([^"]*)"/g), ([, ref]) => ref));
  const named = Object.keys(document.components.schemas).map((name) => `#/components/schemas/${name}`);
  expect(named).toEqual(expect.arrayContaining([...refs]));
});

test.each([
  ["/albums", "post", ["application/json"]],
  ["/albums/{id}", "patch", ["application/json"]],
  ["/folders", "post", ["application/json"]],
  ["/imports", "post", []],
])("a body with a file is multipart, and also JSON unless the file is required: %s", (path, method, more) => {
  expect(Object.keys(contentOf(stranger, path, method))).toStrictEqual(["multipart/form-data", ...more]);
});

test("a file that is closed to the actor leaves the body JSON", () => {
  expect([stranger, admin].map((each) => Object.keys(contentOf(each, "/products")))).toStrictEqual([
    ["application/json"],
    ["multipart/form-data", "application/json"],
  ]);
});

test("a structure is one part of JSON, unless it holds a file", () => {
  expect(contentOf(stranger, "/albums")["multipart/form-data"].encoding).toStrictEqual({
    grid: { contentType: "application/json" },
    links: { contentType: "application/json" },
    owner: { style: "deepObject", explode: true },
  });
});

test("a body offers what the actor may send, and a record what is read", () => {
  const { ProductCreate, Product: read } = stranger.components.schemas;
  expect(Object.keys(ProductCreate.properties)).toStrictEqual(["price", "status", "code"]);
  expect(ProductCreate.properties.status.enum).toStrictEqual(["draft"]);
  expect(Object.keys(read.properties)).toStrictEqual(["price", "status", "editor"]);
});

test("a list takes a decimal with the operators of a number", () => {
  const [filter, sort] = stranger.paths["/products"].get.parameters;
  const filters = [{ price: "1.50" }, { price: { gte: "1.5", in: ["2"] } }, { price: "cheap" }];
  expect(filters.map((each) => testFor(stranger, filter.schema)(each))).toStrictEqual([true, true, false]);
  expect(sort.schema.items.enum).toContain("-price");
});

test("a structure that holds itself is described at every level", () => {
  const deep = (top, leaf) => ({ ...top, children: [{ ...top, children: [leaf] }] });
  const { post } = stranger.paths["/outlines"];
  const outlines = [{ rank: "2" }, { rank: true }].map((leaf) => ({ outline: deep({ rank: "1" }, leaf) }));
  const menus = [{ label: "b" }, { label: [] }].map((leaf) => ({ root: deep({ label: "a" }, leaf) }));
  for (const [content, values] of [
    [post.requestBody.content, outlines],
    [post.responses[200].content, outlines],
    [contentOf(stranger, "/menus"), menus],
    [contentOf(stranger, "/menus/{id}", "patch"), menus],
    [stranger.paths["/menus/{id}"].get.responses[200].content, menus],
  ])
    expect(values.map((each) => testFor(stranger, content["application/json"].schema)(each))).toStrictEqual([
      true,
      false,
    ]);
});
