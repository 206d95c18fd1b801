// A structure that holds itself, in bodies, queries, responses and shapes.
import { allow, collection, container, file, number, poly, recursive, string } from "fieldgate";
import multer from "multer";
import { describe, expect, test } from "vitest";
import { entriesOf, multipart, parsersOf, upload } from "./forms.js";
import { guard, issuesOf, open, route, show, VERSIONS } from "./support.js";

const treeOf = (blueprints) => recursive((self) => container({ ...blueprints, children: collection(self) }));
const Menu = open("Menu", {
  root: treeOf({
    label: string({ required: true }),
    cost: number({ policies: [] }),
    help: string({ policies: [allow("*", "read")] }),
    icon: file({ set: ({ name }) => name }),
  }),
});
const Search = open("Search", {
  where: recursive((self) =>
    poly("op", {
      not: container({ of: self }),
      maybe: container({ of: self }),
      often: container({ of: self }),
      has: container({ words: collection(string()) }),
    }),
  ),
});

const nested = (levels) =>
  levels === 0 ? { label: "leaf" } : { label: "branch", children: [nested(levels - 1)] };
const showBody = show((req) => req.body);

describe.each(VERSIONS)("Express $version", ({ express }) => {
  test("each level of a body and of a response is judged as the first", async () => {
    const root = { label: "a", cost: 1, children: [{ label: "b", children: [{ label: "c", cost: 2 }] }] };
    const seen = { label: "a", children: [{ label: "b", children: [{ label: "c" }] }] };
    expect((await route(express, guard(Menu), showBody).post("/").send({ root })).body.given).toStrictEqual({
      root: seen,
    });
    const listed = guard(Menu, { list: true, response: { menus: [Menu] } }, () => ({ menus: [{ root }] }));
    expect((await route(express, listed).get("/")).body).toStrictEqual({ menus: [{ root: seen }] });
  });

  test("it may be a blueprint of a shape", async () => {
    const shape = { tree: treeOf({ label: string({ required: true }) }) };
    const app = route(
      express,
      guard(Menu, { body: shape, response: shape }, ({ body }) => body),
    );
    expect((await app.post("/").send({ tree: nested(3) })).body).toStrictEqual({ tree: nested(3) });
    expect(issuesOf(await app.post("/").send({ tree: { label: "a", children: [{}] } }))).toStrictEqual([
      "/tree/children/0/label required",
    ]);
    const lacking = route(
      express,
      guard(Menu, { response: shape }, () => ({ tree: { label: "a", children: [{}] } })),
    );
    await lacking.get("/").expect(500);
    expect(lacking.errors[0].message).toMatch("tree.children.0.label");
  });

  test("in a shape it may have no policies", () => {
    const tree = treeOf({ label: string({ policies: [] }) });
    expect(() => guard(Menu, { body: { tree } })).toThrow("has policies");
  });

  test("a body that is too deep is a 413", async () => {
    const app = route(express, guard(Menu), showBody);
    await app
      .post("/")
      .send({ root: nested(30) })
      .expect(300);
    await app
      .post("/")
      .send({ root: nested(900) })
      .expect(413);
  });

  test("a stored circle is a mistake of the server", async () => {
    const root = { label: "a", children: [] };
    root.children.push(root);
    await route(
      express,
      guard(Menu, {}, () => ({ root })),
    )
      .get("/")
      .expect(500);
  });

  test("a query nests", async () => {
    const app = route(
      express,
      guard(Search, { query: Search }),
      show((req) => req.query),
    );
    const { body } = await app.get("/?where.op=not&where.of.op=has&where.of.words=a");
    expect(body.given).toStrictEqual({ where: { op: "not", of: { op: "has", words: ["a"] } } });
  });

  test("text is read as a form's also where multer has nested it deeply", async () => {
    const name = `where${"[of]".repeat(40)}`;
    const ops = Array.from({ length: 40 }, (_, at) => [`where${".of".repeat(at)}.op`, "not"]);
    const entries = [...ops, [`${name}[op]`, "has"], [`${name}[words]`, '["a","b"]']];
    const { text } = await multipart(
      route(express, multer().none(), guard(Search), showBody).post("/"),
      entries,
    );
    expect(text).toContain('{"op":"has","words":["a","b"]}');
  });

  test("an upload finds its level", async () => {
    const app = route(express, multer().any(), guard(Menu), showBody);
    const entries = [
      ["root", JSON.stringify(nested(2))],
      ["root.children.0.children[0].icon", upload("a.png")],
    ];
    const { body } = await multipart(app.post("/"), entries);
    expect(body.given.root.children[0].children).toStrictEqual([{ label: "leaf", icon: "a.png" }]);
  });

  describe.each(parsersOf(express))("under $parser", ({ parse, send }) => {
    const post = (Model, text, options) =>
      send(route(express, parse, guard(Model, options), showBody).post("/"), entriesOf(text));

    test("names and JSON text nest at every level", async () => {
      const text =
        'root.label=branch&root[children][0][label]=branch&root.children.0.children=[{"label":"leaf"}]';
      expect((await post(Menu, text)).body.given).toStrictEqual({ root: nested(2) });
    });

    test("a name that is too deep is refused, and not stripped", async () => {
      const name = (levels) => `root${".children.0".repeat(levels)}.label`;
      expect((await post(Menu, `root.label=a&${name(31)}=b`)).status).toBe(422);
      expect((await post(Menu, `root.label=a&${name(32)}=b`)).status).toBe(413);
      expect((await post(Menu, `root=${JSON.stringify(nested(900))}`)).status).toBe(413);
    });

    test("variants that hold the poly do not multiply along a name", async () => {
      expect(issuesOf(await post(Search, `where${".of".repeat(60)}.words=a`))).toStrictEqual([
        "/where/op required",
      ]);
    });

    test("a closed text with CRLF is no change at any level", async () => {
      const existing = () => ({ root: { label: "a", children: [{ label: "b", help: "x\r\ny" }] } });
      const text = "root.children.0.label=b&root.children.0.help=x\r\ny";
      expect((await post(Menu, text, { existing, unauthorized: "reject" })).body.given).toStrictEqual({});
    });
  });
});
