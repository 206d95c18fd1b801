import fc from "fast-check";
import * as fieldgate from "fieldgate";
import { explain, toJsonSchema } from "fieldgate/inspect";
import { describe, expect, test } from "vitest";
import { BOTH_SORTS, buildModel, scenarios } from "../support/random-models.js";
import { fieldsOf, inEveryRelation, makeAjv, userWith } from "./support.js";

const f = { ...fieldgate };
const { allow, choice, collection, container, dictionary, mask, model, number, poly, ref, string } = f;

const admin = { id: "a", roles: ["admin"] };
const ajv = makeAjv();

/** The schema, which Ajv must accept in strict mode. */
function schemaOf(Model, scope, actor = admin, options = {}) {
  const schema = toJsonSchema(Model.interact({ actor, scope, ...options }));
  ajv.compile(schema);
  return schema;
}
const fieldSchema = (x, ...terms) => schemaOf(userWith({ x }), ...terms).properties.x;
const fits = (schema, value) => ajv.validate(schema, JSON.parse(JSON.stringify(value)));

describe("toJsonSchema", () => {
  test("describes a read: closed fields are absent, and one that depends on a relation is optional", () => {
    expect(
      schemaOf(userWith({ secret: string({ policies: [allow("admin")] }) }), "read", { id: "u1" }),
    ).toStrictEqual({
      $schema: "https://json-schema.org/draft/2020-12/schema",
      title: "User",
      type: "object",
      properties: {
        id: { type: "string" },
        name: { type: "string", minLength: 2 },
        email: { type: "string", format: "email" },
        phone: { type: "string" },
      },
      required: ["name"],
      additionalProperties: false,
    });
  });

  test("a stranger owns nothing, and is not told of the fields that are for owners", () => {
    expect(Object.keys(schemaOf(userWith(), "read", null).properties)).toStrictEqual(["id", "name"]);
    expect(schemaOf(userWith(), "update", null).not).toStrictEqual({});
  });

  test("describes a create: what may be sent, under field names, with plain defaults", () => {
    const { properties, required, additionalProperties } = schemaOf(
      userWith({
        plan: choice(["free", "pro"], { required: true, default: "free", storedAs: "tier" }),
        since: f.date({ default: "2030-01-02" }),
        token: string({ default: () => "secret" }),
        level: number({ required: true, policies: [allow("admin")] }),
        owner: string({ fixed: () => "x" }),
        slug: string({ compute: () => "x" }),
        boss: ref(userWith()),
      }),
      "create",
      null,
    );
    expect(Object.keys(properties)).toStrictEqual(["name", "email", "phone", "plan", "since", "token"]);
    expect([properties.plan.default, properties.since.default, properties.token]).toStrictEqual([
      "free",
      "2030-01-02T00:00:00.000Z",
      { type: "string" },
    ]);
    expect([required, additionalProperties]).toStrictEqual([["name", "email"], undefined]);
  });

  test("refuses other keys only where the interaction rejects them", () => {
    expect(schemaOf(userWith(), "create", null, { unauthorized: "reject" }).additionalProperties).toBe(false);
  });

  test("nothing fits where the record is closed, or in a delete", () => {
    const Closed = model({ name: "Closed", policies: [], blueprints: { x: string() } });
    for (const schema of [
      schemaOf(Closed, "read"),
      schemaOf(Closed, "create"),
      schemaOf(userWith(), "delete"),
    ])
      expect([schema.not, schema.properties]).toStrictEqual([{}, undefined]);
  });

  const text = (...validators) => string({ validators });
  const figure = (...validators) => number({ validators });
  test.each([
    ["boolean", f.boolean(), { type: "boolean" }],
    ["date", f.date({ validators: [f.min("2030-01-01")] }), { type: "string", format: "date-time" }],
    ["day", f.day(), { type: "string", format: "date" }],
    ["json", f.json(), { not: { type: "null" } }],
    ["choice", choice([1, 2]), { type: "number", enum: [1, 2] }],
    ["mixed choice", choice([1, "a"], { nullable: true }), { anyOf: [{ enum: [1, "a"] }, { type: "null" }] }],
    ["nullable", string({ nullable: true }), { type: ["string", "null"] }],
    ["nullable choice", choice(["a"], { nullable: true }), { type: ["string", "null"], enum: ["a", null] }],
    [
      "nullable equal",
      number({ nullable: true, validators: [f.equal(1)] }),
      { anyOf: [{ type: "number", const: 1 }, { type: "null" }] },
    ],
    [
      "label and description",
      string({ label: "X", description: "An x." }),
      { title: "X", description: "An x.", type: "string" },
    ],
    ["lengths", text(f.minLength(1), f.maxLength(2)), { type: "string", minLength: 1, maxLength: 2 }],
    ["url", text(f.url()), { type: "string", format: "uri" }],
    ["uuid", text(f.uuid()), { type: "string", format: "uuid" }],
    [
      "two patterns",
      text(f.pattern(/a/), f.pattern(/b/)),
      { type: "string", pattern: "a", allOf: [{ pattern: "b" }] },
    ],
    ["patterns that it cannot say", text(f.pattern(/a/i), f.pattern(new RegExp("\\_"))), { type: "string" }],
    [
      "check and sibling",
      text(
        f.check(() => true),
        f.equal(f.sibling("name")),
      ),
      { type: "string" },
    ],
    [
      "integer, min and max",
      figure(f.integer(), f.min(1), f.max(9)),
      { type: "integer", minimum: 1, maximum: 9 },
    ],
    [
      "greater and less",
      figure(f.greater(1), f.less(9)),
      { type: "number", exclusiveMinimum: 1, exclusiveMaximum: 9 },
    ],
    [
      "positive and precision",
      figure(f.positive(), f.precision(2)),
      { type: "number", exclusiveMinimum: 0, multipleOf: 0.01 },
    ],
    [
      "negative and multipleOf",
      figure(f.negative(), f.multipleOf(5)),
      { type: "number", exclusiveMaximum: 0, multipleOf: 5 },
    ],
    [
      "a collection",
      collection(number(), { default: ["1"], validators: [f.minLength(1), f.unique()] }),
      { type: "array", items: { type: "number" }, minItems: 1, uniqueItems: true, default: [1] },
    ],
    [
      "a dictionary",
      dictionary(number(), { validators: [f.maxLength(2)] }),
      { type: "object", additionalProperties: { type: "number" }, maxProperties: 2 },
    ],
    [
      "a validator of the app's own",
      text({ code: "x", message: "x", test: () => true, jsonSchema: { format: "ipv4" } }),
      { type: "string", format: "ipv4" },
    ],
  ])("says %s", (_, blueprint, expected) => {
    expect(fieldSchema(blueprint, "create")).toStrictEqual(expected);
  });

  test("a masked field drops the constraints that its mask would break", () => {
    const masked = (make, masker, more) =>
      fieldSchema(
        make({ required: true, ...more, policies: [allow("self"), mask("admin", masker)] }),
        "read",
      );
    const validators = [f.email(), f.minLength(6), f.pattern(/@/)];
    expect(masked(string, f.keepLast(4), { validators })).toStrictEqual({ type: "string", minLength: 6 });
    expect(masked(string, f.redact("-"), { validators })).toStrictEqual({ type: "string" });
    expect(masked(f.day, f.keepLast(2))).toStrictEqual({ type: "string" });
    expect(masked((options) => choice(["a"], options), f.redact("-"))).toStrictEqual({ type: "string" });
    expect(masked(number, () => 0.5, { validators: [f.integer(), f.min(1)] })).toStrictEqual({
      type: "number",
    });
  });

  test("a list that is read in part drops the constraints that this would break", () => {
    const validators = [f.minLength(1), f.maxLength(5), f.unique()];
    const { items: _, ...partial } = fieldSchema(
      collection(container({ a: string(), b: string({ policies: [] }) }), { validators }),
      "read",
    );
    expect(partial).toStrictEqual({ type: "array", minItems: 1, maxItems: 5 });
    expect(fieldSchema(collection(ref(userWith()), { validators }), "read")).toStrictEqual({
      type: "array",
      items: { $ref: "#/$defs/User" },
      maxItems: 5,
    });
  });

  test("an optional string that an update cleared still fits", () => {
    const User = userWith({ site: string({ validators: [f.url()] }) });
    const existing = { name: "Ada", email: "ada@example.com", site: "https://example.com" };
    const { value } = User.interact({ actor: admin, scope: "update", existing }).collide({ site: "" });
    const read = User.interact({ actor: admin, scope: "read" }).collide({ ...existing, ...value }).value;
    expect(read.site).toBe("");
    expect([fits(schemaOf(User, "read"), read), fits(schemaOf(User, "update"), { site: "" })]).toStrictEqual([
      true,
      true,
    ]);
    expect(fits(schemaOf(User, "read"), { ...read, site: "no url" })).toBe(false);
  });

  test("a poly is one of its open variants, each with its tag", () => {
    const x = poly("kind", {
      card: container({ no: string() }),
      cash: container({}),
      vault: container({ pin: string() }, { policies: [] }),
    });
    const schema = fieldSchema(x, "create");
    expect(schema.oneOf.map(({ properties }) => properties.kind.const)).toStrictEqual(["card", "cash"]);
    expect(
      [{ kind: "cash" }, { no: "1" }, { kind: "vault" }].map((value) => fits(schema, value)),
    ).toStrictEqual([true, false, false]);
    expect(fits(fieldSchema(x, "update"), { no: "1" })).toBe(true);
  });

  test("refs may lead in circles, also through a poly, and each model is judged by its own policies", () => {
    const Person = userWith({ pinned: poly("type", { post: ref(() => Post) }) });
    const Post = model({
      name: "Post",
      policies: [allow("*")],
      blueprints: { author: ref(Person), replies: collection(ref(() => Post)) },
    });
    const schema = schemaOf(Post, "read", null);
    expect(schema.properties).toStrictEqual({
      author: { $ref: "#/$defs/User" },
      replies: { type: "array", items: { $ref: "#" } },
    });
    expect(Object.keys(schema.$defs)).toStrictEqual(["User", "PostAsPost"]);
    const post = (pinned) => ({ replies: [{ author: { name: "Ada", pinned } }] });
    expect(
      [post({ type: "post", replies: [] }), post({ replies: [] })].map((value) => fits(schema, value)),
    ).toStrictEqual([true, false]);
  });

  test("a ref to a model that the actor can never see is absent, and two models of one name are kept apart", () => {
    const Hidden = model({ name: "Hidden", policies: [], blueprints: { x: string() } });
    const schema = schemaOf(
      userWith({ a: ref(Hidden), b: ref(userWith()), c: ref(userWith().pick(["id"])) }),
      "read",
    );
    expect([schema.properties.a, Object.keys(schema.$defs)]).toStrictEqual([undefined, ["User", "User2"]]);
  });

  test("an update is a patch: nothing is required but in a list that is replaced, and null removes an entry", () => {
    const item = (more) => container({ url: string({ required: true }), ...more });
    const User = userWith({
      home: item(),
      keyed: collection(item({ id: string({ fixed: () => "k" }) }), { key: "id" }),
      plain: collection(item()),
      locked: collection(item({ cost: number({ policies: [] }) })),
      words: dictionary(string(), { validators: [f.minLength(2)] }),
    });
    const schema = schemaOf(User, "update", admin, { unauthorized: "reject" });
    expect(fits(schema, { home: {}, keyed: [{ id: "k" }], words: { en: null } })).toBe(true);
    expect(fits(schema, { plain: [{}] })).toBe(false);
    expect(schema.properties.locked).toBeUndefined();
  });

  test("the key of a list that the actor can neither read nor write is not named", () => {
    const item = container({ serial: string({ policies: [] }), note: string() });
    const { items } = fieldSchema(
      collection(item, { key: "serial", policies: [allow("admin", "update")] }),
      "update",
    );
    expect(Object.keys(items.properties)).toStrictEqual(["note"]);
  });

  test("runs no hook, and gives a schema that is the caller's to change", () => {
    const fail = () => expect.unreachable();
    const User = userWith({ x: choice(["a"], { get: fail }) }, { relations: { self: fail } });
    const make = () => toJsonSchema(User.interact({ actor: { id: 1 }, scope: "read", existing: {} }));
    make().properties.x.enum.push("b");
    expect(make().properties.x.enum).toStrictEqual(["a"]);
  });
});

describe("over random models", () => {
  test.each([
    ["safe names", { names: "safe" }, 1],
    ["hostile names", { names: "hostile" }, 1],
    ["additions", { additions: true }, 0.25],
  ])("every read of a valid record fits its schema, with %s", (_, options, share) => {
    let fitted = 0;
    fc.assert(
      fc.property(scenarios(options), ({ spec, actor, scopes, records }) => {
        const reading = (stored) => buildModel(spec).interact({ actor, scope: scopes.read, stored });
        const [plain, checked, healed] = [undefined, "check", "heal"].map(reading);
        const uses = [
          [plain, records.filter((record) => checked.collide(record).ok)],
          [healed, records],
        ];
        for (const [interaction, stored] of uses) {
          const validate = ajv.compile(toJsonSchema(interaction));
          for (const value of interaction.collide(stored).unwrap()) {
            validate(JSON.parse(JSON.stringify(value)));
            expect(validate.errors).toBeNull();
            fitted++;
          }
        }
      }),
      { seed: 41, numRuns: 120 * share },
    );
    expect(fitted).toBeGreaterThan(300 * share);
  });

  test.each(BOTH_SORTS)(
    "what a create or an update accepts fits its schema, once it is cleaned, in %s",
    (_, additions, share) => {
      let fitted = 0;
      fc.assert(
        fc.property(
          scenarios({ sentFaults: 0, without: ["get", "set", "storedAs"], additions }),
          ({ spec, actor, scopes, input, patch, record }) => {
            const Model = buildModel(spec);
            const seen = Model.interact({ actor, scope: "read" }).collide(record).value;
            const uses = [
              [{ scope: scopes.create }, input],
              ...(seen ? [[{ scope: scopes.update, existing: { ...record, ...seen } }, patch]] : []),
            ];
            for (const [terms, data] of uses) {
              const interaction = Model.interact({ actor, draft: true, ...terms });
              const { ok, value } = interaction.collide(data);
              // A draft makes no test of the record to be stored.
              if (!ok || explain(interaction).reason.includes("about to be stored")) continue;
              const validate = ajv.compile(
                toJsonSchema(Model.interact({ actor, unauthorized: "reject", ...terms })),
              );
              validate(
                JSON.parse(JSON.stringify(value, (_key, part) => (part instanceof Blob ? "bytes" : part))),
              );
              // A closed key is not named, although an actor who guesses one can still match an item with it.
              const isGuess = ({ instancePath, params }) =>
                params.additionalProperty === "id" &&
                !Model.interact({ actor, scope: "read", existing: record }).can([
                  ...instancePath.split("/").slice(1),
                  "id",
                ]);
              expect((validate.errors ?? []).filter((error) => !isGuess(error))).toStrictEqual([]);
              fitted++;
            }
          },
        ),
        { seed: 42, numRuns: 250 * share },
      );
      expect(fitted).toBeGreaterThan(150 * share);
    },
  );

  /** The spec with a name of its own for each field, so that a name in a schema tells which field it is. */
  function withDistinctNames(spec) {
    let count = 0;
    return JSON.parse(JSON.stringify(spec), (key, value) =>
      key === "fields" || key === "blueprints"
        ? Object.fromEntries(
            Object.entries(value).map(([name, field]) => [name === "id" ? name : `n${count++}_`, field]),
          )
        : value,
    );
  }

  test("no closed field is named in a schema, and every open one is", () => {
    const kinds = ["string", "number", "json", "container", "collection", "dictionary", "poly"];
    const counts = { true: 0, false: 0 };
    fc.assert(
      fc.property(scenarios({ kinds }), (scenario) => {
        const spec = withDistinctNames(scenario.spec);
        const Model = buildModel(spec);
        // With an id and a team, so that each relation can hold.
        const actor = scenario.actor && { ...scenario.actor, id: "u1", team: "t1" };
        for (const [base, scope] of Object.entries(scenario.scopes)) {
          const text = JSON.stringify(toJsonSchema(Model.interact({ actor, scope })));
          const records = base === "create" ? [undefined] : inEveryRelation(spec, {});
          const interactions = records.map((existing) => Model.interact({ actor, scope, existing }));
          for (const { key, path } of fieldsOf(spec).filter(
            (each) => each.isLeaf && each.path.at(-1).endsWith("_"),
          )) {
            const explained = interactions.map((interaction) => explain(interaction, path));
            const isOpen = explained.some(({ access }) => access !== "deny");
            const isOpenWhenNew = explained.some(({ reason }) => reason.includes("that the update adds"));
            const isNamed = text.includes(`"${path.at(-1)}"`);
            // On an update, a list that cannot be replaced takes its open fields with it.
            const mayBeEither = base === "update" && (isOpen ? key.includes("*") : isOpenWhenNew);
            // A stranger gets past no `only` of ownership, which on create shows in the collide alone.
            const awaitsOnly = !actor && explained[0].reason.includes("about to be stored");
            if (mayBeEither || awaitsOnly) continue;
            expect(isNamed, `${scope} ${path.join(".")}`).toBe(isOpen);
            counts[isNamed]++;
          }
        }
      }),
      { seed: 43, numRuns: 150 },
    );
    expect(Math.min(counts.true, counts.false)).toBeGreaterThan(300);
  });
});
