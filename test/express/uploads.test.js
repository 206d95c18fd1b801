// Under multer, uploads are a part of the body, and the request keeps only those that passed.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allow, collection, container, dictionary, file, json, model, poly, string } from "fieldgate";
import multer from "multer";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { multipart, upload } from "./forms.js";
import { as, guard, issuesOf, open, route, serve, show, User, VERSIONS } from "./support.js";
import { listen } from "./wire.js";

const textOf = async (sent) => new TextDecoder().decode(await sent.bytes());
const stored = (options) => file({ set: async (sent) => `${sent.name}:${await textOf(sent)}`, ...options });

const Album = model({
  name: "Album",
  roles: ["admin"],
  policies: [allow("*")],
  blueprints: {
    title: string(),
    cover: stored({ maxBytes: 10, types: ["image/*"], nullable: true }),
    seal: stored({ policies: [allow("admin")] }),
    photos: collection(stored()),
    owner: container({ name: string(), avatar: stored() }),
    pages: collection(container({ caption: string(), scan: stored() })),
    byLanguage: dictionary(stored()),
    intro: poly("kind", { video: container({ content: stored() }), text: container({ content: string() }) }),
    tags: collection(string()),
    extra: json(),
    proof: file(),
  },
});

const [a, b, c] = ["a", "b", "c"].map((letter) => upload(`${letter}.png`, letter));

/** `req.file` and `req.files`, with each file as its name. */
const filesOf = ({ file: one, files }) =>
  JSON.parse(JSON.stringify({ file: one, files }, (_key, value) => value?.originalname ?? value));
const showAll = show((req) => ({ body: req.body, ...filesOf(req) }));

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const postTo = (handlers, entries) => multipart(route(express, ...handlers).post("/"), entries);
  const post = (entries, options) => postTo([multer().any(), guard(Album, options), showAll], entries);

  test.each([
    [[["cover", a]], { cover: "a.png:a" }],
    [[["photos", a]], { photos: ["a.png:a"] }],
    [
      [
        ["photos", a],
        ["photos", b],
      ],
      { photos: ["a.png:a", "b.png:b"] },
    ],
    [
      [
        ["photos[]", a],
        ["photos[]", b],
      ],
      { photos: ["a.png:a", "b.png:b"] },
    ],
    [
      [
        ["photos[1]", a],
        ["photos.0", b],
      ],
      { photos: ["b.png:b", "a.png:a"] },
    ],
    [
      [
        ["photos", ""],
        ["photos", a],
      ],
      { photos: ["a.png:a"] },
    ],
    [
      [
        ["cover", ""],
        ["cover", a],
      ],
      { cover: "a.png:a" },
    ],
    [
      [
        ["owner.avatar", a],
        ["owner[name]", "Ada"],
      ],
      { owner: { name: "Ada", avatar: "a.png:a" } },
    ],
    [
      [
        ["owner[avatar]", a],
        ["owner", '{"name":"Ada"}'],
      ],
      { owner: { name: "Ada", avatar: "a.png:a" } },
    ],
    [
      [
        ["owner", '{"avatar":null}'],
        ["owner.avatar", a],
      ],
      { owner: { avatar: "a.png:a" } },
    ],
    [
      [
        ["pages", '[{"caption":"x"},{"caption":"y"}]'],
        ["pages[1][scan]", a],
      ],
      { pages: [{ caption: "x" }, { caption: "y", scan: "a.png:a" }] },
    ],
    [
      [
        ["pages[3][caption]", "x"],
        ["pages[3][scan]", a],
        ["pages[1].scan", b],
      ],
      { pages: [{ scan: "b.png:b" }, { caption: "x", scan: "a.png:a" }] },
    ],
    [
      [
        ["byLanguage[7]", a],
        ['byLanguage["日本"]', b],
      ],
      { byLanguage: { 7: "a.png:a", 日本: "b.png:b" } },
    ],
    [
      [
        ["intro.content", a],
        ["intro.kind", "video"],
      ],
      { intro: { kind: "video", content: "a.png:a" } },
    ],
  ])("uploads enter at their names: %j", async (entries, body) => {
    const files = entries.flatMap(([, value]) => value.name ?? []);
    expect((await post(entries)).body.given).toStrictEqual({ body, files });
  });

  test.each([
    { form: "single", parse: multer().single("cover"), entries: [["cover", a]], left: { file: "a.png" } },
    { form: "single", parse: multer().single("seal"), entries: [["seal", a]], left: {} },
    {
      form: "array",
      parse: multer().array("photos"),
      entries: [
        ["photos", a],
        ["photos", b],
      ],
      left: { files: ["a.png", "b.png"] },
    },
    { form: "array", parse: multer().array("other"), entries: [["other", a]], left: { files: [] } },
    {
      form: "fields",
      parse: multer().fields([{ name: "cover" }, { name: "seal" }]),
      entries: [
        ["seal", a],
        ["cover", b],
      ],
      left: { files: { cover: ["b.png"] } },
    },
    {
      form: "any",
      parse: multer().any(),
      entries: [
        ["seal", a],
        ["proof", b],
        ["__proto__[x]", c],
      ],
      left: { files: ["b.png"] },
    },
  ])("$form keeps only what passed: $left", async ({ parse, entries, left }) => {
    expect((await postTo([parse, guard(Album), show(filesOf)], entries)).body.given).toStrictEqual(left);
  });

  test("a closed name and an unknown one are alike", async () => {
    const entries = [
      ["seal", a],
      ["other", b],
      ["owner.other", c],
    ];
    const stripped = show((req) => req.fieldgate.collision.stripped.map((path) => path.join(".")).sort());
    expect((await postTo([multer().any(), guard(Album), stripped], entries)).body.given).toStrictEqual([
      "other",
      "owner.other",
      "seal",
    ]);
    expect(issuesOf(await post(entries, { unauthorized: "reject" })).sort()).toStrictEqual([
      "/other forbidden",
      "/owner/other forbidden",
      "/seal forbidden",
    ]);
    expect((await post(entries).set(as("root", "admin"))).body.given.files).toStrictEqual(["a.png"]);
  });

  test.each([
    [[["title", a]], "/title type"],
    [[["owner", a]], "/owner type"],
    [[["byLanguage", a]], "/byLanguage type"],
    [[["pages", a]], "/pages/0 type"],
    [[["tags", a]], "/tags/0 type"],
    [[["extra", a]], "/extra type"],
    [[["extra.deep", a]], "/extra type"],
    [
      [
        ["intro.content", a],
        ["intro.kind", "text"],
      ],
      "/intro/content type",
    ],
    [
      [
        ["cover", a],
        ["cover", b],
      ],
      "/cover type",
    ],
    [
      [
        ["cover", a],
        ["cover.name", "x"],
      ],
      "/cover type",
    ],
    [[["cover", "a.png"]], "/cover type"],
    [[["cover", '{"name":"a.png","type":"image/png","size":1}']], "/cover type"],
    [
      [
        ["cover[name]", "a.png"],
        ["cover[type]", "image/png"],
        ["cover[size]", "1"],
      ],
      "/cover type",
    ],
    [
      [["owner", '{"avatar":{"name":"a.png","type":"image/png","size":1,"source":{}}}']],
      "/owner/avatar type",
    ],
    [
      [
        ["owner", '{"avatar":"old.png"}'],
        ["owner.avatar", a],
      ],
      "/owner/avatar type",
    ],
  ])("what does not fit its field is refused: %j", async (entries, issue) => {
    expect(issuesOf(await post(entries))).toStrictEqual([issue]);
  });

  test("a JSON body cannot pass for an upload", async () => {
    const cover = { name: "a.png", type: "image/png", size: 1, source: { path: "a.png" } };
    const response = await route(express, multer().any(), guard(Album), showAll).post("/").send({ cover });
    expect(issuesOf(response)).toStrictEqual(["/cover type"]);
  });

  test("a file that is too large or of another type is refused unread", async () => {
    const set = vi.fn(textOf);
    const Small = open("Small", { one: file({ maxBytes: 3, set }), two: file({ types: ["image/*"], set }) });
    const entries = [
      ["one", upload("a.png", "1234")],
      ["two", upload("b.svg", "b", "image/svg+xml")],
    ];
    const { body } = await postTo([multer().any(), guard(Small), showAll], entries);
    expect(body.errors.map(({ pointer }) => pointer)).toStrictEqual(["/one", "/two"]);
    expect(set).not.toHaveBeenCalled();
  });

  test.each([
    [{}, "résumé 日本.png", "résumé 日本.png"],
    [{ defParamCharset: "utf8" }, "résumé.png", "résumé.png"],
    [{ preservePath: true }, "../up/a.png", "a.png"],
  ])("under %j the name %s is %s", async (options, sent, name) => {
    const part = `Content-Disposition: form-data; name="cover"; filename="${sent}"\r\nContent-Type: image/png`;
    const { body } = await route(express, multer(options).any(), guard(Album), showAll)
      .post("/")
      .type("multipart/form-data; boundary=B")
      .send(`--B\r\n${part}\r\n\r\nx\r\n--B--\r\n`);
    expect(body.given.body).toStrictEqual({ cover: `${name}:x` });
  });

  test("an empty file input is no value, and leaves a stored file alone", async () => {
    const part =
      'Content-Disposition: form-data; name="cover"; filename=""\r\nContent-Type: application/octet-stream';
    const send = (method, guarded) =>
      route(express, multer().any(), guarded, showAll)
        [method]("/")
        .type("multipart/form-data; boundary=B")
        .send(`--B\r\n${part}\r\n\r\n\r\n--B--\r\n`);
    const existing = () => ({ cover: "old.png" });
    expect((await send("patch", guard(Album, { existing }))).body.given).toStrictEqual({
      body: {},
      files: [],
    });
    const needing = guard(Album, { body: { cover: file({ required: true }) } });
    expect(issuesOf(await send("post", needing))).toStrictEqual(["/cover required"]);
  });

  test("a handler finds a file with no set among the effects", async () => {
    const response = { body: json(), proof: string(), isMulters: string() };
    const whole = guard(
      Album,
      { body: { album: Album, proof: file() }, response },
      async ({ body, collision, req }) => {
        const { value } = collision.effect("proof");
        return { body, proof: await textOf(value), isMulters: String(value.source === req.files[0]) };
      },
    );
    const { body } = await postTo(
      [multer().any(), whole],
      [
        ["proof", a],
        ["album.cover", b],
      ],
    );
    expect(body).toStrictEqual({ body: { album: { cover: "b.png:b" } }, proof: "a", isMulters: "true" });
  });

  test("each record of a list takes its own", async () => {
    const { body } = await post(
      [
        ["0", '{"title":"x"}'],
        ["1.cover", a],
        ["0[seal]", b],
      ],
      { body: [Album] },
    );
    expect(body.given).toStrictEqual({ body: [{ title: "x" }, { cover: "a.png:a" }], files: ["a.png"] });
  });

  test("a resource stores what set gives", async () => {
    const seen = [];
    const note = (value, { req }) => (seen.push([value, filesOf(req).files]), {});
    const store = {
      list: () => [],
      find: () => ({ cover: "old" }),
      insert: note,
      update: (_id, ...rest) => note(...rest),
      remove() {},
    };
    const app = serve(express, (made) => made.use(multer().any(), guard.resource(Album, store)));
    await multipart(app.post("/"), [
      ["cover", a],
      ["seal", b],
    ]).expect(201);
    await multipart(app.patch("/1"), [
      ["cover", c],
      ["seal", b],
    ]).expect(200);
    expect(seen).toStrictEqual([
      [{ cover: "a.png:a" }, ["a.png"]],
      [{ cover: "c.png:c" }, ["c.png"]],
    ]);
  });

  test("a file that a sanitizer replaces has passed, and one that it drops has not", async () => {
    const Resized = open("Resized", {
      cover: stored({ sanitizers: [() => new File(["small"], "small.png")] }),
      photos: collection(stored(), { sanitizers: [(photos) => photos.slice(0, 1)] }),
    });
    const { body } = await postTo(
      [multer().any(), guard(Resized), showAll],
      [
        ["cover", a],
        ["photos", b],
        ["photos", c],
      ],
    );
    expect(body.given).toStrictEqual({
      body: { cover: "small.png:small", photos: ["b.png:b"] },
      files: ["a.png", "b.png"],
    });
  });

  test("a body with no file leaves uploads alone", async () => {
    const guarded = guard(User, { unauthorized: "reject" });
    const { body } = await postTo(
      [multer().any(), guarded, showAll],
      [
        ["name", "Ada"],
        ["phone", a],
        ["other", b],
      ],
    );
    expect(body.given).toStrictEqual({ body: { name: "Ada", plan: "free" }, files: ["a.png", "b.png"] });
  });

  describe("under another storage engine", () => {
    const engine = (info) =>
      multer({
        storage: {
          _handleFile: (_req, { stream }, done) => stream.resume().on("end", () => done(null, info)),
          _removeFile() {},
        },
      }).any();
    const Linked = open("Linked", { cover: file({ maxBytes: 5, set: ({ source }) => source.path }) });

    test("set finds the file through its source, and the engine's size is checked", async () => {
      const send = (size) =>
        postTo([engine({ path: "bucket/1", size }), guard(Linked), showAll], [["cover", a]]);
      expect((await send(5)).body.given.body).toStrictEqual({ cover: "bucket/1" });
      expect(issuesOf(await send(6))).toHaveLength(1);
    });

    test.each([
      [{ path: "package.json", size: 1 }, /neither in memory nor on disk/],
      [{}, /gave no size/],
    ])("%j is a mistake of the server where bytes are read", async (info, message) => {
      const app = route(express, engine(info), guard(Album), showAll);
      await multipart(app.post("/"), [["cover", a]]).expect(500);
      expect(app.errors[0].message).toMatch(message);
    });
  });

  describe("on disk", () => {
    let folder;
    beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "uploads-"))));
    afterEach(() => rmSync(folder, { recursive: true }));

    const toDisk = () =>
      multer({
        storage: multer.diskStorage({
          destination: folder,
          filename: (_req, { originalname }, done) => done(null, originalname),
        }),
      }).any();
    const onDisk = () => expect.poll(() => readdirSync(folder).sort());

    test("what passed is read and stays, and the rest is removed", async () => {
      const entries = [
        ["cover", a],
        ["seal", b],
        ["other", a],
      ];
      const { body } = await postTo([toDisk(), guard(Album), showAll], entries);
      expect(body.given).toStrictEqual({ body: { cover: "a.png:a" }, files: ["a.png"] });
      await onDisk().toStrictEqual(["a.png"]);
    });

    test.each([
      [401, { signedIn: true }],
      [400, { query: { page: string({ required: true }) } }],
      [404, { existing: () => undefined }],
      [422, { body: { cover: file(), title: string({ required: true }) } }],
      [500, { existing: () => Promise.reject(new Error("The database is down.")) }],
    ])("a %i leaves no file", async (status, options) => {
      let request;
      const note = (req, _res, next) => ((request = req), next());
      await postTo([toDisk(), note, guard(Album, options), showAll], [["cover", a]]).expect(status);
      expect(request.files).toStrictEqual([]);
      await onDisk().toStrictEqual([]);
    });

    test("a later guard judges the uploads as they were sent", async () => {
      const guards = [guard(Album), guard(Album, { body: { other: stored() } })];
      const { body } = await postTo(
        [toDisk(), ...guards, showAll],
        [
          ["cover", a],
          ["other", b],
        ],
      );
      expect(body.given).toStrictEqual({ body: { other: "b.png:b" }, files: ["b.png"] });
      await onDisk().toStrictEqual(["b.png"]);
    });

    test("a file that passes after its client has hung up is still there", async () => {
      const existing = (req) => new Promise((resolve) => req.res.once("close", () => resolve({})).destroy());
      const handler = vi.fn();
      const server = await listen(express().patch("/", toDisk(), guard(Album, { existing }, handler)));
      const body = new FormData();
      for (const name of ["cover", "seal"]) body.append(name, new File(["x"], name, { type: "image/png" }));
      await expect(
        fetch(`http://127.0.0.1:${server.address().port}`, { method: "PATCH", body }),
      ).rejects.toThrow("fetch failed");
      await onDisk().toStrictEqual(["cover"]);
      expect(handler.mock.calls[0][0].body).toStrictEqual({ cover: "cover:x" });
      server.close();
    });
  });
});
