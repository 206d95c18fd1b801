// No part of a URL that narrows a request is dropped in silence.
import { parse } from "node:querystring";
import { allow, boolean, choice, collection, date, number, string, trim } from "fieldgate";
import { describe, expect, test } from "vitest";
import { guard, issuesOf, open, serve, show, User, VERSIONS } from "./support.js";

describe.each(VERSIONS)("Express $version", ({ express, version }) => {
  describe("a path parameter that its model declares", () => {
    const ask = (id, path, pattern = "/:id") => {
      const params = guard(User, { params: open("Id", { id, other: string() }) });
      return serve(express, (app) =>
        app.get(
          pattern,
          params,
          show((req) => req.params),
        ),
      ).get(path);
    };

    test.each([
      { what: "a number", id: number() },
      { what: "a boolean", id: boolean() },
      { what: "a date", id: date() },
      { what: "a choice", id: choice(["a"]) },
      { what: "a number with a default", id: number({ default: 1 }) },
    ])("is refused when it is blank, as $what", async ({ id }) => {
      for (const path of ["/%20", "/%09%0A", "/%C2%A0"]) {
        const response = await ask(id, path);
        expect([response.status, response.body.errors?.[0].pointer]).toStrictEqual([400, "/id"]);
      }
    });

    test("is never missing for the handler, when a sanitizer empties it", async () => {
      const { status, body } = await ask(string({ sanitizers: [trim()] }), "/%20");
      expect(status === 400 ? "" : body.given.id).toBe("");
    });

    test("is refused when it is closed", async () => {
      const response = await ask(number({ policies: [allow("*", "read")] }), "/7");
      expect([response.status, issuesOf(response)]).toStrictEqual([400, ["/id forbidden"]]);
    });

    test("passes as 0, under its stored key", async () => {
      expect((await ask(number({ storedAs: "key", default: 1 }), "/0")).body.given).toStrictEqual({ key: 0 });
    });

    test("may be optional in the path, and then takes its default", async () => {
      const optional = version === 4 ? "/u/:id?" : "/u{/:id}";
      expect((await ask(number({ default: 1 }), "/u", optional)).body.given).toStrictEqual({ id: 1 });
    });

    test.runIf(version === 5)("keeps every segment of a wildcard, or is refused", async () => {
      const ids = collection(number());
      expect((await ask(ids, "/1/2", "/*id")).body.given).toStrictEqual({ id: [1, 2] });
      expect((await ask(ids, "/1/%20/2", "/*id")).status).toBe(400);
    });
  });

  describe("a query", () => {
    const query = open("Search", { i: collection(number()), status: string() });
    const search = (parser, text, ...before) =>
      serve(express, (app) => {
        const inner = express().set("query parser", parser);
        // Express 4 parses the query in the outermost app.
        app.use((req, _res, next) => (delete req.query, next()));
        app.use(
          inner.get(
            "/",
            ...before,
            guard(User, { query }),
            show((req) => req.query),
          ),
        );
      }).get(`/?${text}`);

    describe.each(["simple", "extended"])("under the %s parser", (parser) => {
      test.each([
        { what: "repeats", filler: "i=1&" },
        { what: "empty parameters", filler: "&" },
      ])("is refused if it was cut short after 1,000 $what", async ({ filler }) => {
        const { status, body } = await search(parser, `${filler.repeat(1000)}status=open`);
        expect([status, body.detail]).toStrictEqual([400, expect.stringContaining("more parameters")]);
      });

      test("passes whole with 1,000 parameters", async () => {
        const { given } = (await search(parser, `${"i=1&".repeat(999)}status=open`)).body;
        expect([given.i.length, given.status]).toStrictEqual([999, "open"]);
      });

      test("keeps what middleware did to it", async () => {
        const narrow = (req, _res, next) =>
          next(void Object.defineProperty(req, "query", { value: { status: "mine" }, configurable: true }));
        expect((await search(parser, "status=all&i[0]=1", narrow)).body.given).toStrictEqual({
          status: "mine",
        });
      });
    });

    test("is judged by the limit of the app's own parser", async () => {
      const upTo = (maxKeys) => (text) => parse(text, "&", "=", { maxKeys });
      expect((await search(upTo(2), "i=1&i=2&status=open")).status).toBe(400);
      const { given } = (await search(upTo(0), `${"i=1&".repeat(1000)}status=open`)).body;
      expect(given.status).toBe("open");
    });

    test("is read from the URL where the app has no parser", async () => {
      expect((await search(false, "status=open")).body.given).toStrictEqual({ status: "open" });
    });

    test("a list's filter counts after any number of other parameters", async () => {
      const api = serve(express, (app) =>
        app.get(
          "/",
          guard(User, { list: true }),
          show((req) => req.fieldgate.list.filter),
        ),
      );
      expect((await api.get(`/?${"x&".repeat(1500)}filter[name]=Ada`)).body.given).toHaveLength(1);
    });
  });
});
