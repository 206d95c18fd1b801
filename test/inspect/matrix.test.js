import fc from "fast-check";
import * as fieldgate from "fieldgate";
import { accessMatrix, diffAccess, explain } from "fieldgate/inspect";
import { describe, expect, test } from "vitest";
import { allIn, BOTH_SORTS, buildModel, modelSpecs, scenarios } from "../support/random-models.js";
import { answersFor, EVERY_ACTOR, fieldsOf, inEveryRelation, meets, subsetsOf, userWith } from "./support.js";

const {
  allow,
  collection,
  container,
  deny,
  keepLast,
  mask,
  model,
  only,
  ownedBy,
  poly,
  redact,
  ref,
  string,
} = fieldgate;

const entryFor = (policies, options) =>
  accessMatrix(userWith({ x: string({ policies }) }, options)).models.User.fields.x;

describe("accessMatrix", () => {
  test("says who can do what to each field, as plain JSON", () => {
    const matrix = accessMatrix(userWith({ notes: string({ tags: ["pii", "hr"], policies: [] }) }));
    expect(JSON.parse(JSON.stringify(matrix))).toStrictEqual(matrix);
    expect(matrix).toStrictEqual({
      format: "fieldgate-access",
      version: 1,
      models: {
        User: {
          roles: ["admin", "intern", "support"],
          relations: { self: 'ownedBy("id")' },
          scopes: {},
          record: { read: "anyone", create: "anyone", update: "admin or self", delete: "admin" },
          fields: {
            email: { read: "admin or self", create: "anyone", update: "admin or self" },
            id: { read: "anyone" },
            name: { read: "anyone", create: "anyone", update: "admin or self" },
            notes: { tags: ["hr", "pii"] },
            phone: {
              read: "admin or self",
              masked: { "keepLast(4)": "support" },
              create: "anyone",
              update: "admin or self",
            },
          },
        },
      },
    });
  });

  const inherits = { inherits: { admin: ["support"] } };
  const scopes = { scopes: { list: "read", export: "read" } };
  test.each([
    ["both roles that a policy needs", [allow("support", "read", "admin")], {}, "admin and support"],
    ["a role that inherits an allow", [allow("support")], inherits, "admin or support"],
    ["a role that inherits a deny", [allow("*"), deny("support")], inherits, "not admin and not support"],
    ["authenticated", [allow("authenticated"), deny("intern")], {}, "authenticated and not intern"],
    ["strangers alone", [allow("*"), deny("authenticated")], {}, "not authenticated"],
    ["no role that authenticated covers", [allow(["admin", "authenticated", "self"])], {}, "authenticated"],
    ["a relation that must be known to fail", [allow("admin"), deny("self")], {}, "admin and not self"],
    ["no allow that a deny undoes", [allow(["admin", "intern"]), deny("intern")], {}, "admin and not intern"],
    [
      "a custom scope",
      [allow("admin"), allow("support", "list")],
      scopes,
      "admin or (support and in scope list)",
    ],
    [
      "a deny in one of several scopes",
      [allow("*", "list"), deny("*", "export")],
      scopes,
      "in scope list and not in scope export",
    ],
  ])("names %s", (_, policies, options, read) => {
    expect(entryFor(policies, options).read).toBe(read);
  });

  test("gives each masker those for whom it wins", () => {
    const masks = [
      mask("support", keepLast(4)),
      mask("intern", redact("-")),
      mask("support", redact("never")),
    ];
    expect(entryFor(masks).masked).toStrictEqual({
      "keepLast(4)": "support",
      'redact("-")': "intern and not support",
    });
  });

  test("a later mask also wins where the relation of an earlier one is unknown", () => {
    const { masked } = entryFor([mask("self", keepLast(4)), mask("support", redact("-"))]);
    expect(masked['redact("-")']).toBe("support and (unknown self or not self)");
  });

  test("a masker of the app's own goes by its name, and those without one are kept apart", () => {
    const initial = (text) => text[0];
    const masks = [mask("admin", initial), mask("support", () => "a"), mask("intern", () => "b")];
    expect(entryFor(masks).masked).toStrictEqual({
      custom: "intern and not admin and not support",
      "custom #2": "support and not admin",
      initial: "admin",
    });
  });

  test("only binds the record that a create or an update would store", () => {
    const { record, fields } = accessMatrix(
      model({
        name: "Doc",
        roles: ["editor", "staff"],
        relations: { sameOrg: ownedBy("orgId", "orgId") },
        policies: [allow("editor"), only(["sameOrg", "staff"])],
        blueprints: { orgId: string() },
      }),
    ).models.Doc;
    expect(fields.orgId.create).toBe("editor and (staff or sameOrg)");
    expect(record.store).toBe("staff or sameOrg");
  });

  test("says who may add to a structure, replace it and remove from it", () => {
    const item = container({
      id: string(),
      kind: string({ policies: [allow("self", ["read", "create"]), allow("admin")] }),
    });
    const policies = [
      allow("self", ["read", "write"]),
      allow("support", ["update", "delete"]),
      allow("admin"),
    ];
    const { fields } = accessMatrix(userWith({ links: collection(item, { key: "id", policies }) })).models
      .User;
    expect(fields.links).toStrictEqual({
      add: "admin or support or self",
      replace: "admin",
      remove: "admin or support",
    });
    expect(fields["links.*.kind"]).toMatchObject({ update: "admin", setWhenNew: "self" });
  });

  test("keeps apart variants, and names that look like paths", () => {
    const pay = poly("kind", {
      card: container({ no: string() }),
      bank: container({ no: string({ policies: [] }) }),
    });
    const { fields } = accessMatrix(userWith({ pay, "pay.card": string() })).models.User;
    expect(Object.keys(fields).filter((key) => key.includes("pay"))).toStrictEqual([
      '"pay.card"',
      "pay",
      "pay.bank",
      "pay.bank.no",
      "pay.card",
      "pay.card.no",
    ]);
    expect(fields["pay.bank.no"]).toStrictEqual({});
  });

  test("holds the models that refs lead to, also two of one name", () => {
    const User = userWith();
    const Post = model({
      name: "Post",
      policies: [allow("*")],
      blueprints: { reader: ref(User.pick(["name"])), author: ref(User), parent: ref(() => Post) },
    });
    const { models } = accessMatrix(Post);
    expect(Object.keys(models)).toStrictEqual(["Post", "User", "User@Post.reader"]);
    expect(Object.values(models.Post.fields).map((field) => field.ref)).toStrictEqual([
      "User",
      "Post",
      "User@Post.reader",
    ]);
  });

  test("takes a list of models, or an object that gives them keys", () => {
    const User = userWith();
    const Card = User.pick(["name"]);
    expect(accessMatrix([User, User])).toStrictEqual(accessMatrix(User));
    expect(Object.keys(accessMatrix({ User, Card, Alias: User }).models)).toStrictEqual(["Card", "User"]);
    expect(() => accessMatrix([User, Card])).toThrow(
      'two models are named "User". Give each a key of its own',
    );
  });

  test.each([[undefined], ["User"], [[]], [{}], [{ User: { name: "User" } }]])("refuses %j", (given) => {
    expect(() => accessMatrix(given)).toThrow(/^accessMatrix: .*model.*\. Give it /);
  });

  test("runs no hook", () => {
    const fail = () => expect.unreachable();
    const relations = { self: fail };
    const { fields } = accessMatrix(userWith({ x: string({ compute: fail }) }, { relations })).models.User;
    expect(fields.x).toStrictEqual({ read: "anyone" });
  });

  test("any name of a role survives saving", () => {
    const roles = ["not", "a or b", 'say "x"', "(", "__proto__", "in scope", "ü\n", "org:admin", "anyone"];
    const matrixFor = (who) =>
      accessMatrix(model({ name: "M", roles, policies: [allow(who, "read")], blueprints: { x: string() } }));
    for (const role of roles) {
      const saved = JSON.parse(JSON.stringify(matrixFor(roles.filter((each) => each !== role))));
      const who = ["org:admin", "__proto__"].includes(role) ? role : JSON.stringify(role);
      expect(diffAccess(saved, matrixFor(roles))).toMatchObject([{ type: "opened", who }]);
    }
  });
});

describe("over random models", () => {
  const scopeSets = (spec, base) =>
    subsetsOf(Object.keys(spec.scopes).filter((name) => spec.scopes[name] === base)).map((custom) =>
      custom.length > 0 ? custom : [base],
    );

  /** Reversed, but for the ways to a tree's `self`: the first of those gives a level its key in the matrix. */
  function reordered(entries) {
    const isWay = ([, field]) => allIn(field).some(({ repeats }) => repeats);
    return [...entries.filter((entry) => !isWay(entry)).reverse(), ...entries.filter(isWay)];
  }

  /** A second custom scope of one base, so that scopes can be named together. */
  function withExport(spec) {
    let turn = 0;
    const swap = (key, value) =>
      key === "scopes" && Array.isArray(value)
        ? value.map((name) => (name === "read" && turn++ % 2 ? "export" : name))
        : value;
    const copy = JSON.parse(JSON.stringify({ ...spec, linked: [] }), swap);
    return { ...copy, scopes: { ...spec.scopes, export: "read" }, linked: spec.linked };
  }

  test.each(BOTH_SORTS)(
    "the matrix agrees with each plan, for every set of roles, relations and scopes, in %s",
    (_, additions, share) => {
      let compared = 0;
      fc.assert(
        fc.property(modelSpecs({ additions }).map(withExport), (spec) => {
          const Model = buildModel(spec);
          const { record: whole, fields } = accessMatrix(Model).models.Root;
          const byPath = new Map();
          for (const { key, path, isLeaf } of fieldsOf(spec))
            byPath.set(path.join("."), [...(byPath.get(path.join(".")) ?? []), isLeaf && fields[key]]);
          // Beside a variant that is a ref, `can` also asks the other model.
          const linked = fieldsOf(spec)
            .filter(({ field }) => field.kind === "ref")
            .map(({ path }) => `${path.join(".")}.`);
          const paths = [...byPath].filter(
            ([path, entries]) => entries.every(Boolean) && !linked.some((start) => path.startsWith(start)),
          );

          for (const actor of EVERY_ACTOR)
            for (const existing of inEveryRelation(spec, {}))
              for (const base of ["read", "update", "delete"])
                for (const scopes of scopeSets(spec, base)) {
                  const interaction = Model.interact({ actor, scope: scopes, existing });
                  const holds = (who) =>
                    meets(who, { actor, answers: answersFor(spec, actor, existing), scopes });
                  const told = [holds(whole[base])];
                  const done = [interaction.can()];
                  for (const [path, entries] of base === "delete" ? [] : paths) {
                    told.push(entries.every((entry) => holds(entry[base])));
                    done.push(interaction.can(path));
                    if (base !== "read" || entries.length > 1 || !entries[0].masked || told.at(-1)) continue;
                    told.push(Object.values(entries[0].masked).filter(holds).length);
                    done.push(+(explain(interaction, path).access === "mask"));
                  }
                  compared += told.length;
                  expect(told.join()).toBe(done.join());
                }
        }),
        { seed: 11, numRuns: 40 * share },
      );
      expect(compared).toBeGreaterThan(30_000 * share);
    },
  );

  test("the matrix says which fields a collide reads, through which masker, and which it lets a create set", () => {
    const flat = {
      kinds: ["string"],
      hooks: false,
      validators: false,
      without: ["storedAs", "required", "default"],
    };
    const maskers = {
      "keepLast(2)": "••••••rg",
      "maskEmail()": "a•@b.org",
      'redact("[hidden]")': "[hidden]",
    };
    fc.assert(
      fc.property(scenarios(flat), ({ spec, scopes }) => {
        const Model = buildModel(spec);
        const { fields } = accessMatrix(Model).models.Root;
        const data = Object.fromEntries(Object.keys(fields).map((name) => [name, "ab@b.org"]));
        const told = (valueOf) =>
          Object.fromEntries(Object.entries(fields).map(([name, entry]) => [name, valueOf(entry)]));
        for (const actor of EVERY_ACTOR) {
          for (const record of inEveryRelation(spec, data)) {
            const holds = (who) =>
              meets(who, { actor, answers: answersFor(spec, actor, record), scopes: [scopes.read] });
            expect(Model.interact({ actor, scope: scopes.read }).collide(record).value ?? {}).toEqual(
              told(({ read, masked = {} }) =>
                holds(read) ? "ab@b.org" : maskers[Object.keys(masked).find((name) => holds(masked[name]))],
              ),
            );
          }
          // The record that is stored has no key for any relation.
          const situation = { actor, answers: answersFor(spec, actor, {}), scopes: [scopes.create] };
          expect(Model.interact({ actor, scope: scopes.create }).collide(data).value ?? {}).toEqual(
            told(({ create }) => (meets(create, situation) ? "ab@b.org" : undefined)),
          );
        }
      }),
      { seed: 12, numRuns: 120 },
    );
  });

  test.each(BOTH_SORTS)(
    "reordering and rewording a model leaves its matrix the same, byte for byte, in %s",
    (_, additions, share) => {
      const reword = (key, value) => {
        if (key === "roles" || key === "who") return value.toReversed();
        if (["blueprints", "fields", "variants", "relations"].includes(key))
          return Object.fromEntries(reordered(Object.entries(value)));
        if (key !== "policies") return value;
        const masks = value.filter(({ type }) => type === "mask");
        const others = value.filter(({ type }) => type !== "mask").reverse();
        const split = others.flatMap((policy) => {
          const scopes = policy.scopes.flatMap((name) =>
            name === "*" ? ["write", "delete", "read"] : [name],
          );
          // Each reserve must hold, so one for two roles is not one for each.
          if (policy.type === "reserve") return [policy];
          return policy.type === "only"
            ? [policy, { ...policy, scopes }]
            : policy.who.map((name) => ({ ...policy, scopes, who: [name] }));
        });
        return [...masks, ...split];
      };
      fc.assert(
        fc.property(modelSpecs({ names: "hostile", additions }), (spec) => {
          const reworded = JSON.parse(JSON.stringify(spec), reword);
          const [before, after] = [spec, reworded].map((each) => accessMatrix(buildModel(each)));
          expect(JSON.stringify(after)).toBe(JSON.stringify(before));
          expect(diffAccess(before, after)).toStrictEqual([]);
        }),
        { seed: 13, numRuns: 80 * share },
      );
    },
  );
});
