import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { allow, collection, container, dictionary, file, model, string } from "fieldgate";
import { toTypeDefs } from "fieldgate/graphql";
import { createYoga } from "graphql-yoga";
import { afterAll, describe, expect, test } from "vitest";
import { fieldsIn, issuesIn, mistakesOf, servedThing } from "./support.js";

const textOf = async (upload) => new TextDecoder().decode(await upload.bytes());
const set = async (upload) => `${upload.name} ${upload.type} ${upload.size} ${await textOf(upload)}`;
const Thing = model({
  name: "Thing",
  roles: ["admin"],
  policies: [allow("*")],
  blueprints: {
    title: string(),
    photo: file({ maxBytes: 5, types: ["image/*"], nullable: true, set }),
    pages: collection(container({ scan: file({ set }) })),
    byName: dictionary(file({ set })),
    extras: collection(file()),
    seal: file({ set, policies: [allow("admin")] }),
  },
});
const { schema, run, calls } = servedThing(Thing);
const CREATE = "mutation ($input: CreateThingInput!) { create(input: $input) { title } }";
const UPDATE = "mutation ($input: UpdateThingInput!) { update(input: $input) { title } }";

test("a file is an Upload in inputs, and is in no output", () => {
  const typeDefs = toTypeDefs({ Thing });
  expect(fieldsIn(typeDefs, "Thing")).toBe("title: String");
  expect(fieldsIn(typeDefs, "CreateThingInput")).toBe(
    "title: String, photo: Upload, pages: [CreateThingPagesInput!], byName: JSON, extras: [Upload!], seal: Upload",
  );
});

test("a type that shows a file, and an input that cannot carry one, are gaps", () => {
  const typeDefs = "type Thing { photo: String, extras: [String] } input CreateThingInput { photo: String }";
  expect(
    mistakesOf(() => servedThing(Thing, { typeDefs }))
      .map((line) => line.split(",")[0])
      .sort(),
  ).toEqual([
    'Mutation.create: its input "input.photo" is a file in Thing',
    'Mutation.createMany: its input "input.photo" is a file in Thing',
    "Thing.extras: its blueprint is a file",
    "Thing.photo: its blueprint is a file",
  ]);
});

test("nothing that JSON or a literal can hold is a file", async () => {
  const shape = {
    name: "a.png",
    filename: "a.png",
    type: "image/png",
    mimetype: "image/png",
    size: 1,
    arrayBuffer: {},
    createReadStream: {},
    promise: {},
  };
  for (const photo of [shape, "/etc/hostname", [shape]])
    expect(issuesIn(await run(CREATE, null, null, { input: { photo } }))).toEqual(["photo: type"]);
  expect(
    issuesIn(
      await run(`mutation { create(input: { photo: { name: "a", type: "image/png", size: 1 } }) { title } }`),
    ),
  ).toEqual(["photo: type"]);
});

describe("GraphQL Yoga's multipart requests", async () => {
  const server = createServer(createYoga({ schema, logging: false })).listen(0, "127.0.0.1");
  await once(server, "listening");
  afterAll(() => server.close().closeAllConnections());
  const png = (text, name = "a.png") => new File([text], name, { type: "image/png" });

  /** `parts` are by their path in the input. */
  async function post(input, parts, query = CREATE) {
    const body = new FormData();
    body.set("operations", JSON.stringify({ query, variables: { input } }));
    body.set(
      "map",
      JSON.stringify(
        Object.fromEntries(Object.keys(parts).map((path, index) => [index, [`variables.input.${path}`]])),
      ),
    );
    Object.values(parts).forEach((part, index) => body.set(String(index), part));
    calls.length = 0;
    return (
      await fetch(`http://127.0.0.1:${server.address().port}/graphql`, { method: "POST", body })
    ).json();
  }

  test("bring files to any depth, and a closed one is stripped", async () => {
    const parts = { photo: png("abc"), "pages.0.scan": png("de"), "byName.x": png("f"), seal: png("g") };
    expect(await post({ title: "Hi", pages: [{}], byName: {} }, parts)).toEqual({
      data: { create: { title: "Hi" } },
    });
    expect(calls[0].input).toEqual({
      title: "Hi",
      photo: "a.png image/png 3 abc",
      pages: [{ scan: "a.png image/png 2 de" }],
      byName: { x: "a.png image/png 1 f" },
    });
  });

  test("bring a file with no set to the effects alone", async () => {
    await post({ extras: [null, null] }, { "extras.0": png("a"), "extras.1": png("b") });
    expect(calls[0].input).toEqual({});
    expect(await Promise.all(calls[0].collision.effect("extras").value.map(textOf))).toEqual(["a", "b"]);
  });

  test("are held to maxBytes and types", async () => {
    expect(issuesIn(await post({}, { photo: png("abcdef") }))).toEqual(["photo: maxBytes"]);
    expect(issuesIn(await post({}, { photo: new File(["a"], "a.html", { type: "text/html" }) }))).toEqual([
      "photo: types",
    ]);
  });

  test("cannot swap the content of a file that was judged", async () => {
    const { data } = await post({}, { photo: png("a"), "photo._buffer": "100" });
    expect(data).toEqual({ create: null });
    expect(calls).toEqual([]);
  });
});

test("an empty file input is no change, and null removes what is stored", async () => {
  const { File: OwnFile } = createYoga({ schema }).fetchAPI;
  const inputFor = async (photo) =>
    (await run(UPDATE, null, { photo: "old" }, { input: { photo } })).errors ?? calls.at(-1).input;
  expect(await inputFor(new OwnFile([], ""))).toEqual({});
  expect(await inputFor(null)).toEqual({ photo: null });
  expect(await inputFor(new File(["a"], "b.png", { type: "image/png" }))).toEqual({
    photo: "b.png image/png 1 a",
  });
});

describe("a promise of a stream, as graphql-upload gives", () => {
  const promised = (...chunks) =>
    Promise.resolve({
      filename: "dir/a.png",
      mimetype: "image/png",
      createReadStream: () => Readable.from(chunks.map((chunk) => Buffer.from(chunk))),
    });
  const create = (input) => run(CREATE, null, null, { input });

  test("is waited for, with or without the resolver of its scalar", async () => {
    await create({ photo: promised("ab", "c"), pages: [{ scan: { promise: promised("d") } }] });
    expect(calls.at(-1).input).toEqual({
      photo: "a.png image/png 3 abc",
      pages: [{ scan: "a.png image/png 1 d" }],
    });
  });

  test("is measured for maxBytes", async () => {
    expect(issuesIn(await create({ photo: promised("abc", "def") }))).toEqual(["photo: maxBytes"]);
  });

  test("fails the field if it is rejected, and is no file if it gives something else", async () => {
    const { errors } = await create({ photo: Promise.reject(new Error("File missing in the request.")) });
    expect(errors[0].message).toBe("File missing in the request.");
    expect(issuesIn(await create({ photo: Promise.resolve({ filename: "a" }) }))).toEqual(["photo: type"]);
  });
});
