// In a form body, JSON text stands for a structure, and CRLF for the LF that the page had.
import {
  allow,
  boolean,
  collection,
  container,
  dictionary,
  json,
  maxLength,
  model,
  number,
  poly,
  string,
} from "fieldgate";
import { describeForm } from "fieldgate/forms";
import { describe, expect, test } from "vitest";
import { entriesOf, parsersOf, urlEncoded } from "./forms.js";
import { guard, issuesOf, open, route, serve, show, VERSIONS } from "./support.js";

const Page = open("Page", {
  note: string({ validators: [maxLength(9)] }),
  title: container({ en: string(), fr: string(), isLive: boolean(), tags: collection(string()) }),
  tags: collection(string()),
  links: collection(container({ url: string(), rank: number() })),
  grid: collection(collection(number())),
  stock: dictionary(container({ left: number() })),
  block: poly("kind", {
    code: container({ content: string() }),
    table: container({ content: collection(number()) }),
  }),
  extra: json(),
});

const readOnly = { policies: [allow("*", "read")] };
const Letter = model({
  name: "Letter",
  policies: [allow("*")],
  blueprints: {
    body: string(),
    terms: string({ ...readOnly, storedAs: "legal" }),
    plain: string(readOnly),
    secret: string({ policies: [] }),
    hint: string({ policies: [allow("*", "update")] }),
    sender: container({ address: string(readOnly), name: string() }),
    lines: collection(string(), readOnly),
    notes: collection(container({ id: number(), text: string(readOnly) }), { key: "id" }),
    byLanguage: dictionary(string(), readOnly),
    sign: poly("kind", { typed: container({ text: string(readOnly) }) }),
    count: json(),
    word: json(),
    extra: json(),
  },
});
const CRLF = "a\r\nb";
const letter = {
  body: CRLF,
  legal: "a\r\nb\nc\rd",
  plain: "a\nb",
  secret: CRLF,
  hint: CRLF,
  sender: { address: CRLF, name: "Ada" },
  lines: [CRLF],
  notes: [
    { id: 1, text: CRLF },
    { id: 2, text: "c\r\nd" },
  ],
  byLanguage: { en: CRLF },
  sign: { kind: "typed", text: CRLF },
  count: 42,
  word: "hi",
  extra: { text: CRLF },
};

const showBody = show((req) => req.body);

describe.each(VERSIONS)("Express $version", ({ express }) => {
  describe.each(parsersOf(express))("under $parser", ({ parse, send }) => {
    const post = (text, options) =>
      send(route(express, parse, guard(Page, options), showBody).post("/"), entriesOf(text));

    test.each([
      ['title= {"en":"Hi"}', { title: { en: "Hi" } }],
      ['tags=["a","b"]', { tags: ["a", "b"] }],
      ['tags=&tags=["a"]', { tags: ["a"] }],
      ["tags=[]", { tags: [] }],
      ['title.tags=["a","b"]', { title: { tags: ["a", "b"] } }],
      ['links=[{"url":"a"}]', { links: [{ url: "a" }] }],
      ['links[0]={"url":"a"}', { links: [{ url: "a" }] }],
      ['links[]={"url":"a"}', { links: [{ url: "a" }] }],
      ['links={"url":"a"}&links={"url":"b"}', { links: [{ url: "a" }, { url: "b" }] }],
      ["grid=[1,2]&grid=[3]", { grid: [[1, 2], [3]] }],
      ['stock={"7":{"left":1}}', { stock: { 7: { left: 1 } } }],
      ['stock.a={"left":1}', { stock: { a: { left: 1 } } }],
      ['block={"kind":"table","content":[1]}', { block: { kind: "table", content: [1] } }],
      ["block.content=[1]&block.kind=table", { block: { kind: "table", content: [1] } }],
      ['block={"kind":"table"}&block.content=[1]', { block: { kind: "table", content: [1] } }],
      ['extra={"a":[1,null]}', { extra: { a: [1, null] } }],
      ["extra=[]", { extra: [] }],
    ])("%s is that structure", async (text, value) => {
      expect((await post(text)).body.given).toStrictEqual(value);
    });

    test.each([
      ['note={"a":1}', { note: '{"a":1}' }],
      ["tags=[draft]", { tags: ["[draft]"] }],
      ['tags={"a":1}', { tags: ['{"a":1}'] }],
      ["tags[]=[1]", { tags: ["[1]"] }],
      ["tags=[1]&tags=[2]", { tags: ["[1]", "[2]"] }],
      ["block.content=[1]&block.kind=code", { block: { kind: "code", content: "[1]" } }],
      ['title={"tags":"[1]"}', { title: { tags: ["[1]"] } }],
      ['title={"tags":"[1]"}&title.en=a', { title: { en: "a", tags: ["[1]"] } }],
      ["extra=42", { extra: "42" }],
      ["extra={oops", { extra: "{oops" }],
      ["extra[a]=[1]", { extra: { a: "[1]" } }],
    ])("%s stays text", async (text, value) => {
      expect((await post(text)).body.given).toStrictEqual(value);
    });

    test.each([
      ['title={"en":"a"}&title.fr=b', { title: { en: "a", fr: "b" } }],
      ['title[fr]=b&title={"en":"a"}', { title: { en: "a", fr: "b" } }],
      ['title={"en":null}&title.en=a', { title: { en: "a" } }],
      ['title={"tags":["a"]}&title.tags.1=b', { title: { tags: ["a", "b"] } }],
      ['links=[{"url":"a"},{"url":"b"}]&links.1.rank=2', { links: [{ url: "a" }, { url: "b", rank: 2 }] }],
      [
        'links[0]={"url":"a"}&links[1]={"url":"b"}&links.1.rank=2',
        { links: [{ url: "a" }, { url: "b", rank: 2 }] },
      ],
    ])("%s is joined", async (text, value) => {
      expect((await post(text)).body.given).toStrictEqual(value);
    });

    test.each([
      ['title={"en":', "/title type"],
      ['title=["a"]', "/title type"],
      ['links={"url":"a"}', "/links type"],
      ['links=[{"rank":"x"}]', "/links/0/rank type"],
      ['title={"en":"a"}&title={"fr":"b"}', "/title type"],
      ['title={"en":"a"}&title.en=b', "/title/en type"],
      ['title={"en":"a"}&title.en=', "/title/en type"],
      ['title={"isLive":true}&title.isLive=false', "/title/isLive type"],
      ['title={"tags":["a"]}&title.tags=b', "/title/tags/0 type"],
      ['extra={"a":1}&extra.a=2', "/extra type"],
    ])("%s is refused", async (text, issue) => {
      expect(issuesOf(await post(text))).toStrictEqual([issue]);
    });

    test.each(["", "&title.fr=b"])("__proto__ in JSON text is an unknown key%s", async (more) => {
      const response = await post(`title={"__proto__":{"en":"a"}}${more}`, { unauthorized: "reject" });
      expect(issuesOf(response)).toStrictEqual(["/title/__proto__ forbidden"]);
    });

    test("JSON text meets the limits", async () => {
      expect((await post(`extra=${"[".repeat(9000)}${"]".repeat(9000)}`)).status).toBe(413);
      expect((await post("tags=[1,2,3]", { limits: { items: 2 } })).status).toBe(413);
    });

    test.each([
      ['page={"tags":["a"]}&why=["b"]', { page: Page, why: collection(string()) }],
      ['page.tags=["a"]&why=b', { page: Page, why: collection(string()) }],
    ])("%s fills a shape", async (text, body) => {
      expect((await post(text, { body })).body.given).toStrictEqual({ page: { tags: ["a"] }, why: ["b"] });
    });

    test("JSON text fills the lists and the objects of a shape", async () => {
      const pages = [{ note: "a" }, { tags: ["b"] }];
      const given = async (text, body) => (await post(text, { body })).body.given;
      expect(await given('0={"note":"a"}&1.tags=["b"]', [Page])).toStrictEqual(pages);
      expect(await given(`all=${JSON.stringify(pages)}`, { all: [Page] })).toStrictEqual({ all: pages });
      expect(await given('a={"b":{"note":"c"}}', { a: { b: Page } })).toStrictEqual({
        a: { b: { note: "c" } },
      });
    });

    test("CRLF is one character, wherever the text goes", async () => {
      const { body } = await post("note=abcd\r\nefgh&tags=a\r\nb&tags=c\rd&extra[a]=a\r\nb&title[en]=a\r\nb");
      expect(body.given).toStrictEqual({
        note: "abcd\nefgh",
        title: { en: "a\nb" },
        tags: ["a\nb", "c\rd"],
        extra: { a: "a\nb" },
      });
    });

    test.each(["", "&title.fr=b"])("JSON text keeps its escapes%s", async (more) => {
      expect((await post(`title={\r\n"en":"a\\r\\nb"}${more}`)).body.given.title.en).toBe(CRLF);
    });

    describe("on an update", () => {
      const patch = (entries, options) => {
        const guarded = guard(Letter, { existing: () => letter, unauthorized: "reject", ...options });
        return send(route(express, parse, guarded, showBody).patch("/"), entries);
      };
      const asBrowser = (value) => String(value).replace(/\r\n|\r|\n/g, "\r\n");

      test("a page that nobody changed is no change", async () => {
        const controls = describeForm(Letter.interact({ actor: null, scope: "update", existing: letter }));
        const entries = controls.map(({ name, value }) => [name, asBrowser(value)]);
        expect(entries.map(([name]) => name)).toEqual(
          expect.arrayContaining(["body", "count", "word", "extra"]),
        );
        expect((await patch(entries)).body.given).toStrictEqual({});
      });

      test.each([
        "terms=a\r\nb\r\nc\r\nd",
        "plain=a\r\nb&body=a\r\nb",
        "sender.address=a\r\nb",
        "lines=a\r\nb",
        "byLanguage.en=a\r\nb",
        "sign.text=a\r\nb",
      ])("%j is no attempt to write", async (text) => {
        expect((await patch(entriesOf(text))).body.given).toStrictEqual({});
      });

      test("an item is found by its key, and a patch in its shape", async () => {
        const entries = entriesOf("letter.notes.0.id=2&letter.notes.0.text=c\r\nd&letter.notes.1.id=1");
        const { body } = await patch(entries, { body: { letter: Letter } });
        expect(body.given).toStrictEqual({ letter: { notes: letter.notes.toReversed() } });
      });

      test("what changed is written with LF, and a hidden text confirms no guess", async () => {
        expect((await patch(entriesOf("body=a\r\nc&hint=a\r\nb"))).body.given).toStrictEqual({
          body: "a\nc",
          hint: "a\nb",
        });
        expect(issuesOf(await patch(entriesOf("secret=a\r\nb&terms=a\r\nb")))).toStrictEqual([
          "/secret forbidden",
          "/terms forbidden",
        ]);
      });

      test("text is found inside an instance too", async () => {
        class Sender {
          get address() {
            return CRLF;
          }
        }
        const existing = () => ({ sender: new Sender() });
        expect((await patch([["sender.address", CRLF]], { existing })).body.given).toStrictEqual({});
      });

      test("a stored value that cannot be read can be mended", async () => {
        const existing = () => ({ sender: { address: CRLF, name: [] } });
        expect((await patch(entriesOf("sender.name=A\r\nB"), { existing })).body.given).toStrictEqual({
          sender: { address: CRLF, name: "A\nB" },
        });
      });
    });

    test("a resource reads a form in the same way", async () => {
      const nothing = () => undefined;
      const store = { list: nothing, find: nothing, update: nothing, remove: nothing, insert: (row) => row };
      const app = serve(express, (made) => made.use(parse, guard.resource(Page, store)));
      const { body } = await send(app.post("/"), entriesOf('note=a\r\nb&tags=["a","b"]'));
      expect(body).toStrictEqual({ note: "a\nb", tags: ["a", "b"] });
    });
  });

  test("JSON text that an older qs has made a key is not lost", async () => {
    const text = '{"en":"a"}';
    const asOlderQs = (req, _res, next) => ((req.body = { title: { fr: "b", [text]: true } }), next());
    const app = route(express, express.urlencoded({ extended: true }), asOlderQs, guard(Page), showBody);
    const { body } = await urlEncoded(app.post("/"), entriesOf(`title[fr]=b&title=${text}`));
    expect(body.given).toStrictEqual({ title: { en: "a", fr: "b" } });
  });

  test("a JSON body, a query and a path keep their text", async () => {
    const sent = { note: CRLF, tags: '["a"]' };
    const value = { note: CRLF, tags: ['["a"]'] };
    const parts = show(({ body, query, params }) => [body, query, params]);
    const app = serve(express, (made) =>
      made.post("/:note/:tags", guard(Page, { query: Page, params: Page }), parts),
    );
    const path = `/${Object.values(sent).map(encodeURIComponent).join("/")}`;
    expect((await app.post(path).query(sent).send(sent)).body.given).toStrictEqual([value, value, value]);
  });
});
