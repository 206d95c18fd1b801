import {
  allow,
  check,
  collection,
  container,
  DefinitionError,
  matches,
  model,
  number,
  only,
  string,
} from "fieldgate";
import { describeForm } from "fieldgate/forms";
import { toJsonSchema } from "fieldgate/inspect";
import { describe, expect, test } from "vitest";

const open = (blueprints, more) => model({ name: "Note", policies: [allow("*")], blueprints, ...more });
const editor = () => string({ stamp: ({ actor }) => actor.id });
const actor = { id: "ben" };
const updating = (Model, existing, more) => Model.interact({ actor, scope: "update", existing, ...more });

describe("stamp", () => {
  const Note = open({ title: string(), by: editor() });
  const stored = { title: "Old", by: "ada" };

  test("is as fixed on create: input never sets it, and no form or schema asks for it", () => {
    const creating = Note.interact({ actor, scope: "create" });
    expect(creating.collide({ by: "eve" })).toMatchObject({ value: { by: "ben" }, stripped: [["by"]] });
    expect(Object.keys(toJsonSchema(creating).properties)).toStrictEqual(["title"]);
    expect(JSON.stringify(describeForm(updating(Note, stored)))).not.toContain('"by"');
    const Unset = open({ title: string(), by: string({ stamp: () => undefined }) });
    expect(() => Unset.interact({ actor, scope: "create" }).collide({})).toThrow("stamp returned undefined");
  });

  test("is renewed by an update that changes something, and by no other", () => {
    const { value, changes } = updating(Note, stored).collide({ title: "New", by: "eve" });
    expect(value).toStrictEqual({ title: "New", by: "ben" });
    expect(changes.at(-1)).toStrictEqual({ path: ["by"], before: "ada", after: "ben" });
    for (const patch of [{}, stored, { by: "eve" }])
      expect(updating(Note, stored).collide(patch).value).toStrictEqual({});
    expect(updating(Note, stored, { draft: true }).collide({ title: "New" }).value).toStrictEqual({
      title: "New",
    });
  });

  test("on an update, undefined and the stored value leave it as it is", () => {
    for (const stamp of [() => undefined, () => "ada"])
      expect(
        updating(open({ title: string(), by: string({ stamp }) }), stored).collide({ title: "New" }).value,
      ).toStrictEqual({ title: "New" });
  });

  test("goes by its own holder", () => {
    const Order = open({
      note: string(),
      by: editor(),
      address: container({ city: string(), by: editor() }),
      items: collection(container({ sku: string(), count: number(), by: editor() }), { key: "sku" }),
    });
    const [a, b] = ["a", "b"].map((sku) => ({ sku, count: 1, by: "ada" }));
    const update = updating(Order, { by: "ada", address: { city: "Lund", by: "ada" }, items: [a, b] });
    expect(update.collide({ note: "Hi", address: { city: "Lund" } }).value).toStrictEqual({
      note: "Hi",
      by: "ben",
    });
    expect(update.collide({ address: { city: "York" } }).value).toStrictEqual({
      by: "ben",
      address: { city: "York", by: "ben" },
    });
    expect(update.collide({ items: [a, { sku: "b", count: 2 }, { sku: "c" }] }).value.items).toStrictEqual([
      a,
      { sku: "b", count: 2, by: "ben" },
      { sku: "c", by: "ben" },
    ]);
  });

  test("replaces a structure whole", () => {
    const Logged = open({
      title: string(),
      edit: container({ by: string(), why: string() }, { stamp: () => ({ by: "ben" }) }),
    });
    const edit = { by: "ada", why: "typo" };
    const { value, changes } = updating(Logged, { edit }).collide({ title: "New" });
    expect([value.edit, changes.at(-1)]).toStrictEqual([
      { by: "ben" },
      { path: ["edit"], before: edit, after: { by: "ben" } },
    ]);
  });

  test("runs after the checks, and before set and only", async () => {
    const steps = [];
    const noting = (step, result) => async (given) => (steps.push(step), result(given));
    const Slugged = open(
      {
        title: string({
          validators: [
            check(
              noting("check", (title) => title !== "Bad"),
              "is bad",
            ),
          ],
        }),
        slug: string({
          stamp: noting("stamp", ({ record }) => record.title),
          set: noting("set", (slug) => slug.toLowerCase()),
        }),
      },
      {
        relations: { usual: matches({ slug: { ne: "admin" } }) },
        policies: [allow("*"), only("usual", "update")],
      },
    );
    const update = updating(Slugged, { title: "Old", slug: "old" });
    expect((await update.collideAsync({ title: "Bad" })).ok).toBe(false);
    expect((await update.collideAsync({ title: "New" })).value).toStrictEqual({ title: "New", slug: "new" });
    expect(steps).toStrictEqual(["check", "check", "stamp", "set"]);
    expect((await update.collideAsync({ title: "Admin" })).issues[0].code).toBe("forbidden");
  });

  test.each([
    [string({ stamp: "now" }), "stamp is not valid"],
    [string({ stamp: () => "a", fixed: () => "a" }), "fixed has no effect"],
    [string({ stamp: () => "a", compute: () => "a" }), "stamp has no effect"],
    [collection(editor()), "stamp has no effect"],
  ])("the mistake %# fails at once", (by, says) => {
    expect(() => open({ by })).toThrow(DefinitionError);
    expect(() => open({ by })).toThrow(says);
  });
});
