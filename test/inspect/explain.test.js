import fc from "fast-check";
import * as fieldgate from "fieldgate";
import { explain } from "fieldgate/inspect";
import { describe, expect, test } from "vitest";
import { BOTH_SORTS, buildModel, scenarios } from "../support/random-models.js";
import { fieldsOf, userWith } from "./support.js";

const { allow, collection, container, deny, dictionary, model, only, ownedBy, poly, ref, string } = fieldgate;

const row = { id: "u1" };
const as = (...roles) => ({ id: "u2", roles });
const User = userWith({
  secret: string({ policies: [] }),
  bio: string({ policies: [deny("intern"), deny("self", "update")] }),
  slug: string({ compute: () => "x" }),
  pay: container({ iban: string({ policies: [allow("*")] }) }, { policies: [allow("admin")] }),
  links: collection(
    container({
      id: string({ policies: [] }),
      url: string(),
      kind: string({ policies: [allow("self", "create")] }),
    }),
    { key: "id" },
  ),
  notes: dictionary(string({ policies: [allow("support")] })),
  home: poly("type", {
    flat: container({ size: string() }),
    house: container({ size: string({ policies: [] }) }),
  }),
  boss: ref(() => User),
});

describe("explain", () => {
  test.each([
    [
      "the model's allow",
      as(),
      "read",
      "name",
      "allow",
      'User.name is open: allow("*", ["read", "create"]) on the model User applies.',
    ],
    [
      "the field's allow",
      as("admin"),
      "update",
      "email",
      "allow",
      'User.email is open: allow(["self", "admin"]) on User.email applies.',
    ],
    [
      "a mask",
      as("support"),
      "read",
      "phone",
      "mask",
      'User.phone is masked: mask("support", keepLast(4)) on User.phone applies, and no allow does.',
    ],
    [
      "a deny",
      as("admin", "intern"),
      "read",
      "bio",
      "deny",
      'User.bio is closed: deny("intern") on User.bio applies.',
    ],
    [
      "the allows that miss",
      as(),
      "read",
      "email",
      "deny",
      'User.email is closed: no policy on User.email allows this actor. Those for scope "read" are allow(["self", "admin"]). The relation "self" does not hold for this record.',
    ],
    [
      "a list for other scopes",
      as("admin"),
      "update",
      "id",
      "deny",
      'User.id is closed: no policy on User.id allows this actor. None is for scope "update".',
    ],
    [
      "an empty list",
      as("admin"),
      "read",
      "secret",
      "deny",
      "User.secret is closed: policies: [] on User.secret means no one.",
    ],
    [
      "a gate",
      as(),
      "read",
      "pay.iban",
      "deny",
      'User.pay.iban is closed: no policy on User.pay, which is a gate, allows this actor. Those for scope "read" are allow("admin").',
    ],
    [
      "a computed field",
      as("admin"),
      "update",
      "slug",
      "deny",
      "User.slug is closed: it is computed, so no input sets it.",
    ],
    [
      "a key",
      as(),
      "read",
      "links.0.id",
      "allow",
      "User.links.*.id is open: it is the key of its collection, and is read whenever its item is.",
    ],
    [
      "the part that opens a structure",
      as(),
      "read",
      "links",
      "allow",
      'User.links is open: User.links.*.url is open: allow("*", ["read", "create"]) on the model User applies.',
    ],
    [
      "an empty structure",
      as(),
      "read",
      "notes",
      "deny",
      'User.notes is closed: nothing inside it is open in scope "read".',
    ],
    [
      "an entry's allow",
      as("support"),
      "read",
      ["notes", "a.b"],
      "allow",
      'User.notes.* is open: allow("support") on User.notes.* applies.',
    ],
    [
      "the narrowest variant",
      as(),
      "read",
      "home.size",
      "deny",
      "User.home.house.size is closed: policies: [] on User.home.house.size means no one.",
    ],
    [
      "the model's policy for a delete",
      as("admin"),
      "delete",
      "secret",
      "allow",
      'User is open: allow("admin") on the model User applies.',
    ],
    ["the likely name for a slip", as(), "read", "emial", "deny", 'User has no field "emial". Use "email".'],
  ])("names %s", (_, actor, scope, path, access, reason) => {
    expect(explain(User.interact({ actor, scope, existing: row }), path)).toStrictEqual({ access, reason });
  });

  test("says that a relation is unknown for want of a record, in an allow and in a deny", () => {
    expect(explain(User.interact({ actor: as(), scope: "read" }), "email").reason).toContain(
      'The relation "self" is unknown, since there is no stored record to ask.',
    );
    expect(explain(User.interact({ actor: as("admin"), scope: "update", existing: {} }), "bio").reason).toBe(
      'User.bio is closed: deny("self", "update") on User.bio cannot be ruled out. The relation "self" is unknown for this record.',
    );
  });

  test("does not blame a deny whose relation made no difference", () => {
    const Doc = userWith({ x: string({ policies: [allow("admin"), deny("self")] }) }).pick(["x"]);
    expect(explain(Doc.interact({ actor: as(), scope: "read", existing: row }), "x").reason).toMatch(
      /^User.x is closed: no policy on User.x allows/,
    );
  });

  test("says that a field which cannot be updated may be set in a new item", () => {
    const { access, reason } = explain(
      User.interact({ actor: { id: "u1" }, scope: "update", existing: row }),
      "links.kind",
    );
    expect(access).toBe("deny");
    expect(reason).toContain("It is open in an item or a structure that the update adds.");
  });

  const Doc = model({
    name: "Doc",
    relations: { sameOrg: ownedBy("orgId", "orgId") },
    policies: [allow("*"), only("sameOrg")],
    blueprints: { orgId: string() },
  });

  test("names an only, also for the record as a whole", () => {
    const interaction = Doc.interact({ actor: { orgId: 1 }, scope: "read", existing: { orgId: 2 } });
    const cause =
      'only("sameOrg") on the model Doc keeps this actor out. The relation "sameOrg" does not hold for this record.';
    expect(explain(interaction, "orgId")).toStrictEqual({
      access: "deny",
      reason: `Doc.orgId is closed: ${cause}`,
    });
    expect(explain(interaction)).toStrictEqual({ access: "deny", reason: `Doc is closed: ${cause}` });
  });

  test("says that no policy allows a delete, where the model has no list of its own", () => {
    const Bare = model({ name: "Bare", blueprints: { x: string({ policies: [allow("*")] }) } });
    expect(explain(Bare.interact({ actor: null, scope: "delete" }), "x").reason).toBe(
      "Bare is closed: no policy on the model Bare allows this actor.",
    );
  });

  test("says that an only waits for the record about to be stored", () => {
    const { access, reason } = explain(Doc.interact({ actor: { orgId: 1 }, scope: "create" }), "orgId");
    expect(access).toBe("allow");
    expect(reason).toContain(
      'The record about to be stored must also meet only("sameOrg") on the model Doc.',
    );
  });

  test("follows a ref, with the relations of the nested record", () => {
    const existing = { id: "u1", boss: { id: "u2" } };
    const reading = User.interact({ actor: as(), scope: "read", existing });
    expect(explain(reading, "email").access).toBe("deny");
    expect(explain(reading, "boss.email")).toStrictEqual({
      access: "allow",
      reason:
        'User.boss is a ref to User. User.email is open: allow(["self", "admin"]) on User.email applies.',
    });
    expect(
      explain(User.interact({ actor: as("admin"), scope: "update", existing }), "boss.name"),
    ).toStrictEqual({
      access: "deny",
      reason: "User.boss is closed: it is a ref, so no input sets it.",
    });
  });

  test("needs an async relation settled, and runs it once", async () => {
    let runs = 0;
    const Slow = userWith({}, { relations: { self: async () => ++runs > 0 } });
    const interact = () => Slow.interact({ actor: as(), scope: "read", existing: row });
    const settled = await interact().settled();
    expect([explain(settled, "email").access, explain(settled, "phone").access, runs]).toStrictEqual([
      "allow",
      "allow",
      1,
    ]);
    expect(() => explain(interact(), "email")).toThrow('relation "self"');
  });

  test("behind a ref an async relation is unknown, as it is for can", async () => {
    const Slow = userWith({ boss: ref(() => Slow) }, { relations: { self: async () => true } });
    const reading = await Slow.interact({ actor: as(), scope: "read", existing: { boss: row } }).settled();
    expect(reading.can("boss.email")).toBe(false);
    expect(explain(reading, "boss.email")).toMatchObject({
      access: "deny",
      reason: expect.stringContaining("since one is async"),
    });
  });

  test("refuses what is no interaction", () => {
    expect(() => explain(User, "name")).toThrow("Model.interact({ actor, scope })");
  });
});

describe("over random models", () => {
  test.each(BOTH_SORTS)(
    "explain agrees with can, and names a policy or a rule for every leaf, in %s",
    (_, additions, share) => {
      const causes =
        /(?:allow|mask|deny|only)\(.*\) on |no policy on .* allows this actor|means no one|no input sets it|is the key of|is a ref|, so no one reads it/;
      fc.assert(
        fc.property(scenarios({ additions }), ({ spec, actor, scopes, record }) => {
          const Model = buildModel(spec);
          const inside = (field) =>
            Object.keys([spec, ...spec.linked].find(({ name }) => name === field.target)?.blueprints ?? {});
          for (const scope of [...Object.values(scopes), "delete"]) {
            const interaction = Model.interact({
              actor,
              scope,
              existing: scope === scopes.create ? undefined : record,
            });
            expect(explain(interaction).access === "allow").toBe(interaction.can());
            for (const { field, key, path, isLeaf } of fieldsOf(spec)) {
              for (const steps of [path, ...inside(field).map((name) => [...path, name])])
                expect(explain(interaction, steps).access === "allow").toBe(interaction.can(steps));
              if (!isLeaf || /(?:^|\.)(?:first|second|false|true|0|7)(?:\.|$)/.test(key)) continue;
              expect(explain(interaction, path).reason).toMatch(causes);
            }
          }
        }),
        { seed: 31, numRuns: 200 * share },
      );
    },
  );

  test("explain agrees with what a collide reads, masks and strips", () => {
    const options = {
      kinds: ["string", "container"],
      hooks: false,
      validators: false,
      without: ["storedAs", "required", "default"],
    };
    const filled = (fields, text) =>
      Object.fromEntries(
        Object.entries(fields).map(([name, field]) => [
          name,
          field.fields ? filled(field.fields, text) : text,
        ]),
      );
    const seen = new Set();
    fc.assert(
      fc.property(scenarios(options), ({ spec, actor, scopes, record }) => {
        const Model = buildModel(spec);
        const existing = { ...record, ...filled(spec.blueprints, "ab@b.org") };
        const sent = filled(spec.blueprints, "new text");
        const uses = [
          [{ scope: scopes.read, existing }, existing, "ab@b.org"],
          [{ scope: scopes.update, existing }, sent, "new text"],
          [{ scope: scopes.create, draft: true }, sent, "new text"],
        ];
        for (const [terms, data, whole] of uses) {
          const interaction = Model.interact({ actor, ...terms });
          const { value } = interaction.collide(data);
          for (const { path } of fieldsOf(spec).filter(({ isLeaf }) => isLeaf)) {
            const got = path.reduce((holder, step) => holder?.[step], value);
            const access = got === whole ? "allow" : got !== undefined && data === existing ? "mask" : "deny";
            expect(explain(interaction, path).access).toBe(access);
            seen.add(access);
          }
        }
      }),
      { seed: 32, numRuns: 400 },
    );
    expect(seen.size).toBe(3);
  });
});
