import { check, collection, container, dictionary, file, maxLength, string } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import {
  adminOnly,
  create,
  dotted,
  interact,
  modelOf,
  outcome,
  read,
  refused,
  taken,
  update,
} from "./helpers.js";

const png = (name = "me.png", type = "image/png", content = "abc") => new File([content], name, { type });
const NO_FILE = new File([], "", { type: "application/octet-stream" });
const named = (options) => file({ set: ({ name }) => name, ...options });

test("set gets an upload, and gives what is stored", async () => {
  const sent = png("me.png", "Image/PNG; charset=x");
  const set = vi.fn(async (upload) => Buffer.from(await upload.bytes()).toString());
  const collision = await interact(modelOf({ it: file({ set, storedAs: "key" }) }), "create").collideAsync({
    it: sent,
  });
  expect(collision.value).toEqual({ key: "abc" });
  expect({ ...set.mock.calls[0][0] }).toEqual({
    name: "me.png",
    type: "image/png",
    size: 3,
    bytes: expect.any(Function),
    source: sent,
  });
  expect(collision.effect("it").value.source).toBe(sent);
});

test.each([
  ["../../etc/passwd", "passwd"],
  ["C:\\fakepath\\me.png", "me.png"],
  ["a/..", ""],
  ["a\0.png", "a.png"],
  ["é 😀.png", "é 😀.png"],
])("the name %j becomes %j", (name, base) => {
  expect(taken(named(), png(name))).toBe(base);
});

test("a Blob without a name is a file, and so is an empty file with one", () => {
  expect(taken(file({ set: ({ size }) => size }), new Blob(["ab"]))).toBe(2);
  expect(taken(named(), png("empty.txt", "", ""))).toBe("empty.txt");
});

test.each([
  ["text", "/etc/passwd"],
  [
    "the shape of an upload",
    { name: "a", type: "image/png", size: 1, bytes: async () => new Uint8Array(), source: {} },
  ],
  ["the shape of multer's file", { originalname: "a", mimetype: "image/png", size: 1, path: "/etc/passwd" }],
  ["the shape of an empty input", { name: "", size: 0 }],
  ["a buffer", Buffer.from("a")],
  ["a list of files", [png()]],
])("%s is no file", (_name, value) => {
  expect(taken(named(), value)).toEqual(refused("type"));
});

test("a file is no text and no object", () => {
  expect(taken(string(), png())).toEqual(refused("type"));
  expect(taken(container({ name: string() }), png())).toEqual(refused("type"));
});

test("one past its size is refused before any hook runs, and is not read", () => {
  const [hook, sent] = [vi.fn(), png()];
  const reads = vi.spyOn(sent, "arrayBuffer");
  const Model = modelOf({
    it: file({ maxBytes: 2, sanitizers: [hook], validators: [check(hook)], set: hook }),
  });
  expect(create(Model, { it: sent }).issues).toEqual([
    { code: "maxBytes", path: ["it"], message: "must be at most 2 bytes in size", params: { max: 2 } },
  ]);
  expect([hook.mock.calls, reads.mock.calls]).toEqual([[], []]);
  expect(taken(named({ maxBytes: 3 }), sent)).toBe("me.png");
});

test.each([
  [["image/*"], "image/webp", true],
  [["image/*"], "image/svg+xml", false],
  [["image/*"], "IMAGE/SVG+XML; a=b", false],
  [["image/*"], "image/png,text/html", false],
  [["image/*"], "image/png;a=b,text/html", true],
  [["image/*"], "imagery/png", false],
  [["image/*"], "", false],
  [["image/*"], "image/*", false],
  [["image/*", "image/svg+xml"], "image/svg+xml", true],
  [["Application/PDF"], "application/pdf", true],
  [["text/csv"], "text/csv2", false],
])("types %j and %j: %s", (types, type, passes) => {
  expect(taken(named({ types }), png("a", type))).toEqual(passes ? "a" : refused("types"));
});

test("an empty file input is no value", () => {
  const Model = modelOf({ it: named({ required: true }), more: collection(named()) });
  expect(outcome(create(Model, { it: NO_FILE }))).toEqual(["it: required"]);
  expect(create(Model, { it: png(), more: [NO_FILE, png("b")] }).value).toEqual({
    it: "me.png",
    more: ["b"],
  });
  for (const more of [NO_FILE, [NO_FILE], "", []])
    expect(update(Model, { it: "old", more: ["old"] }, { it: NO_FILE, more }).value).toEqual({});
});

test("no one reads or queries what was stored, and a merge keeps it", () => {
  const Model = modelOf({ card: container({ scan: named(), note: string() }), scans: collection(named()) });
  const row = { card: { scan: "secret", note: "a" }, scans: ["secret"] };
  expect(read(Model, row).value).toEqual({ card: { note: "a" } });
  expect(interact(Model, "read").fields()).toEqual(["card.note"]);
  expect(update(Model, row, { card: { note: "b" }, scans: png() }).value).toEqual({
    card: { scan: "secret", note: "b" },
    scans: ["me.png"],
  });
});

test("null removes a file that is nullable, for those who may write it", () => {
  const Model = modelOf({
    a: named({ nullable: true }),
    b: named(),
    c: named({ nullable: true, ...adminOnly }),
  });
  const collision = update(
    Model,
    { a: "1", b: "2", c: "3" },
    { a: null, b: null, c: null },
    { unauthorized: "reject" },
  );
  expect(collision.changes).toEqual([{ path: ["a"], before: "1", after: null }]);
  expect(update(Model, { a: "1" }, { a: "" }).value).toEqual({});
});

test("null removes an entry, and a nullable list of files, and an empty list does not", () => {
  const Model = modelOf({ byName: dictionary(named()), all: collection(named(), { nullable: true }) });
  const row = { byName: { a: "1", b: "2" }, all: ["3"] };
  expect(update(Model, row, { byName: { a: null, b: "" }, all: null }).value).toEqual({
    byName: { b: "2" },
    all: null,
  });
  expect(update(Model, row, { byName: {}, all: [] }).value).toEqual({});
});

test("a list that is replaced does not lose its items' files in silence", () => {
  const item = container({ id: string(), caption: string(), photo: named({ nullable: true }) });
  const Model = modelOf({ plain: collection(item), keyed: collection(item, { key: "id" }) });
  const [stored, edited] = [[{ id: "a", caption: "x", photo: "old" }], [{ id: "a", caption: "y" }]];
  const row = { plain: stored, keyed: stored };
  expect(update(Model, row, read(Model, row).value).value).toEqual({});
  expect(update(Model, row, { keyed: edited }).value.keyed[0].photo).toBe("old");
  expect(outcome(update(Model, row, { plain: edited }))).toEqual(["plain.0.photo: required"]);
  expect(update(Model, row, { plain: [{ photo: png() }, { photo: null }] }).value.plain).toEqual([
    { photo: "me.png" },
    { photo: null },
  ]);
  expect(update(Model, { plain: [] }, { plain: edited }).ok).toBe(true);
});

test("nor those that lie deeper in an item, nor by an empty file input", () => {
  const media = container({ photo: named({ nullable: true }) });
  const Model = modelOf({ it: collection(container({ caption: string(), media })) });
  const tried = (more) =>
    outcome(
      update(Model, { it: [{ caption: "a", media: { photo: "old" } }] }, { it: [{ caption: "b", ...more }] }),
    );
  expect(tried({})).toEqual(["it.0.media: required"]);
  expect(tried({ media: { photo: NO_FILE } })).toEqual(["it.0.media.photo: required"]);
  expect(tried({ media: { photo: null } })).toEqual({ it: [{ caption: "b", media: { photo: null } }] });
});

test("null removes a container of nothing but files", () => {
  const Model = modelOf({ it: container({ photo: named() }, { nullable: true }) });
  expect(update(Model, { it: { photo: "old" } }, { it: null }).value).toEqual({ it: null });
});

test("extend replaces its types", () => {
  const Model = modelOf({ it: named({ types: ["image/*"] }) }).extend({
    blueprints: { it: file({ types: ["image/jpeg"] }) },
  });
  expect(outcome(create(Model, { it: png() }))).toEqual(["it: types"]);
});

test("with no set it is transient, and so is a list or a dictionary of such files", () => {
  const Model = modelOf({
    one: file(),
    many: collection(file(), { validators: [maxLength(2)] }),
    byName: dictionary(file()),
    inside: container({ scan: file(), note: string() }),
    counted: collection(file(), { set: (uploads) => uploads.map(({ size }) => size) }),
  });
  const sent = {
    one: png(),
    many: [png(), png()],
    byName: { a: png() },
    inside: { scan: png(), note: "a" },
    counted: [png()],
  };
  const collision = create(Model, sent);
  expect(collision.value).toEqual({ inside: { note: "a" }, counted: [3] });
  expect(collision.effect("many.1").value.source).toBe(sent.many[1]);
  expect(outcome(create(Model, { many: [png(), png(), png()] }))).toEqual(["many: maxLength"]);
});

test("set runs for no closed file, and for no record with an issue", () => {
  const set = vi.fn();
  const Model = modelOf({
    open: file({ set }),
    closed: file({ set, ...adminOnly }),
    title: string({ required: true }),
  });
  expect(dotted(create(Model, { closed: png(), title: "a" }).stripped)).toEqual(["closed"]);
  expect(outcome(create(Model, { open: png() }))).toEqual(["title: required"]);
  expect(set).not.toHaveBeenCalled();
});

test("a draft sends on the Blob itself, also past a structure's sanitizer", () => {
  const Model = modelOf({ a: named(), b: container({ scan: file() }, { sanitizers: [(value) => value] }) });
  const sent = { a: png(), b: { scan: png() } };
  const { value } = create(Model, sent, { draft: true });
  expect(value.a).toBe(sent.a);
  expect(value.b.scan).toBe(sent.b.scan);
});

describe("mistakes", () => {
  test.each([
    [{ maxBytes: 0 }, "maxBytes is not valid"],
    [{ maxBytes: "1mb" }, "maxBytes is not valid"],
    [{ types: [] }, "types is not valid"],
    [{ types: [".png"] }, "types is not valid"],
    [{ types: "image/*" }, "types is not valid"],
    [{ storedAs: "key" }, "with no set nothing is stored"],
    [{ get: String }, "get has no effect on a file"],
    [{ default: () => "a" }, "default has no effect on a file"],
    [{ validators: [maxLength(1)] }, "does not suit this file"],
  ])("%j", (options, message) => {
    expect(() => modelOf({ it: file(options) })).toThrow(message);
  });
});
