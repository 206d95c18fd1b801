import { makeExecutableSchema } from "@graphql-tools/schema";
import {
  allow,
  check,
  collection,
  container,
  date,
  dictionary,
  json,
  minLength,
  model,
  poly,
  string,
  url,
} from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";
import { URLResolver } from "graphql-scalars";
import { describe, expect, test, vi } from "vitest";
import { actors, ask, codesIn, mistakesOf } from "./support.js";

const adminsOnly = { policies: [allow("*", "read"), allow("admin")] };
const pay = () =>
  poly("kind", {
    credit_card: container({ n: string({ validators: [minLength(2)] }), fee: string(adminsOnly) }),
    bank: container({ iban: string() }),
    cash: container({ note: string() }),
  });
const Item = model({
  name: "Item",
  roles: ["admin"],
  policies: [allow("authenticated")],
  blueprints: {
    name: string({ storedAs: "title", validators: [minLength(2)] }),
    owner: string({ fixed: ({ actor }) => actor.id }),
    plan: string({ ...adminsOnly, aliases: ["tier"] }),
    since: date(adminsOnly),
    site: string({ validators: [url()] }),
    sites: collection(string()),
    address: container({ city: string(), zone: string(adminsOnly) }, { storedAs: "addr" }),
    vault: container({ code: string() }, adminsOnly),
    rows: collection(container({ text: string(), rank: string(adminsOnly) })),
    pay: pay(),
    pays: collection(pay()),
    byLanguage: dictionary(pay()),
    extra: json(),
  },
});
const ONE_OF = `
  input Card { n: String, fee: String = "0" } input Bank { iban: String }
  input Pay @oneOf { creditCard: Card, bank: Bank, cash: Boolean }
  input Languages { en: Pay }`;

/** A mutation `go`, whose resolver notes what it is given. */
function setUp(typeDefs, args, options, { model: Model = Item, strict, ...settings } = {}) {
  const guard = graphqlGuard({ actor: (context) => context.actor, ...settings });
  const resolver = vi.fn(() => true);
  const plain = makeExecutableSchema({
    typeDefs: `scalar URL scalar JSON ${typeDefs} type Query { a: ID } type Mutation { go(${args}): Boolean }`,
    resolvers: {
      URL: URLResolver,
      Mutation: { go: guard(Model, { scope: "create", ...options }, resolver) },
    },
  });
  const schema = guard.schema(plain, { types: {}, strict: strict ?? true });
  /** The resolver's arguments, or else each issue's code and path. */
  async function send(given, actor = actors.ada, variables = "", variableValues) {
    resolver.mockClear();
    const result = await ask(schema, `mutation ${variables} { go${given && `(${given})`} }`, actor, {
      variableValues,
    });
    expect(resolver).toHaveBeenCalledTimes(result.errors ? 0 : 1);
    return (
      result.errors?.[0].extensions.issues.map(({ code, path }) => `${code} ${path.join(".")}`) ??
      resolver.mock.calls[0][1]
    );
  }
  return { send, resolver, schema };
}

describe("a list of inputs", () => {
  const list = (options, settings) =>
    setUp("input In { name: String, plan: String }", "input: [In]", options, settings);

  test("is collided item by item, and the resolver gets each collision", async () => {
    const { send, resolver } = list();
    expect(await send(`input: [{ name: "ab", plan: "pro" }, {}]`)).toEqual({
      input: [{ title: "ab", owner: "ada" }, { owner: "ada" }],
    });
    expect(resolver.mock.calls[0][4].collision.map(({ stripped }) => stripped)).toEqual([[["plan"]], []]);
  });

  test("is all or nothing, and each issue has the index of its item", async () => {
    expect(
      await list({}, { unauthorized: "reject" }).send(
        `input: [{ name: "ab" }, { name: "a" }, null, { plan: "pro" }]`,
      ),
    ).toEqual(["minLength 1.name", "type 2", "forbidden 3.plan"]);
  });

  test.each(["", "input: null", "input: []"])(
    "may be empty, but only for one who may create: %s",
    async (given) => {
      expect(await list().send(given)).toEqual({ input: [] });
      expect(await list().send(given, null)).toEqual(["forbidden "]);
    },
  );

  test("waits for async hooks", async () => {
    const validators = [check(async (name) => name !== "taken", "is taken")];
    const Slow = model({
      name: "Slow",
      policies: [allow("*")],
      blueprints: { name: string({ validators }), plan: string() },
    });
    const { send } = list({}, { model: Slow });
    expect(await send(`input: [{ name: "a" }, { name: "taken" }]`)).toEqual(["check 1.name"]);
    expect(await send(`input: { name: "a" }`)).toEqual({ input: [{ name: "a" }] });
  });

  test("leaves no rejection unheard where one item's hook rejects and another's throws", async () => {
    const failing = (name) => (name === "later" ? Promise.reject(new Error(name)) : JSON.parse(name));
    const blueprints = { name: string({ validators: [check(failing, "fails")] }), plan: string() };
    const { schema } = list({}, { model: model({ name: "Failing", policies: [allow("*")], blueprints }) });
    const { errors } = await ask(schema, `mutation { go(input: [{ name: "later" }, { name: "now" }]) }`);
    expect(errors).toHaveLength(1);
  });

  test("keeps to the limits", async () => {
    const three = `input: [{ name: "a" }, { name: "b" }, { name: "c" }]`;
    expect(await list({}, { limits: { items: 2 } }).send(three)).toEqual(["limit "]);
    expect(await list({}, { limits: { issues: 2 } }).send(three)).toHaveLength(2);
  });

  test("is no patch, and a JSON scalar that holds one is no list of inputs", async () => {
    expect(() => list({ scope: "update", existing: () => ({}) })).toThrow("an update takes one patch");
    expect(await setUp("", "input: JSON").send("input: [{}]")).toEqual(["type "]);
  });
});

describe("a dotted name in pass", () => {
  const IN = `input Address { city: String, hint: String } input Meta { trace: String }
    input In { id: ID, name: String, owner: String, address: Address, meta: Meta }`;
  const pass = ["input.id", "input.owner", "input.address.hint", "input.meta.trace"];
  const sent = `{ id: "7", name: "ab", owner: "ben", address: { city: "Lyon", hint: "h" }, meta: { trace: "t" } }`;
  const value = {
    id: "7",
    title: "ab",
    owner: "ada",
    addr: { city: "Lyon", hint: "h" },
    meta: { trace: "t" },
  };

  test('reaches the resolver, also under "reject", and never stands in for a fixed field', async () => {
    const reject = { unauthorized: "reject" };
    expect(await setUp(IN, "input: In", { pass }, reject).send(`input: ${sent}`)).toEqual({ input: value });
    expect(await setUp(IN, "input: [In]", { pass }, reject).send(`input: [${sent}, {}]`)).toEqual({
      input: [value, { owner: "ada" }],
    });
  });

  test("works with arg: false", async () => {
    const { send } = setUp(IN, "address: Address", { arg: false, pass: "address.hint" });
    expect(await send(`address: { city: "Lyon", hint: "h" }`)).toEqual({ owner: "ada", addr: value.addr });
  });

  test("never makes a part of a container that would overwrite the stored one", async () => {
    const existing = () => ({ addr: { city: "Lyon", zone: "z", hint: "old" } });
    const { send, resolver } = setUp(IN, "input: In", { scope: "update", existing, pass });
    expect(await send(`input: { address: { hint: "h" } }`)).toEqual({ input: {} });
    expect(resolver.mock.calls[0][4].sent.input.address.hint).toBe("h");
    expect(await send(`input: { address: { city: "Oslo", hint: "h" } }`)).toEqual({
      input: { addr: { city: "Oslo", zone: "z", hint: "h" } },
    });
  });

  test("keeps a part of a filter from the check", async () => {
    const options = { scope: "read", filter: "where", pass: "where.near" };
    const { send } = setUp(
      "input Where { name: String, near: String, secret: String }",
      "where: Where",
      options,
    );
    expect(await send(`where: { name: "a", near: "b" }`)).toEqual({ where: { name: "a", near: "b" } });
    expect(await send(`where: { near: "b", secret: "c" }`)).toEqual(["forbidden where.secret"]);
  });

  test.each([
    ["input.nmae", 'Use "input.name"'],
    ["input.name.first", 'names an argument "input.name.first"'],
    ["input.rows.text", "leads into a list"],
    ["input.pay.bank.iban", "or a @oneOf"],
  ])("is refused at start-up where it cannot work: %s", (name, message) => {
    const typeDefs = `${ONE_OF} input Row { text: String } input In { name: String, rows: [Row], pay: Pay }`;
    expect(mistakesOf(() => setUp(typeDefs, "input: In", { pass: name }))).toEqual([
      expect.stringContaining(message),
    ]);
  });
});

describe("a @oneOf input", () => {
  const typeDefs = `${ONE_OF} input In { pay: Pay, pays: [Pay!], byLanguage: Languages }`;

  test("fills a poly, in a list and a dictionary too", async () => {
    const { send } = setUp(typeDefs, "input: In", {}, { unauthorized: "reject" });
    const given = `pay: { creditCard: { n: "42" } }, pays: [{ bank: { iban: "x" } }, { cash: true }], byLanguage: { en: { bank: {} } }`;
    expect((await send(`input: { ${given} }`)).input).toEqual({
      owner: "ada",
      pay: { kind: "credit_card", n: "42" },
      pays: [{ kind: "bank", iban: "x" }, { kind: "cash" }],
      byLanguage: { en: { kind: "bank" } },
    });
  });

  test("patches the stored variant, or replaces it, from a variable too", async () => {
    const existing = () => ({ pay: { kind: "credit_card", n: "11", fee: "9" } });
    const { send } = setUp(ONE_OF, "pay: Pay", { scope: "update", arg: false, existing });
    const update = (value) => send("pay: $pay", actors.ada, "($pay: Pay)", { pay: value });
    expect(await update({ creditCard: { n: "42" } })).toEqual({
      pay: { kind: "credit_card", n: "42", fee: "9" },
    });
    expect(await update({ bank: { iban: "x" } })).toEqual({ pay: { kind: "bank", iban: "x" } });
    expect(await update({ creditCard: { n: "4" } })).toEqual(["minLength pay.n"]);
    expect(await update({ cash: false })).toEqual(["type pay"]);
  });

  test("refuses a choice that is no variant, and never drops it", async () => {
    vi.spyOn(console, "warn").mockImplementationOnce(() => {});
    const options = { scope: "update", arg: false, existing: () => ({ pay: { kind: "cash" } }) };
    const { send } = setUp(
      "input Bank { iban: String } input Pay @oneOf { bank: Bank, coin: Bank }",
      "pay: Pay",
      options,
      { strict: false },
    );
    expect(await send("pay: { coin: {} }")).toEqual(["choice pay.kind"]);
  });
});

describe('under "reject", a closed field that holds its SDL default', () => {
  const typeDefs = `
    input Address { city: String, zone: String = "a" } input Vault { code: String } input Row { text: String, rank: String = "1" }
    input In { plan: String = "free", tier: String = "t", since: JSON = { at: [1] }, address: Address, vault: Vault = { code: "0" }, rows: [Row] }`;
  const reject = { unauthorized: "reject" };

  test("is stripped, at any depth, from literals and variables, on create and update", async () => {
    const input = { address: { city: "Lyon" }, rows: [{ text: "a" }] };
    const value = { addr: input.address, rows: input.rows };
    const created = setUp(typeDefs, "input: In", {}, reject);
    expect(await created.send(`input: { address: { city: "Lyon" }, rows: [{ text: "a" }] }`)).toEqual({
      input: { ...value, owner: "ada" },
    });
    expect(await created.send("input: $in", actors.ada, "($in: In)", { in: input })).toEqual({
      input: { ...value, owner: "ada" },
    });
    const updated = setUp(
      typeDefs,
      "input: In",
      { scope: "update", existing: () => ({ plan: "pro" }) },
      reject,
    );
    expect(await updated.send(`input: { address: { city: "Lyon" } }`)).toEqual({
      input: { addr: input.address },
    });
  });

  test("is stripped from the arguments, and kept for one who may write it", async () => {
    const { send } = setUp("", `plan: String = "free"`, { arg: false }, reject);
    expect(await send("")).toEqual({ owner: "ada" });
    expect(await send("", actors.admin)).toEqual({ owner: "grace", plan: "free" });
  });

  test("is stripped from the default of the argument itself, which may be a list", async () => {
    const given = `{ name: "ab", plan: "pro" }`;
    const sendTo = (argument) =>
      setUp("input In { name: String, plan: String }", argument, {}, reject).send("");
    const value = { title: "ab", owner: "ada" };
    expect(await sendTo(`input: In = ${given}`)).toEqual({ input: value });
    expect(await sendTo(`input: [In] = [${given}]`)).toEqual({ input: [value] });
  });

  test("is refused once it holds anything else", async () => {
    const given = `input: { plan: "pro", address: { zone: "b" }, vault: { code: "1" }, rows: [{}, { rank: "2" }] }`;
    expect((await setUp(typeDefs, "input: In", {}, reject).send(given)).toSorted()).toEqual([
      "forbidden address.zone",
      "forbidden plan",
      "forbidden rows.1.rank",
      "forbidden vault",
    ]);
  });
});

test("a scalar that gives an object fills a string, a list and a json", async () => {
  const { send } = setUp(
    "input Extra { at: URL } input In { site: URL, sites: [URL], extra: Extra }",
    "input: In",
  );
  const SITE = "https://a.example/x";
  expect(
    (await send(`input: { site: "${SITE}", sites: ["${SITE}"], extra: { at: "${SITE}" } }`)).input,
  ).toEqual({
    owner: "ada",
    site: SITE,
    sites: [SITE],
    extra: { at: SITE },
  });
});

test("null in place of an object of passed values is no attempt to write", async () => {
  const { send } = setUp(
    "input Meta { trace: ID } input In { meta: Meta }",
    "input: In",
    { pass: "input.meta.trace" },
    { unauthorized: "reject" },
  );
  expect(await send("input: { meta: null }")).toEqual({ input: { owner: "ada" } });
});

test("an input field that is computed is a gap", () => {
  const Sum = model({
    name: "Sum",
    policies: [allow("*")],
    blueprints: { total: string({ compute: () => "0" }) },
  });
  expect(mistakesOf(() => setUp("input In { total: String }", "input: In", {}, { model: Sum }))).toEqual([
    expect.stringContaining('"input.total" is computed'),
  ]);
});

describe("an input field with no blueprint", () => {
  const droppedBy = (...given) =>
    mistakesOf(() => setUp(...given)).map((line) => /its input "(.*?)"/.exec(line)[1]);

  test("is found at any depth", () => {
    const typeDefs = `
      input Address { city: String, floor: Int } input Row { text: String, tag: ID, rows: [Row] } input Any { a: ID }
      input Card { n: String, cvc: String } input Pay @oneOf { creditCard: Card, coin: Card }
      input Flat { kind: String, n: String, iban: String, pin: ID }
      input In { nick: String, tier: String, address: Address, rows: [Row], extra: Any, pay: Pay, pays: [Flat] }`;
    expect(droppedBy(typeDefs, "input: [In]")).toEqual(
      ["nick", "address.floor", "rows.tag", "rows.rows", "pay.creditCard.cvc", "pay.coin", "pays.pin"].map(
        (name) => `input.${name}`,
      ),
    );
  });

  test("is found among the arguments, and beside one that is passed", () => {
    const options = { arg: false, pass: ["id", "meta.a"] };
    expect(
      droppedBy("input Meta { a: ID, b: ID }", "id: ID, name: String, nick: String, meta: Meta", options),
    ).toEqual(["nick", "meta.b"]);
  });

  test("is a warning without strict, and the schema works as before", async () => {
    const warn = vi
      .spyOn(console, "warn")
      .mockImplementation(() => {})
      .mockClear();
    const { send } = setUp("input In { nick: String }", "input: In", {}, { strict: false });
    expect(await send(`input: { nick: "a" }`)).toEqual({ input: { owner: "ada" } });
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining('Mutation.go: its input "input.nick" has no blueprint')],
    ]);
  });

  test("is a warning at the first call of a wrapper that stands alone", () => {
    const warn = vi
      .spyOn(console, "warn")
      .mockImplementation(() => {})
      .mockClear();
    const go = graphqlGuard({ actor: () => actors.ada })(Item, { scope: "create" }, () => true);
    const typeDefs = "input In { nick: ID } type Query { go(input: In): Boolean }";
    const schema = makeExecutableSchema({ typeDefs, resolvers: { Query: { go } } });
    expect(codesIn(ask(schema, "{ go again: go }"))).toEqual([]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('"input.nick" has no blueprint')]]);
  });
});
