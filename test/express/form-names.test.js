// A form gives one value, whichever parser has read it.
import fc from "fast-check";
import { collection, container, dictionary, json, number, poly, string } from "fieldgate";
import { describeForm, fromFormData } from "fieldgate/forms";
import multer from "multer";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { guard, open, VERSIONS } from "./support.js";
import { listen } from "./wire.js";

const RUNS = { seed: Number(process.env.SEED ?? 9), numRuns: Number(process.env.RUNS ?? 40) };

const link = container({ url: string(), tags: collection(string()) });
const Shop = open("Shop", {
  stock: dictionary(number()),
  links: collection(link),
  sites: dictionary(link),
  place: container({ city: string(), floors: dictionary(dictionary(number())) }),
  grid: collection(collection(number())),
  extra: json(),
  body: poly("kind", { prices: container({ by: dictionary(number()) }) }),
});

const text = fc.stringMatching(/^[a-z]{1,3}$/);
const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const key = fc.oneof(
  fc.constantFrom("0", "1", "7", "42", "007", "1000000", "a.b", "a b", "é", "日本", "toString", "length"),
  fc.string({
    unit: fc.constantFrom("a", "1", "[", "]", ".", '"', "\\", "%22", "%", "=", "&", "+", "é"),
    minLength: 1,
    maxLength: 4,
  }),
);
const keyed = (value) => fc.dictionary(key, value, { minKeys: 1, maxKeys: 3, noNullPrototype: true });
const plain = { noNullPrototype: true };
const links = fc.record({ url: text, tags: some(text) }, plain);
const shops = fc.record(
  {
    stock: keyed(fc.nat(9)),
    links: some(links),
    sites: keyed(links),
    place: fc.record({ city: text, floors: keyed(keyed(fc.nat(9))) }, plain),
    grid: some(some(fc.nat(9))),
    body: fc.record({ kind: fc.constant("prices"), by: keyed(fc.nat(9)) }, plain),
  },
  plain,
);

/** What a page that is built from `describeForm` posts, if nobody changes it. */
function entriesOf(shop) {
  const fields = describeForm(Shop.interact({ actor: null, scope: "update", existing: shop }));
  return fields.map(({ name, value }) => [name, String(value)]);
}

const withoutServer = (entries) =>
  Shop.interact({ actor: null, scope: "create" }).collide(fromFormData(entries)).unwrap();

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const echo = (req, res) => res.status(300).json(req.method === "GET" ? req.query : req.body);
  const posting = (parser) => express().post("/", parser, guard(Shop), echo);
  const asking = (parser) =>
    express()
      .set("query parser", parser)
      .get("/", guard(Shop, { query: Shop }), echo);
  const inBody = (entries) => ["/", { method: "POST", body: new URLSearchParams(entries) }];
  const inQuery = (entries) => [`/?${new URLSearchParams(entries)}`];
  const inParts = (entries) => {
    const body = new FormData();
    for (const [name, value] of entries) body.append(name, value);
    return ["/", { method: "POST", body }];
  };

  describe.each([
    { parser: "urlencoded", app: posting(express.urlencoded({ extended: false })), encode: inBody },
    { parser: "extended urlencoded", app: posting(express.urlencoded({ extended: true })), encode: inBody },
    { parser: "multer", app: posting(multer().none()), encode: inParts },
    { parser: "the simple query parser", app: asking("simple"), encode: inQuery },
    { parser: "the extended query parser", app: asking("extended"), encode: inQuery },
  ])("under $parser", ({ parser, app, encode }) => {
    let server;
    beforeAll(async () => void (server = await listen(app)));
    afterAll(() => server.close());

    async function valueOf(entries) {
      const [path, init] = encode(entries);
      return (await fetch(new URL(path, `http://127.0.0.1:${server.address().port}`), init)).json();
    }

    test("the names of describeForm give the record back", async () => {
      const holds = fc.asyncProperty(shops, async (shop) => {
        const entries = entriesOf(shop);
        expect([await valueOf(entries), withoutServer(entries)]).toStrictEqual([shop, shop]);
      });
      await fc.assert(holds, RUNS);
    });

    test("dots and brackets mix freely", async () => {
      const paths = [
        ["links", 0, "url"],
        ["links", 0, "tags", 0],
        ["links", 0, "tags", 1],
        ["links", 1, "url"],
        ["links", 30, "url"],
        ["sites", "a", "url"],
        ["sites", "a", "tags", 0],
        ["place", "city"],
      ];
      const spellings = fc.array(fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }), {
        minLength: paths.length,
        maxLength: paths.length,
      });
      const holds = fc.asyncProperty(
        spellings,
        fc.shuffledSubarray([...paths.keys()]),
        async (isDotted, order) => {
          const entries = order.map((at) => {
            const [first, ...steps] = paths[at];
            const rest = steps.map((step, depth) => (isDotted[at][depth] ? `.${step}` : `[${step}]`));
            return [first + rest.join(""), `v${at}`];
          });
          expect(await valueOf(entries)).toStrictEqual(withoutServer(entries));
        },
      );
      await fc.assert(holds, RUNS);
    });

    test.each([
      { sent: 'stock["42"]=3', value: { stock: { 42: 3 } } },
      { sent: "grid[]=&links[]=", value: { grid: [], links: [] } },
      { sent: "stock[42]=3", value: { stock: { 42: 3 } } },
      { sent: "stock.42=3&stock.7=1", value: { stock: { 42: 3, 7: 1 } } },
      { sent: "links[0].url=a&links[1].url=b", value: { links: [{ url: "a" }, { url: "b" }] } },
      { sent: "links[0].tags[]=a&links[0].tags[]=b", value: { links: [{ tags: ["a", "b"] }] } },
      // multer gives the same for `stock=3&stock=1`.
      ...(parser === "multer" ? [] : [{ sent: "stock[0]=3&stock[1]=1", value: { stock: { 0: 3, 1: 1 } } }]),
    ])("$sent", async ({ sent, value }) => {
      expect(await valueOf([...new URLSearchParams(sent)])).toStrictEqual(value);
    });
  });

  test.each([
    {
      did: "changed",
      change: (body) => (body.links = [{ url: "safe" }]),
      value: { links: [{ url: "safe" }] },
    },
    { did: "removed", change: (body) => delete body.links, value: {} },
    {
      did: "emptied",
      change: (body) => body.links.pop(),
      value: { links: [] },
    },
    {
      did: "parsed",
      change: (body) => Object.assign(body, { links: undefined, extra: JSON.parse('{"\\"a\\"":1,"a":2}') }),
      value: { extra: { '"a"': 1, a: 2 } },
    },
  ])("what middleware has $did stays as it left it", async ({ change, value }) => {
    const between = (req, _res, next) => (change(req.body), next());
    const server = await listen(posting([express.urlencoded({ extended: true }), between]));
    const [, init] = inBody([["links[0].url", "sent"]]);
    const response = await fetch(`http://127.0.0.1:${server.address().port}`, init);
    expect(await response.json()).toStrictEqual(value);
    server.close();
  });
});
