import fc from "fast-check";
import {
  allow,
  boolean,
  choice,
  collection,
  container,
  date,
  day,
  dictionary,
  email,
  equal,
  integer,
  json,
  keepLast,
  mask,
  maskEmail,
  max,
  maxLength,
  min,
  minLength,
  model,
  number,
  ownedBy,
  pattern,
  poly,
  positive,
  precision,
  ref,
  round,
  string,
  trim,
  uppercase,
  url,
} from "fieldgate";
import { blank, describeForm } from "fieldgate/forms";
import { describe, expect, test } from "vitest";
import { ADDED_KINDS, BOTH_SORTS, buildModel, KINDS, scenarios } from "../support/random-models.js";

const interact = (blueprints, existing) =>
  model({ name: "Thing", policies: [allow("*")], blueprints }).interact({
    actor: null,
    scope: existing ? "update" : "create",
    existing,
  });
const only = (blueprint, existing) => describeForm(interact({ it: blueprint }, existing))[0];
const names = (...parameters) => describeForm(...parameters).map(({ name }) => name);

const User = model({
  name: "User",
  roles: ["support", "admin"],
  relations: { self: ownedBy("id") },
  policies: [allow("*", ["read", "create"]), allow("self", "update"), allow("admin")],
  blueprints: {
    id: string({ fixed: () => "new" }),
    name: string({
      required: true,
      label: "Full name",
      description: "As on your badge",
      storedAs: "full_name",
    }),
    email: string({
      required: true,
      validators: [email(), minLength(12)],
      policies: [
        allow("*", "create"),
        allow("self"),
        allow("support", "update"),
        mask("support", maskEmail()),
      ],
    }),
    password: string({ required: true, policies: [allow("*", "create"), allow("self", "update")] }),
    plan: choice(["free", "pro"], { default: "free", policies: [allow("*", "read"), allow("admin")] }),
    initials: string({ compute: () => "AL" }),
    boss: ref(() => User),
  },
});
const ada = { id: "u1", full_name: "Ada", email: "ada@example.com", password: "hash", plan: "pro" };
const editing = (actor) => User.interact({ actor, scope: "update", existing: ada });

describe("who is filling it in", () => {
  test.each([
    ["its owner", { id: "u1" }, ["name", "email", "password"]],
    ["support", { roles: ["support"] }, ["email"]],
    ["an admin", { roles: ["admin"] }, ["name", "plan"]],
    ["a stranger", null, []],
  ])("%s gets controls and starting values for what it may write, and no more", (_who, actor, fields) => {
    expect(names(editing(actor))).toEqual(fields);
    expect(Object.keys(blank(editing(actor)))).toEqual(fields);
  });

  test("a control is plain data", () => {
    expect(describeForm(editing({ id: "u1" }))[0]).toStrictEqual({
      name: "name",
      label: "Full name",
      description: "As on your badge",
      type: "text",
      required: true,
      attributes: {},
      options: undefined,
      value: "Ada",
    });
  });

  test("a stored password is never in the form, and is required only on create", () => {
    const [[stored], [fresh]] = [editing({ id: "u1" }), User.interact({ actor: null, scope: "create" })].map(
      (each) => describeForm(each, "password"),
    );
    expect(stored).toMatchObject({
      type: "password",
      value: "",
      required: false,
      attributes: { autocomplete: "new-password" },
    });
    expect(fresh).toMatchObject({ type: "password", required: true });
    expect(blank(editing({ id: "u1" })).password).toBe("");
  });

  test("a masked value is shown masked, with no constraint that the mask would break", () => {
    const [control] = describeForm(editing({ roles: ["support"] }));
    expect([control.value, control.type, control.attributes]).toEqual(["a••@example.com", "text", {}]);
    expect(blank(editing({ roles: ["support"] }))).toEqual({ email: "a••@example.com" });
  });

  test("a draft shows the record as it was read, and masks nothing twice", () => {
    const actor = { roles: ["support"] };
    const read = User.interact({ actor, scope: "read" }).collide(ada).value;
    const draft = User.interact({ actor, scope: "update", existing: read, draft: true });
    expect(describeForm(draft)).toEqual(describeForm(editing(actor)));
  });

  test("async relations are waited for with settled", async () => {
    const Note = model({
      name: "Note",
      relations: { member: async () => true },
      policies: [allow("member")],
      blueprints: { text: string() },
    });
    const waiting = Note.interact({ actor: {}, scope: "update", existing: { text: "hi" } });
    expect(() => describeForm(waiting)).toThrow(/settled/);
    expect(blank(await waiting.settled())).toEqual({ text: "hi" });
  });

  test("an interaction that does not write is refused", () => {
    const reading = User.interact({ actor: null, scope: "read" });
    expect(() => describeForm(reading)).toThrow("describeForm: this interaction would read a User");
    expect(() => blank(User)).toThrow(/not an interaction/);
  });
});

describe("types and attributes", () => {
  test.each([
    ["an address", string({ validators: [email()] }), "email", {}],
    ["a URL", string({ validators: [url()] }), "url", {}],
    ["tagged text", string({ tags: ["textarea"] }), "textarea", {}],
    [
      "a length",
      string({ sanitizers: [trim()], validators: [minLength(2), maxLength(9)] }),
      "text",
      { minlength: 2 },
    ],
    [
      "a length that a sanitizer may reach",
      string({ sanitizers: [uppercase()], validators: [minLength(2)] }),
      "text",
      {},
    ],
    ["an anchored pattern", string({ validators: [pattern(/^\d+$/)] }), "text", { pattern: "^\\d+$" }],
    ["a loose pattern", string({ validators: [pattern(/\d/)] }), "text", { pattern: ".*(?:\\d).*" }],
    ["a pattern with flags", string({ validators: [pattern(/^a$/i)] }), "text", {}],
    ["a pattern that a browser cannot compile", string({ validators: [pattern(/^[(]$/)] }), "text", {}],
    ["any number", number(), "number", { step: "any" }],
    [
      "a count",
      number({ validators: [integer(), positive(), max(9.5)] }),
      "number",
      { min: 1, max: 9, step: 1 },
    ],
    ["a price", number({ validators: [min(0), precision(2)] }), "number", { min: 0, step: 0.01 }],
    [
      "a rounded price",
      number({ sanitizers: [round(2)], validators: [precision(2)] }),
      "number",
      { step: "any" },
    ],
    ["a day", day({ validators: [min("2030-01-01")] }), "date", { min: "2030-01-01" }],
    ["a moment", date(), "datetime-local", { step: "any" }],
    ["a boolean", boolean(), "checkbox", {}],
    ["JSON", json(), "textarea", {}],
    ["a list of choices", collection(choice(["a"])), "select", { multiple: true }],
  ])("%s", (_what, blueprint, type, attributes) => {
    expect([only(blueprint).type, only(blueprint).attributes]).toEqual([type, attributes]);
  });

  test.each([
    ["a required field", string({ required: true }), undefined, true],
    ["one with a default", string({ required: true, default: "x" }), undefined, false],
    ["one that may be null", string({ required: true, nullable: true }), undefined, false],
    ["one that may be blank", string({ required: true, allowBlank: true }), undefined, false],
    ["one that the record lacks", string({ required: true }), {}, false],
    ["one in an optional container", container({ a: string({ required: true }) }), undefined, false],
    [
      "one in a required container",
      container({ a: string({ required: true }) }, { required: true }),
      undefined,
      true,
    ],
    ["a required box, which may stay unticked", boolean({ required: true }), undefined, false],
    ["a box that must be ticked", boolean({ validators: [equal(true)] }), undefined, true],
  ])("required follows the model for %s", (_what, blueprint, existing, required) => {
    expect(only(blueprint, existing).required).toBe(required);
  });

  test("a choice offers its values, and the stored one if that is no longer listed", () => {
    expect(only(choice([1, 2]), { it: 3 })).toMatchObject({
      type: "select",
      value: 3,
      options: [1, 2, 3].map((value) => ({ value, label: String(value) })),
    });
  });

  test("a masked day is text, since a date input would drop it", () => {
    const born = day({ policies: [allow("*", "write"), mask("*", keepLast(2))] });
    expect(only(born, { it: "1990-04-05" })).toMatchObject({ type: "text", value: "••••••••05" });
  });

  test("a field without a label gets its name in words", () => {
    const form = describeForm(interact({ startDate: day(), post_code: string(), homeURL: string() }));
    expect(form.map(({ label }) => label)).toEqual(["Start date", "Post code", "Home URL"]);
  });
});

describe("structures", () => {
  const link = container({ id: number(), url: string(), clicks: number({ policies: [allow("*", "read")] }) });
  const stored = { links: [{ id: 7, url: "u", clicks: 3 }] };

  test("a keyed list has a head, and each row its key in a hidden control", () => {
    const form = describeForm(interact({ links: collection(link, { key: "id" }) }, stored));
    expect(form.map(({ name, type, value }) => [name, type, value])).toEqual([
      ["links[]", "hidden", ""],
      ["links.0.id", "hidden", 7],
      ["links.0.url", "text", "u"],
    ]);
  });

  test("a path gives the controls of a new row, whose key can be entered", () => {
    const row = describeForm(interact({ links: collection(link, { key: "id" }) }, stored), "links.5");
    expect(row.map(({ name, type }) => [name, type])).toEqual([
      ["links.5.id", "number"],
      ["links.5.url", "text"],
    ]);
  });

  test("an actor who may only change items gets no new row, and is told that none can be removed", () => {
    const item = container({ id: number(), url: string({ policies: [allow("*")] }), note: string() });
    const Page = model({
      name: "Page",
      policies: [allow("*", "read")],
      blueprints: { links: collection(item, { key: "id" }) },
    });
    const changing = Page.interact({ actor: null, scope: "update", existing: stored });
    expect(names(changing)).toEqual(["links[]", "links.0.id", "links.0.url"]);
    expect(describeForm(changing)[0].removable).toBe(false);
    expect(names(changing, "links.1")).toEqual([]);
  });

  test("a list without a key is left out for an actor who could not replace it", () => {
    expect(names(interact({ links: collection(link), name: string() }, stored))).toEqual(["name"]);
  });

  test("a list of scalars has a spare row", () => {
    const form = describeForm(interact({ tags: collection(string()) }, { tags: ["a"] }));
    expect(form.map(({ name, label }) => [name, label])).toEqual([
      ["tags", "Tags"],
      ["tags.0", "Tags 1"],
      ["tags.1", "Tags 2"],
    ]);
  });

  test("a poly offers the variants that are open, and disables all but the current one", () => {
    const pay = poly("kind", {
      card: container({ last4: string() }),
      bank: container({ iban: string() }, { label: "Transfer" }),
      credit: container({ limit: number() }, { policies: [] }),
    });
    const [chooser, ...controls] = describeForm(interact({ pay }, { pay: { kind: "card", last4: "1234" } }));
    expect(chooser).toMatchObject({
      name: "pay.kind",
      value: "card",
      options: [{ value: "card" }, { label: "Transfer" }],
    });
    expect(controls.map(({ name, attributes }) => [name, attributes])).toEqual([
      ["pay.last4", { "data-variant-of": "pay.kind", "data-variant": "card" }],
      ["pay.iban", { "data-variant-of": "pay.kind", "data-variant": "bank", disabled: true }],
    ]);
  });
});

describe("blank", () => {
  const blueprints = {
    text: string(),
    count: number({ default: 1 }),
    stamp: date({ default: () => new Date() }),
    on: boolean(),
    tags: collection(string()),
    home: container({ city: string(), land: string({ default: "UK" }) }),
    stock: dictionary(number()),
  };

  test('is the plain default, else "", false or an empty structure', () => {
    expect(blank(interact(blueprints))).toStrictEqual({
      text: "",
      count: 1,
      stamp: "",
      on: false,
      tags: [],
      home: { city: "", land: "UK" },
      stock: {},
    });
  });

  test("puts what is read before the default, and copies it", () => {
    const existing = { count: 0, tags: ["a"], home: { land: "SE" }, stamp: new Date(5) };
    const values = blank(interact(blueprints, existing));
    expect(values).toMatchObject({ ...existing, home: { city: "", land: "SE" } });
    expect(values.tags).not.toBe(existing.tags);
  });

  test("sent back as it is, keeps the refs in the items of a list", () => {
    const rows = collection(container({ text: string(), people: collection(ref(User)) }));
    const changing = interact({ rows }, { rows: [{ text: "a", people: [ada] }] });
    expect(changing.collide(blank(changing)).value).toEqual({});
  });

  test("never offers a default, or false, to be saved over a value that the actor cannot see", () => {
    const policies = [allow("*", "write")];
    const hidden = { level: number({ default: 1, policies }), vip: boolean({ policies }), name: string() };
    const changing = interact(hidden, { level: 5, vip: true });
    expect(blank(changing)).toEqual({ level: "", vip: "", name: "" });
    expect(changing.collide(blank(changing)).value).toEqual({});
  });
});

test.each(BOTH_SORTS)(
  "for random models, blank is an update that changes nothing, and no form holds what the actor cannot read, in %s",
  (_, additions, share) => {
    // Where the record has no value, a default and `false` are changes on purpose.
    const kinds = [...KINDS, ...(additions ? ADDED_KINDS : [])].filter((kind) => kind !== "boolean");
    const options = { without: ["default"], kinds, additions };
    // The generator gives each stored text a number of its own.
    const textsIn = (value) => JSON.stringify(value ?? {}).match(/[vx]\d{3,}/g) ?? [];
    let shown = 0;
    fc.assert(
      fc.property(scenarios(options), ({ spec, actor, scopes, record }) => {
        const Model = buildModel(spec);
        const changing = Model.interact({
          actor,
          scope: scopes.update,
          existing: record,
          unauthorized: "reject",
        });
        const read = Model.interact({ actor, scope: "read" }).collide(record).value;
        const inForm = textsIn([describeForm(changing), blank(changing)]);
        shown += inForm.length;
        expect(textsIn(read)).toEqual(expect.arrayContaining(inForm));
        expect(changing.collide(blank(changing)).value).toEqual(changing.can() ? {} : undefined);
      }),
      { seed: 5, numRuns: 400 * share },
    );
    expect(shown).toBeGreaterThan(200 * share);
  },
);
