import {
  allow,
  check,
  collection,
  container,
  date,
  dictionary,
  keepLast,
  mask,
  minLength,
  number,
  only,
  ownedBy,
  string,
  trim,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, create, modelOf, outcome, problems, read, update, writeOnly } from "./helpers.js";

const draft = { draft: true };

describe("a draft of a create", () => {
  test("has no defaults, fixed values, set or stored keys, at any depth", () => {
    const hook = vi.fn();
    const fields = {
      n: number({ storedAs: "N", aliases: ["num"], set: hook }),
      plain: string({ default: "d", required: true }),
      lazy: string({ default: hook, required: true }),
      by: string({ fixed: hook, required: true }),
    };
    const Model = modelOf({
      ...fields,
      list: collection(container(fields)),
      box: container(fields, { default: {} }),
    });
    expect(outcome(create(Model, { num: "1", list: [{ n: "2" }] }, draft))).toStrictEqual({
      n: 1,
      list: [{ n: 2 }],
    });
    expect(hook).not.toHaveBeenCalled();
  });

  test("still strips, sanitizes and validates, with the server's issues", () => {
    const Model = modelOf({
      a: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] }),
      role: string(adminOnly),
    });
    expect(create(Model, { a: " ab ", role: "x" }, draft).value).toStrictEqual({ a: "ab" });
    for (const sent of [{}, { a: " a " }]) {
      expect(create(Model, sent, draft).issues).toEqual(create(Model, sent).issues);
      expect(create(Model, sent, draft).ok).toBe(false);
    }
  });

  test("does not test the record to be stored", () => {
    const Model = modelOf(
      { a: string(), ownerId: string({ fixed: ({ actor }) => actor.id }) },
      { relations: { owner: ownedBy("ownerId") }, policies: [allow("*"), only("owner")] },
    );
    expect(outcome(create(Model, { a: "a" }, draft))).toStrictEqual({ a: "a" });
  });
});

describe("a draft of an update", () => {
  const hook = vi.fn((value) => value);
  const Model = modelOf(
    {
      price: number({ storedAs: "cents", get: hook, set: hook }),
      made: string({ compute: () => hook("c") }),
      pin: string({ policies: [allow("*", "write"), mask("*", (text) => hook(keepLast(1)(text)))] }),
      password: string(writeOnly),
      at: date(),
      box: container({ a: string(), b: string({ required: true }) }),
      named: dictionary(string()),
      list: collection(container({ id: string(), a: string(), b: string({ default: "d" }) }), { key: "id" }),
      own: string({ policies: [allow("owner")] }),
      by: string({ storedAs: "owner_id", policies: [allow("*", "read")] }),
    },
    { relations: { owner: ownedBy("owner_id") } },
  );
  const record = {
    cents: 5,
    pin: "1234",
    password: "p",
    at: new Date(0),
    box: { a: "a", b: "b" },
    named: { en: "a", fr: "b" },
    list: [
      { id: "1", a: "a" },
      { id: "2", a: "b" },
    ],
    owner_id: "u1",
  };
  const seen = JSON.parse(JSON.stringify(read(Model, record).value));
  const drafted = (patch) => outcome(update(Model, seen, patch, { ...draft, unauthorized: "reject" }));

  test("takes existing as the client read it, and runs no get, compute, mask or set", () => {
    hook.mockClear();
    expect(drafted({ ...seen, at: new Date(0), password: "" })).toStrictEqual({});
    expect(drafted({ ...seen, price: "6" })).toStrictEqual({ price: 6 });
    expect(hook).not.toHaveBeenCalled();
  });

  test("gives a patch with nothing merged in, which means the same to the server", () => {
    const sent = {
      box: { a: "new", b: "b" },
      named: { en: "a", fr: null },
      list: [{ id: "2", a: "b" }, { id: "1", a: "new" }, { a: "c" }],
    };
    const patch = {
      box: { a: "new" },
      named: { fr: null },
      list: [{ id: "2" }, { id: "1", a: "new" }, { a: "c" }],
    };
    expect(drafted(sent)).toStrictEqual(patch);
    expect(update(Model, record, patch).unwrap()).toStrictEqual(update(Model, record, sent).value);
  });

  test("sends a cleared entry as blank text, which the server does not take for a removal", () => {
    const Nullable = modelOf({ named: dictionary(string({ nullable: true })) });
    const existing = { named: { en: "a" } };
    const { value } = update(Nullable, existing, { named: { en: "" } }, draft);
    expect(update(Nullable, existing, value).value).toStrictEqual({ named: { en: null } });
  });

  test("refuses a stale mask", () => {
    expect(drafted({ pin: "•••5" })).toEqual(["pin: masked"]);
  });

  test("finds a relation's stored key under the field's name", () => {
    expect(drafted({ own: "mine" })).toStrictEqual({ own: "mine" });
  });

  test("does not take a mask for the value in a validator of the record", () => {
    const pin = string({
      policies: [allow("*", "write"), mask("*", keepLast(1))],
      validators: [check((text) => /^\d+$/.test(text))],
    });
    expect(
      problems(update(modelOf({ pin, a: string() }), { pin: "•••4" }, { pin: "•••4", a: "a" }, draft)),
    ).toEqual([]);
  });
});
