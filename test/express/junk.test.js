// Whatever a client writes in a form's names or a list's query, the answer is a value or a problem.
import fc from "fast-check";
import { collection, container, dictionary, json, number, string } from "fieldgate";
import multer from "multer";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { junk, NAME_PIECES, RUNS } from "../support/junk.js";
import { guard, open, User, VERSIONS } from "./support.js";
import { listen } from "./wire.js";

const Shop = open("Shop", {
  links: collection(container({ url: string() })),
  stock: dictionary(number()),
  extra: json(),
});

// prettier-ignore
const KEY_PIECES = [
  "[", "]", "[]", "[0]", ".", "[name]", "[age]", "[tags]", "[address]", "[city]", "[password]", "[__proto__]",
  "[in]", "[gte]", "[eq]", "[regex]", "%", "%ZZ", "%5B", "%00",
];
// prettier-ignore
const VALUE_PIECES = ["name", "age", "password", "constructor", "-", "+", ",", "7", "1e999", ".", "%", "%FF", "=", " "];

const parameter = fc
  .tuple(
    fc.constantFrom("filter", "filter", "sort", "limit", "offset", ""),
    junk(KEY_PIECES, 3),
    junk(VALUE_PIECES, 3),
  )
  .map(([name, key, value]) => `${name}${key}=${value}`);

describe.each(VERSIONS)("Express $version", ({ express }) => {
  let server;
  beforeAll(async () => {
    const echo = (pick) => (req, res) => res.status(300).json(pick(req));
    // What a parser refuses by itself never reaches the guard.
    const parsing = (parser) => (req, res, next) =>
      parser(req, res, (error) => (error ? res.status(400).json({ errors: [{}] }) : next()));
    const takes = [guard(Shop), echo((req) => req.body)];
    const app = express()
      .set("query parser", "extended")
      .get(
        "/list",
        guard(User, { list: true }),
        echo((req) => req.fieldgate.list),
      )
      .get(
        "/query",
        guard(Shop, { query: Shop }),
        echo((req) => req.query),
      )
      .post("/flat", parsing(express.urlencoded({ extended: false })), ...takes)
      .post("/extended", parsing(express.urlencoded({ extended: true })), ...takes)
      .post("/multer", parsing(multer().none()), ...takes);
    server = await listen(app);
  });
  afterAll(() => server.close());

  /** What the handler was given. Undefined after a problem, which must name an issue. */
  async function admitted(path, body) {
    const response = await fetch(
      `http://127.0.0.1:${server.address().port}${path}`,
      body && { method: "POST", body },
    );
    expect([300, 400, 413, 422]).toContain(response.status);
    const answer = await response.json();
    if (response.status === 300) return answer;
    expect(answer.errors).not.toHaveLength(0);
  }

  const formData = (entries) =>
    entries.reduce((data, [name, value]) => (data.append(name, value), data), new FormData());

  test.each([
    { parser: "flat", send: (entries) => admitted("/flat", new URLSearchParams(entries)) },
    { parser: "extended", send: (entries) => admitted("/extended", new URLSearchParams(entries)) },
    { parser: "multer", send: (entries) => admitted("/multer", formData(entries)) },
    { parser: "query", send: (entries) => admitted(`/query?${new URLSearchParams(entries)}`) },
  ])("form names under the $parser parser", async ({ send }) => {
    const name = fc.tuple(fc.constantFrom("links", "stock", "extra", ""), junk(NAME_PIECES, 5));
    const entry = fc.tuple(
      name.map((parts) => parts.join("")),
      fc.constantFrom("", "1", "x"),
    );
    const holds = fc.asyncProperty(fc.array(entry, { minLength: 1, maxLength: 4 }), async (entries) => {
      expect(["links", "stock", "extra"]).toEqual(
        expect.arrayContaining(Object.keys((await send(entries)) ?? {})),
      );
    });
    await fc.assert(holds, { ...RUNS, numRuns: RUNS.numRuns / 2 });
    expect(Object.keys(Object.prototype)).toStrictEqual([]);
  });

  test("a list's query, which names only fields that the actor may query", async () => {
    const outcomes = new Set();
    const holds = fc.asyncProperty(fc.array(parameter, { maxLength: 2 }), async (parameters) => {
      const list = await admitted(`/list?${parameters.join("&")}`);
      const paths = [...(list?.filter ?? []), ...(list?.sort ?? [])].map(({ path }) => path.join("."));
      expect(["id", "name", "years", "tags", "address.city"]).toEqual(expect.arrayContaining(paths));
      outcomes.add(list ? (paths.length > 0 ? "conditions" : "none") : "refused");
    });
    await fc.assert(holds, { ...RUNS, numRuns: RUNS.numRuns * 2 });
    expect(outcomes).toStrictEqual(new Set(["conditions", "none", "refused"]));
  });
});
