// `guard.bodies` and `guard.problems`.
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { InputError } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import multer from "multer";
import supertest from "supertest";
import { describe, expect, test } from "vitest";
import { actor, ada, bytesOf, guard, issuesOf, SECRET, User, VERSIONS } from "./support.js";

const JSON_TYPE = "application/json";
const FORM_TYPE = "application/x-www-form-urlencoded";

/** One byte for each character. */
const raw = (text) => Buffer.from(text, "latin1");
const named = (text) => `{"name":"${text}"}`;

describe.each(VERSIONS)("Express $version", ({ express }) => {
  function appWith(...handlers) {
    const errors = [];
    const last = (error, _req, res, _next) => (errors.push(error), res.status(500).end());
    const api = supertest(express().use(...handlers, last));
    const post = (type, bytes) =>
      api
        .post("/")
        .set("Content-Type", type)
        .serialize((same) => same)
        .send(bytes);
    return { api, post, errors };
  }
  const echo = (req, res) => res.json({ body: req.body ?? null });

  describe("guard.bodies", () => {
    const { post } = appWith(guard.bodies({ forms: true }), echo);

    test.each([
      [JSON_TYPE, Buffer.from(named("Zoë 张")), "Zoë 张"],
      [JSON_TYPE, Buffer.from(`\uFEFF${named("\uFFFD")}`), "\uFFFD"],
      ["application/merge-patch+json", Buffer.from(named("Zoë")), "Zoë"],
      ['Application/Vnd.Api+JSON; ext="a;charset=gbk"; Charset="UTF-8"', Buffer.from(named("Zoë")), "Zoë"],
      [`${JSON_TYPE}; charset=windows-1252`, raw(named("Zo\xeb \x80 \x93a\x94")), "Zoë € “a”"],
      [`${JSON_TYPE}; charset=iso-8859-1`, raw(named("Zo\xeb")), "Zoë"],
      [`${JSON_TYPE}; charset=gbk`, raw(named("\xd5\xc5\xc8\xfd")), "张三"],
      [`${JSON_TYPE}; charset=gbk`, raw(named("\xc3\xa9")), "茅"],
      [`${JSON_TYPE}; charset=utf-16`, Buffer.from(`\uFEFF${named("张")}`, "utf16le"), "张"],
      [`${JSON_TYPE}; charset=utf-16`, Buffer.from(`\uFEFF${named("张")}`, "utf16le").swap16(), "张"],
      [FORM_TYPE, raw("name=Zo%C3%AB+100%+%3D%26=%zz"), "Zoë 100% =&=%zz"],
      [FORM_TYPE, Buffer.from("\uFEFFname=Zoë"), "Zoë"],
      [FORM_TYPE, raw("name=%EF%BB%BFa"), "\uFEFFa"],
      [`${FORM_TYPE}; charset=windows-1252`, raw("name=Zo%EB+%80"), "Zoë €"],
      [`${FORM_TYPE}; charset=gbk`, raw("name=%D5%C5%C8%FD"), "张三"],
    ])("reads %s: %#", async (type, bytes, name) => {
      await post(type, bytes).expect(200, { body: { name } });
    });

    test.each([
      [JSON_TYPE, raw(named("Zo\xeb")), "UTF-8"],
      [JSON_TYPE, raw(named("\xd5\xc5\xc8\xfd")), "UTF-8"],
      [JSON_TYPE, raw(`${named("a")}\xe5\xbc`), "UTF-8"],
      [JSON_TYPE, Buffer.from(`\uFEFF${named("a")}`, "utf16le"), "UTF-8"],
      [`${JSON_TYPE}; charset=utf-16le`, Buffer.from(named("\ud800"), "utf16le"), "UTF-16LE"],
      [`${JSON_TYPE}; charset=us-ascii`, raw(named("Zo\xeb")), "US-ASCII"],
      [`${JSON_TYPE}; charset=iso-8859-1`, Buffer.from(named("Zoë")), "ISO-8859-1"],
      [`${JSON_TYPE}; charset=windows-1252`, raw(named("\x81")), "WINDOWS-1252"],
      [`${JSON_TYPE}; charset=gbk`, raw(named("Zo\xeb")), "GBK"],
      [`${JSON_TYPE}; charset=gbk`, Buffer.from(named("张三")), "GBK"],
      [FORM_TYPE, raw("name=Zo%EB"), "UTF-8"],
      [FORM_TYPE, raw("Zo\xeb=1"), "UTF-8"],
      [`${FORM_TYPE}; charset=iso-8859-1`, raw("name=Zo%C3%AB"), "ISO-8859-1"],
    ])("refuses what is not %s: %#", async (type, bytes, charset) => {
      const { body } = await post(type, bytes)
        .expect(400)
        .expect("Content-Type", /problem\+json/);
      expect(body.detail).toContain(`is not ${charset}.`);
    });

    test("one field of a form may pass for UTF-8 where the whole does not", async () => {
      await post(`${FORM_TYPE}; charset=windows-1252`, raw("a=Zo%EB&b=CAF%C9%AE")).expect(200, {
        body: { a: "Zoë", b: "CAFÉ®" },
      });
    });

    test.each([
      `${JSON_TYPE}; charset=utf-7`,
      `${JSON_TYPE}; charset=iso-2022-kr`,
      `${FORM_TYPE}; charset=utf-16`,
      `${FORM_TYPE}; charset=csunicode`,
    ])("%s is a 415", async (type) => {
      expect((await post(type, raw("{}")).expect(415)).body.detail).toContain(
        type.split("=")[1].toUpperCase(),
      );
    });

    test.each([`{"password":"${SECRET}",}`, SECRET, `"${SECRET}"`, "null", " "])(
      "%s is a 400 that does not quote it",
      async (text) => {
        const { body } = await post(JSON_TYPE, raw(text)).expect(400);
        expect(body.detail).toBe("The body is not a valid JSON object or array.");
      },
    );

    test("a form has the entries that URLSearchParams finds in it", async () => {
      const text = fc.string({
        unit: fc.constantFrom(...Array.from("a0+&= %[].é张😀\n\uFEFF")),
        maxLength: 5,
      });
      await fc.assert(
        fc.asyncProperty(fc.array(fc.tuple(text, text), { maxLength: 5 }), async (pairs) => {
          const form = new URLSearchParams(pairs);
          const expected = [...form.keys()].map((name) => [
            name,
            form.getAll(name).length > 1 ? form.getAll(name) : form.get(name),
          ]);
          expect((await post(FORM_TYPE, raw(String(form)))).body.body).toStrictEqual(
            Object.fromEntries(expected),
          );
        }),
        { seed: 14, numRuns: 100 },
      );
    });

    test("a body that it does not read is the guard's 415", async () => {
      const { post: send, api } = appWith(
        guard.bodies(),
        guard(User, {}, () => ada),
      );
      for (const type of [FORM_TYPE, "text/plain", "text/plain; a=application/ld+json"])
        await send(type, raw("name=Ada")).expect(415);
      expect(issuesOf(await send(JSON_TYPE, raw("")))).toStrictEqual(["/name required"]);
      expect(issuesOf(await api.post("/"))).toStrictEqual(["/name required"]);
    });

    test("its limit counts the inflated bytes", async () => {
      const small = appWith(guard.bodies({ limit: "1kb" }), echo);
      const zipped = (bytes) => small.post(JSON_TYPE, bytes).set("Content-Encoding", "gzip");
      await zipped(gzipSync(named("a"))).expect(200, { body: { name: "a" } });
      await zipped(gzipSync(named("a".repeat(1024)))).expect(413);
      await small
        .post(JSON_TYPE, raw(named("a".repeat(1024))))
        .expect(413)
        .expect("Content-Type", /problem/);
      await post(JSON_TYPE, raw(named("a".repeat(102_400)))).expect(413);
      for (const encoding of ["gzip", "deflate", "br"])
        expect(
          (
            await post(JSON_TYPE, raw(named("a")))
              .set("Content-Encoding", encoding)
              .expect(400)
          ).body.detail,
        ).toContain("Content-Encoding");
      await post(JSON_TYPE, raw("{}")).set("Content-Encoding", "rot13").expect(415);
    });

    test("it leaves what an earlier parser has read", async () => {
      await appWith(guard.bodies(), guard.bodies(), echo)
        .post(JSON_TYPE, raw("[1]"))
        .expect(200, { body: [1] });
      const webhook = appWith(express.raw({ type: JSON_TYPE }), guard.bodies(), (req, res) =>
        res.json(Buffer.isBuffer(req.body)),
      );
      await webhook.post(JSON_TYPE, raw("[1]")).expect(200, "true");
    });

    test("its problems go through onProblem", async () => {
      const own = expressGuard({
        actor,
        onProblem: ({ status }, _req, res) => res.status(status).send("own"),
      });
      await appWith(own.bodies(), echo).post(JSON_TYPE, raw("{")).expect(400, "own");
    });
  });

  describe("guard.problems", () => {
    const multipart = (name, more = "") =>
      raw(`--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n${SECRET}\r\n--b--\r\n`);
    const MULTIPART = "multipart/form-data; boundary=b";
    const refusing = () => {
      throw new Error(SECRET);
    };

    test.each([
      [() => express.json(), JSON_TYPE, raw(`{"a":${SECRET}}`), 400],
      [() => express.json({ limit: 4 }), JSON_TYPE, raw(named(SECRET)), 413],
      [() => express.json(), `${JSON_TYPE}; charset=gbk`, raw("{}"), 415],
      [() => express.json({ verify: refusing }), JSON_TYPE, raw("{}"), 403],
      [
        () => express.urlencoded({ extended: true, parameterLimit: 1 }),
        FORM_TYPE,
        raw(`a=1&${SECRET}=1`),
        413,
      ],
      [() => express.urlencoded({ extended: true, depth: 1 }), FORM_TYPE, raw(`a[b][c]=${SECRET}`), 400],
      [() => multer({ limits: { fieldSize: 2 } }).none(), MULTIPART, multipart(SECRET), 413],
      [() => multer({ limits: { fileSize: 2 } }).any(), MULTIPART, multipart("a", '; filename="a"'), 413],
      [() => multer().none(), MULTIPART, multipart(SECRET, '; filename="a"'), 400],
      [() => multer().none(), MULTIPART, multipart("a").subarray(0, -9), 400],
      [() => multer().none(), "multipart/form-data", multipart("a"), 400],
      [() => multer().none(), "multipart/related; boundary=b", multipart("a"), 415],
    ])("answers the parser's error %#, and quotes nothing", async (parser, type, bytes, status) => {
      const { body, text } = await appWith(parser(), echo, guard.problems()).post(type, bytes).expect(status);
      expect(body).toMatchObject({ type: "about:blank", status, errors: [] });
      expect(text).not.toContain(SECRET);
    });

    test("answers an InputError as the last guard would, also under a status that it names", async () => {
      const options = { response: { 422: User }, messages: () => "est pris", challenge: "Bearer" };
      const failing = (status) => (_req, _res, next) =>
        next(new InputError({ name: "is taken" }, { status }));
      const { body } = await appWith(guard(User, options), failing(), guard.problems())
        .api.get("/")
        .expect(422);
      expect(body.errors).toStrictEqual([
        { code: "check", path: ["name"], message: "est pris", pointer: "/name" },
      ]);
      await appWith(guard(User, options), failing(403), guard.problems()).api.get("/").expect(401);
      await appWith(failing(403), expressGuard({ actor, challenge: "Bearer" }).problems())
        .api.get("/")
        .expect(403);
    });

    test.each([{}, { response: false }])(
      "its 404 is the guard's own, byte for byte, under %j",
      async (options) => {
        const failing = (_req, res) => {
          res.set("X-Found", "1");
          throw new InputError({ name: "is secret" }, { status: 404 });
        };
        const answerFor = async (record) =>
          bytesOf(
            await appWith(
              guard(User, { ...options, existing: () => record }),
              failing,
              guard.problems(),
            ).api.get("/"),
          );
        expect(await answerFor(ada)).toStrictEqual(await answerFor(null));
      },
    );

    test("answers a parameter that the router cannot decode", async () => {
      const { api } = appWith(express.Router().get("/:id", echo), guard.problems());
      expect((await api.get(`/${SECRET}%E0`).expect(400)).text).not.toContain(SECRET);
    });

    test("passes all else on", async () => {
      const others = [
        new SyntaxError("Mine."),
        new URIError("Mine."),
        Object.assign(new Error("Mine."), { status: 400 }),
        new Error("Unexpected end of form"),
        "text",
      ];
      for (const error of others) {
        const app = appWith((_req, _res, next) => next(error), guard.problems());
        await app.api.get("/").expect(500);
        expect(app.errors).toStrictEqual([error]);
      }
    });
  });
});

test.each([[{ form: true }], [{ forms: "yes" }], [{ limit: "lots" }], [{ limit: -1 }]])(
  "guard.bodies(%j) fails at set-up",
  (options) => {
    expect(() => guard.bodies(options)).toThrow("guard.bodies():");
  },
);
