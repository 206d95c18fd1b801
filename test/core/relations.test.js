import { ObjectId } from "bson";
import { allow, collection, container, deny, ownedBy, ref, string } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { as, create, interact, modelOf, read, update } from "./helpers.js";

/** Has a field for each of: it holds, it fails. Neither is shown where it is unknown. */
const probeOf = (related) =>
  modelOf(
    {
      id: string(),
      holds: string({ compute: () => "x", policies: [allow("related")] }),
      fails: string({ compute: () => "x", policies: [deny("related")] }),
    },
    { relations: { related } },
  );

function answer(relation, record, actor) {
  const { holds, fails } = read(probeOf(relation), record, { actor }).value;
  return holds ? "holds" : fails ? "fails" : "unknown";
}

describe("ownedBy", () => {
  const hex = "65a1b2c3d4e5f60718293a4b";

  // prettier-ignore
  test.each([
    [7, 7, "holds"], [7, "7", "holds"], ["7", 7n, "holds"], [0, "0", "holds"],
    [new ObjectId(hex), hex, "holds"], [hex, new ObjectId(hex), "holds"],
    [new ObjectId(hex), new ObjectId(hex), "holds"],
    [{ id: 7, name: "Ada" }, 7, "holds"], [{ _id: new ObjectId(hex) }, hex, "holds"],
    [7, 8, "fails"], ["07", 7, "fails"], ["a", "A", "fails"], [{ id: 8 }, 7, "fails"], [new ObjectId(), hex, "fails"],
    [undefined, undefined, "fails"], [null, null, "fails"], ["", "", "fails"], [7, undefined, "fails"],
    ["undefined", undefined, "fails"], ["null", null, "fails"], [null, "null", "fails"], [null, 7, "fails"],
    [undefined, 7, "unknown"], [undefined, "undefined", "unknown"], [{}, "[object Object]", "unknown"],
    [[7], 7, "unknown"], [true, "true", "unknown"], [Number.NaN, "NaN", "unknown"], [new Date(0), 0, "unknown"],
  ])("a stored %o and an actor's %o: %s", (ownerId, id, expected) => {
    expect(answer(ownedBy("ownerId"), { ownerId }, { id })).toBe(expected);
  });

  test("two objects that are no ids never match", () => {
    expect(answer(ownedBy("ownerId"), { ownerId: {} }, { id: {} })).not.toBe("holds");
  });

  test("it fails for a stranger", () => {
    expect(answer(ownedBy("ownerId"), {}, null)).toBe("fails");
  });

  test("it follows a dotted path, and takes another key of the actor", () => {
    const sameOrg = ownedBy("team.orgId", "org");
    const actor = { id: "x", org: "o1" };
    expect(answer(sameOrg, { team: { orgId: "o1" } }, actor)).toBe("holds");
    expect(answer(sameOrg, { team: { orgId: "x" } }, actor)).toBe("fails");
    expect(answer(sameOrg, { team: "t1" }, actor)).toBe("unknown");
  });
});

test.each([[1], [0], ["yes"], [""], [{}], [[]]])(
  "a relation that returns %j throws, naming itself",
  (result) => {
    expect(() => answer(() => result, {}, {})).toThrow(/"related"/);
  },
);

test("a relation gets the stored record itself, and the hook", () => {
  const related = vi.fn(() => true);
  const [record, actor, context] = [{ undeclared: 1 }, { id: "u1" }, { db: 1 }];
  read(probeOf(related), record, { actor, context });
  expect(related.mock.calls[0][0]).toBe(record);
  expect(related.mock.calls[0][1]).toMatchObject({ actor, context, record, scope: "read", path: [] });
});

test("a relation runs once for each record, however many policies name it or places hold the record", () => {
  const related = vi.fn(() => true);
  const Probe = probeOf(related);
  const [a, b] = [{ id: "a" }, { id: "b" }];
  read(modelOf({ first: ref(Probe), all: collection(ref(Probe)) }), { first: a, all: [a, b] });
  expect(related.mock.calls.map(([record]) => record.id)).toEqual(["a", "b"]);
});

test("a relation runs once in an update, which judges reading and writing", () => {
  const related = vi.fn(() => true);
  const Model = modelOf(
    { box: container({ a: string() }) },
    { relations: { related }, policies: [allow("related")] },
  );
  expect(update(Model, { box: { a: "1" } }, { box: { a: "2" } }).ok).toBe(true);
  expect(related).toHaveBeenCalledOnce();
});

test.each([
  ["no policy names it", []],
  ["its policy is for another scope", [allow("related", "update")]],
  ["its policy also needs a role that the actor lacks", [allow("admin", "read", "related")]],
  ["its deny also needs such a role", [allow("*"), deny("related", "read", "intern")]],
])("a relation does not run where %s", (_, policies) => {
  const related = vi.fn(() => true);
  read(
    modelOf({ id: string(), it: string({ policies }) }, { relations: { related } }),
    { it: "a" },
    as("staff"),
  );
  expect(related).not.toHaveBeenCalled();
});

test("on create every relation fails without running, so input earns no permission and meets no deny", () => {
  const related = vi.fn(() => true);
  const Model = modelOf(
    { earned: string({ policies: [allow("related")] }), kept: string({ policies: [deny("related")] }) },
    { relations: { related } },
  );
  expect(create(Model, { earned: "a", kept: "b" }).value).toStrictEqual({ kept: "b" });
  expect(related).not.toHaveBeenCalled();
});

test("without a stored record a relation is unknown", () => {
  expect(
    interact(
      probeOf(() => true),
      "read",
    ).fields(),
  ).toEqual(["id"]);
});

test("a read judges each record on itself, never on existing", () => {
  const reading = interact(probeOf(ownedBy("id")), "read", { existing: { id: "u1" } });
  expect(reading.can("holds")).toBe(true);
  expect(reading.collide({ id: "u2" }).value).toStrictEqual({ id: "u2", fails: "x" });
});

test("answers do not outlive a collide", () => {
  const reading = interact(
    probeOf((record) => record.flag),
    "read",
  );
  const record = { flag: true };
  expect(reading.collide(record).value).toStrictEqual({ holds: "x" });
  record.flag = false;
  expect(reading.collide(record).value).toStrictEqual({ fails: "x" });
});

test("each of very many relations counts as itself", () => {
  const names = Array.from({ length: 40 }, (_, index) => `r${index}`);
  const Model = modelOf(
    Object.fromEntries(names.map((name) => [name, string({ compute: () => "x", policies: [allow(name)] })])),
    { relations: Object.fromEntries(names.map((name) => [name, (record) => record.holds === name])) },
  );
  const { value } = read(
    Model,
    names.map((holds) => ({ holds })),
  );
  expect(value).toStrictEqual(names.map((name) => ({ [name]: "x" })));
});
