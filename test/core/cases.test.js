// Faults that are known from other libraries. Each is tried in every place where a field can be.
import {
  allow,
  check,
  collection,
  container,
  deny,
  dictionary,
  escapeHtml,
  boolean,
  json,
  keepLast,
  mask,
  minLength,
  normalizeEmail,
  number,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import {
  adminOnly,
  as,
  dotted,
  frozen,
  interact,
  modelOf,
  outcome,
  problems,
  stranger,
  writeOnly,
} from "./helpers.js";

const same = (value) => value;
const slow = { validators: [check(async () => true)], get: async (value) => value };
const id = string();

// prettier-ignore
const PLACES = [
  { place: "at the top", at: "", shape: same, wrap: same },
  { place: "in a container", at: "box.", shape: (fields) => ({ box: container(fields) }), wrap: (box) => ({ box }) },
  { place: "behind async hooks", at: "box.", shape: (fields) => ({ box: container(fields, slow) }), wrap: (box) => ({ box }) },
  { place: "in a list", at: "list.0.", shape: (fields) => ({ list: collection(container({ id, ...fields }), { key: "id" }) }),
    wrap: (item) => ({ list: [{ id: "1", ...item }] }) },
  { place: "in a dictionary", at: "named.en.", shape: (fields) => ({ named: dictionary(container(fields)) }), wrap: (en) => ({ named: { en } }) },
  { place: "in a poly", at: "pay.", shape: (fields) => ({ pay: poly("kind", { one: container(fields) }) }),
    wrap: (part) => ({ pay: { kind: "one", ...part } }) },
];

describe.each(PLACES)("$place", ({ at, shape, wrap }) => {
  const relations = { owner: ownedBy("ownerId") };
  const start = (fields, scope, options) =>
    interact(modelOf(shape({ title: string(), ...fields }), { relations }), scope, options);
  const collide = (scope) => (fields, data, options) =>
    start(fields, scope, options).collideAsync(frozen(wrap(data)));
  const [read, create] = [collide("read"), collide("create")];
  const update = (fields, stored, patch, options) =>
    collide("update")(fields, patch, { existing: frozen(wrap(stored)), ...options });

  test("a hidden field cannot be filtered on, and is not offered for search", () => {
    const reading = start({ password: string(writeOnly), email: string(adminOnly) }, "read");
    for (const name of ["password", "email"]) {
      expect(reading.canQuery(at + name)).toBe(false);
      expect(reading.queryable().join()).not.toContain(name);
    }
  });

  test("an embedded record obeys its own model, and never passes where an id was declared", async () => {
    const owner = { name: "Ada", password: "hash" };
    const User = modelOf({ name: string(), password: string(writeOnly) });
    expect(outcome(await read({ owner: ref(User), total: number() }, { owner, total: 1 }))).toStrictEqual(
      wrap({ owner: { name: "Ada" }, total: 1 }),
    );
    expect(problems(await read({ owner: string() }, { owner }))).toEqual([`${at}owner: type`]);
  });

  test("a required number that is left blank is missing, not 0", async () => {
    const fields = { qty: number({ required: true }) };
    expect(problems(await create(fields, { qty: "" }))).toEqual([`${at}qty: required`]);
    expect(problems(await update(fields, { qty: 1 }, { qty: "" }))).toEqual([`${at}qty: required`]);
  });

  test("an unticked box with a hidden twin beats a default of true", async () => {
    const fields = { news: boolean({ default: true }) };
    expect(outcome(await create(fields, { news: "0" }))).toStrictEqual(wrap({ news: false }));
    expect(outcome(await create(fields, { news: ["0", "1"] }))).toStrictEqual(wrap({ news: true }));
  });

  test("a field for those who are signed in is stripped from a stranger's input", async () => {
    const collision = await create(
      { sku: string({ policies: [allow("authenticated")] }) },
      { title: "x", sku: "1" },
      stranger,
    );
    expect(collision.value).toStrictEqual(wrap({ title: "x" }));
  });

  test("__proto__ is dropped", async () => {
    const bad = '"__proto__":{"staff":true}';
    const sent = JSON.parse(`{${bad},"free":{${bad}},"open":{${bad},"a":1}}`);
    const fields = { free: json(), open: dictionary(json()) };
    for (const collision of [await create(fields, sent), await update(fields, { open: {} }, sent)]) {
      expect(collision.value).toStrictEqual(wrap({ free: {}, open: { a: 1 } }));
    }
  });

  test("a missing id never matches", async () => {
    const collision = await read(
      { own: string({ policies: [allow("owner")] }) },
      { own: "x" },
      { actor: {} },
    );
    expect(collision.value).toStrictEqual(wrap({}));
  });

  test("ownership is judged on the stored record, so an edit cannot take it", async () => {
    const Model = modelOf(
      { ownerId: string(), ...shape({ title: string() }) },
      { relations, policies: [allow("*", "read"), allow("owner")] },
    );
    const updating = interact(Model, "update", { existing: { ownerId: "u2", ...wrap({}) } });
    expect(problems(await updating.collideAsync({ ownerId: "u1", ...wrap({ title: "x" }) }))).toEqual([
      ": forbidden",
    ]);
  });

  test("a field that is discarded is named", async () => {
    const attempt = (options) => update({ price: number(adminOnly) }, {}, { title: "a", price: 1 }, options);
    expect(dotted((await attempt()).stripped)).toEqual([`${at}price`]);
    expect(problems(await attempt({ unauthorized: "reject" }))).toEqual([`${at}price: forbidden`]);
  });

  test("a patch gains no default", async () => {
    const fields = { status: string({ default: "draft" }) };
    const { value } = await update(fields, { status: "live" }, { title: "x" });
    expect({ ...wrap({ status: "live" }), ...value }).toStrictEqual(wrap({ status: "live", title: "x" }));
  });

  test("an echoed mask is never stored", async () => {
    const fields = { token: string({ policies: [allow("*", "write"), mask("*", keepLast(2))] }) };
    const { value } = await update(fields, { token: "abcdyz" }, { title: "x", token: "••••yz" });
    expect({ ...wrap({ token: "abcdyz" }), ...value }).toStrictEqual(wrap({ token: "abcdyz", title: "x" }));
  });

  test("an address keeps its dots, and a password all its characters", async () => {
    const sent = { email: "demo.box@gmail.com", password: "<Tq7 example " };
    const collision = await create(
      { email: string({ sanitizers: [normalizeEmail()] }), password: string() },
      sent,
    );
    expect(collision.value).toStrictEqual(wrap(sent));
  });

  test("an issue gives the path and the rule, never the value", async () => {
    const collision = await create({ secret: string({ validators: [minLength(8)] }) }, { secret: "tiny" });
    expect(problems(collision)).toEqual([`${at}secret: minLength`]);
    expect(JSON.stringify(collision)).not.toContain("tiny");
  });

  test("an empty list of policies grants nothing, and every answer agrees", async () => {
    const reading = start({ notes: string({ policies: [] }) }, "read", as("admin"));
    expect([reading.can(`${at}title`), reading.can(`${at}notes`)]).toEqual([true, false]);
    expect(reading.fields().join()).not.toContain("notes");
    expect((await reading.collideAsync(wrap({ notes: "n" }))).value).toStrictEqual(wrap({}));
  });

  test("a valid last field does not make up for an invalid first one", async () => {
    expect(problems(await create({ first: number(), last: number() }, { first: "x", last: 1 }))).toEqual([
      `${at}first: type`,
    ]);
  });

  test("a guest who is neither denied nor allowed is kept out", async () => {
    const collision = await read({ it: string({ policies: [deny("intern"), allow("admin")] }) }, { it: "x" });
    expect(collision.value).toStrictEqual(wrap({}));
  });

  test("12abc, an object for a boolean and null for a string are each a type issue", async () => {
    const fields = { n: number(), flag: boolean(), text: string() };
    const sent = { n: "12abc", flag: {}, text: null };
    const expected = Object.keys(sent).map((name) => `${at}${name}: type`);
    expect(problems(await create(fields, sent))).toEqual(expected);
    expect(problems(await update(fields, { n: 1, flag: true, text: "a" }, sent))).toEqual(expected);
  });

  test("plain rows and instances give the same result", async () => {
    class User {
      name = "Ada";
      password = "hash";
    }
    const fields = { user: container({ name: string(), password: string(writeOnly) }) };
    for (const user of [new User(), { name: "Ada", password: "hash" }]) {
      expect((await read(fields, { user })).value).toStrictEqual(wrap({ user: { name: "Ada" } }));
    }
  });

  test("text that is edited and saved again is escaped once", async () => {
    const fields = { text: string({ sanitizers: [escapeHtml()] }) };
    const collision = await update(fields, { text: "Tom &amp; Jerry" }, { text: "Tom &amp; Jerry & Co" });
    expect(collision.value).toStrictEqual(wrap({ text: "Tom &amp; Jerry &amp; Co" }));
  });
});
