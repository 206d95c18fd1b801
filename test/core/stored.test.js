import {
  allow,
  check,
  choice,
  collection,
  container,
  greater,
  keepLast,
  mask,
  minLength,
  number,
  poly,
  positive,
  ref,
  sibling,
  string,
  trim,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, as, interact, modelOf, outcome, problems, read, shown } from "./helpers.js";

const checking = { stored: "check" };
const healing = { stored: "heal" };
const rules = { sanitizers: [trim()], validators: [minLength(2)] };

// prettier-ignore
describe.each([
  ["is missing but required", (options) => string({ required: true, ...options }), undefined, "required", "dd"],
  ["is null but required", (options) => string({ required: true, ...options }), null, "required", "dd"],
  ["is blank but required", (options) => string({ required: true, ...options }), " ", "required", "dd"],
  ["fails a validator once sanitized", (options) => string({ ...rules, ...options }), " a ", "minLength", "dd"],
  ["fails a check", (options) => string({ validators: [check(() => false)], ...options }), "a", "check", "dd"],
  ["has the wrong type", (options) => number(options), "x", "type", 5],
  ["is no longer a choice", (options) => choice(["a"], options), "gone", "choice", "a"],
  ["is no list", (options) => collection(number(), options), { a: 1 }, "type", [1]],
])("a value that %s", (_, make, it, code, initial) => {
  const around = (options) => {
    const fields = { it: make(options) };
    return modelOf({ ...fields, list: collection(container(fields)), link: ref(modelOf(fields)) });
  };
  const everywhere = (part) => ({ ...part, list: [part], link: part });

  test("is an issue under check, default or not", () => {
    const paths = ["it", "list.0.it", "link.it"];
    expect(problems(read(around({ default: initial }), everywhere({ it }), checking))).toEqual(paths.map((path) => `${path}: ${code}`));
  });

  test("becomes its plain default under heal, and is otherwise left out", () => {
    const healed = (options) => outcome(read(around(options), everywhere({ it }), healing));
    expect(healed({ default: initial })).toStrictEqual(everywhere({ it: initial }));
    expect(healed({ default: () => initial })).toStrictEqual(everywhere({}));
    expect(healed({})).toStrictEqual(everywhere({}));
  });
});

test.each([checking, healing])("%j gives the sanitized value", (options) => {
  expect(shown(string(rules), " ab ", options)).toBe("ab");
});

test.each([checking, healing])("%j leaves closed fields alone", (options) => {
  const hook = vi.fn();
  const Model = modelOf({
    a: string(),
    missing: string({ ...adminOnly, required: true, default: "d" }),
    bad: string({ ...adminOnly, validators: [check(hook)] }),
  });
  expect(outcome(read(Model, { bad: "b" }, options))).toStrictEqual({});
  expect(hook).not.toHaveBeenCalled();
});

test("the value is checked before it is masked, and a default that heals it is masked too", () => {
  const it = string({
    policies: [mask("*", keepLast(1))],
    validators: [check((text) => /^\d+$/.test(text))],
    default: "000",
  });
  expect([shown(it, "123", checking), shown(it, "abc", healing)]).toEqual(["••3", "••0"]);
});

test("heal fills what is missing, with a fresh default that skips get", () => {
  const Model = modelOf({
    n: number({ default: 5, storedAs: "N", get: (n) => n / 100 }),
    box: container(
      { a: string({ default: "d" }), shut: string({ ...adminOnly, default: "s" }) },
      { default: {} },
    ),
    tags: collection(string(), { default: [] }),
  });
  const [first, second] = read(Model, [{}, {}], healing).value;
  expect(first).toStrictEqual({ n: 5, box: { a: "d" }, tags: [] });
  expect(first.tags).not.toBe(second.tags);
  expect(read(Model, {}, checking).value).toStrictEqual({});
});

test("heal drops a bad item, and keeps a null that is allowed", () => {
  expect(shown(collection(number({ validators: [positive()] })), [1, "x", -1, 2], healing)).toEqual([1, 2]);
  expect(shown(string({ nullable: true, default: "d" }), null, healing)).toBeNull();
});

test("siblings are compared, but not with a value that the actor cannot read", () => {
  const Model = modelOf({ from: number(adminOnly), to: number({ validators: [greater(sibling("from"))] }) });
  expect(problems(read(Model, { from: 5, to: 1 }, { ...checking, ...as("admin") }))).toEqual(["to: greater"]);
  expect(outcome(read(Model, { from: 5, to: 1 }, { ...healing, ...as("admin") }))).toStrictEqual({ from: 5 });
  expect(problems(read(Model, { from: 5, to: 1 }, checking))).toEqual([]);
});

test("validators of a structure or a model run only where the actor reads it whole", () => {
  const fields = { a: string(), b: string(adminOnly) };
  const validators = [check(() => false)];
  const [Boxed, Whole] = [
    modelOf({ box: container(fields, { validators }) }),
    modelOf(fields, { validators }),
  ];
  const issuesFor = (who) => [
    ...problems(read(Boxed, { box: {} }, { ...checking, ...who })),
    ...problems(read(Whole, {}, { ...checking, ...who })),
  ];
  expect([issuesFor(as("admin")), issuesFor(as())]).toEqual([["box: check", ": check"], []]);
});

test("nor do they run on a structure with a read-only part hidden, which they would miss", () => {
  const fields = { a: string(), ownerId: string({ ...adminOnly, fixed: () => "u1" }) };
  const Model = modelOf(fields, { validators: [check(({ ownerId }) => ownerId !== undefined)] });
  expect(problems(read(Model, { a: "a", ownerId: "u1" }, checking))).toEqual([]);
});

test("a required ref that is hidden or not loaded is no issue", () => {
  const Hidden = modelOf({ a: string() }, { policies: [allow("admin")] });
  const Model = modelOf({ link: ref(Hidden, { required: true }) });
  expect(problems(read(Model, [{ link: { a: "a" } }, { link: "id" }], checking))).toEqual([]);
});

test.each([checking, healing])("%j leaves out a poly of refs that holds an id", (options) => {
  expect(shown(poly("kind", { one: ref(modelOf({ a: string() })) }), "id", options)).toBeUndefined();
});

test("async validators are waited for", async () => {
  const Model = modelOf({ it: string({ validators: [check(async () => false)], default: "d" }) });
  const collide = (options) => interact(Model, "read", options).collideAsync({ it: "a" });
  expect([outcome(await collide(checking)), outcome(await collide(healing))]).toEqual([
    ["it: check"],
    { it: "d" },
  ]);
});
