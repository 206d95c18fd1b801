import { readFileSync } from "node:fs";
import fc from "fast-check";
import * as fieldgate from "fieldgate";
import { accessMatrix, diffAccess } from "fieldgate/inspect";
import { describe, expect, test } from "vitest";
import { buildModel, modelSpecs, scenarios } from "../support/random-models.js";
import { Ticket } from "./fixtures/ticket.js";
import { answersFor, EVERY_ACTOR, fieldsOf, inEveryRelation, meets, userWith } from "./support.js";

const {
  allow,
  collection,
  container,
  deny,
  keepLast,
  mask,
  model,
  number,
  only,
  ownedBy,
  redact,
  ref,
  string,
} = fieldgate;

const changesBetween = (before, after) => diffAccess(accessMatrix(before), accessMatrix(after));
const linesBetween = (before, after) =>
  changesBetween(before, after).map(({ type, message }) => `${type}: ${message}`);
const withX = (policies, options) => userWith({ x: string({ policies }) }, options);
const reads = (who, ...also) => allow(who, "read", ...also);

describe("diffAccess", () => {
  test("lists each change as data, with a plain line", () => {
    const after = userWith().extend({ blueprints: { phone: string({ policies: [reads("support")] }) } });
    expect(changesBetween(userWith(), after)).toStrictEqual([
      {
        type: "opened",
        model: "User",
        field: "phone",
        action: "read",
        who: "support",
        message: "support can now read User.phone unmasked",
      },
    ]);
  });

  const [last4, hidden] = [mask("support", keepLast(4)), mask("intern", redact("-"))];
  test.each([
    [
      "a change for two roles together",
      [reads("admin")],
      [reads("admin"), reads("support", "intern")],
      "opened: an actor who is intern and support can now read User.x",
    ],
    [
      "a deny of a role that had no allow",
      [reads("admin")],
      [reads("admin"), deny("intern")],
      "closed: an actor who is admin and intern can no longer read User.x",
    ],
    [
      "a deny that is lifted",
      [reads("authenticated"), deny("intern")],
      [reads("authenticated")],
      "opened: intern can now read User.x",
    ],
    ["strangers", [reads("authenticated")], [reads("*")], "opened: a stranger can now read User.x"],
    [
      "a relation that is no longer needed",
      [reads("self")],
      [reads("authenticated")],
      "opened: anyone authenticated can now read User.x",
    ],
    ["a new mask", [], [last4], "opened: support can now read User.x masked"],
    ["a mask that is gone", [last4], [], "closed: support can no longer read User.x masked"],
    [
      "a mask in place of an allow",
      [reads("support")],
      [last4],
      "closed: support can no longer read User.x unmasked",
    ],
    [
      "a masker that shows more",
      [last4],
      [mask("support", keepLast(8))],
      "changed: support now reads User.x through keepLast(8), not keepLast(4)",
    ],
    [
      "another mask that wins",
      [last4, hidden],
      [hidden, last4],
      'changed: an actor who is intern and support now reads User.x through redact("-"), not keepLast(4)',
    ],
    ["a create", [], [allow("intern", "create")], "opened: intern can now set User.x on create"],
    ["an update", [allow("self", "update")], [], "closed: self can no longer update User.x"],
  ])("shows %s", (_, before, after, line) => {
    expect(linesBetween(withX(before), withX(after))).toStrictEqual([line]);
  });

  test("shows a change that matters only where a relation is unknown", () => {
    const options = { relations: { self: () => undefined } };
    const changes = changesBetween(
      withX([reads("*"), deny("self", "read", "admin"), deny("admin", "read", "intern")], options),
      withX([reads("*"), deny("admin", "read", "intern")], options),
    );
    expect(changes).toMatchObject([{ type: "opened", field: "x", who: "admin and not intern" }]);
  });

  test("shows what a change of inherits opens and closes", () => {
    const policies = [reads(["support", "admin"]), deny("intern")];
    expect(linesBetween(withX(policies), withX(policies, { inherits: { admin: ["intern"] } }))).toStrictEqual(
      ["closed: an actor who is admin and not intern can no longer read User.x"],
    );
    expect(linesBetween(userWith(), userWith({}, { inherits: { intern: ["support"] } }))).toStrictEqual([
      "opened: intern can now read User.phone masked",
    ]);
  });

  test("shows a change that matters only where two scopes are named at once", () => {
    const gated = (policies) =>
      userWith(
        { box: container({ x: string({ policies }) }, { policies: [allow("*", "list")] }) },
        { scopes: { list: "read", export: "read" } },
      );
    expect(linesBetween(gated([]), gated([allow("admin", "export")]))).toStrictEqual([
      "opened: an actor who is admin and in scope export and in scope list can now read User.box.x",
    ]);
  });

  test("shows that a record can now be moved out of an only, and who can delete", () => {
    const doc = (policies) =>
      model({
        name: "Doc",
        roles: ["editor"],
        relations: { sameOrg: ownedBy("orgId", "orgId") },
        policies,
        blueprints: { orgId: string() },
      });
    expect(
      linesBetween(
        doc([allow("editor", "update"), only("sameOrg")]),
        doc([allow("editor", ["update", "delete"], "sameOrg")]),
      ),
    ).toStrictEqual([
      "opened: editor can now update Doc records, going by the relations that they have afterwards",
      "opened: an actor who is editor and sameOrg can now delete Doc records",
    ]);
  });

  test("shows who can now remove an item, or set a field of a new one", () => {
    const links = (scopes, policies) =>
      userWith({
        links: collection(container({ id: string(), cost: number({ policies }) }), {
          key: "id",
          policies: [allow("self", scopes)],
        }),
      });
    const before = links(["read", "write"], []);
    expect(linesBetween(before, links("*", []))).toStrictEqual([
      "opened: self can now remove User.links, or from it",
    ]);
    expect(linesBetween(before, links(["read", "write"], [allow("self", "create")]))).toStrictEqual([
      "opened: self can now set User.links.*.cost in what an update adds",
    ]);
  });

  test("shows a change behind a ref, and a ref that leads elsewhere", () => {
    const post = (Target) =>
      model({ name: "Post", policies: [allow("*")], blueprints: { author: ref(Target) } });
    expect(linesBetween(post(withX([])), post(withX([reads("intern")])))).toStrictEqual([
      "opened: intern can now read User.x",
    ]);
    const [User, Card] = [userWith(), userWith().pick(["name"])];
    const [before, after] = [Card, User].map((Target) => accessMatrix({ User, Card, Post: post(Target) }));
    expect(diffAccess(before, after)).toMatchObject([
      { type: "changed", message: "Post.author is now a ref to User, not a ref to Card" },
    ]);
  });

  test("shows an ownedBy that reads another key, and a role that became a relation", () => {
    expect(
      linesBetween(userWith(), userWith({}, { relations: { self: ownedBy("org", "org") } })),
    ).toStrictEqual(['changed: the relation self of User is now ownedBy("org", "org"), not ownedBy("id")']);
    const vip = (options) =>
      model({ name: "M", ...options, policies: [reads("vip")], blueprints: { x: string() } });
    expect(changesBetween(vip({ roles: ["vip"] }), vip({ relations: { vip: () => true } }))).toMatchObject([
      { type: "opened" },
      { type: "closed" },
    ]);
  });

  test("a field that comes or goes is opened or closed", () => {
    expect(linesBetween(userWith(), withX([reads("*")]))).toStrictEqual([
      "opened: anyone can now read User.x",
    ]);
    expect(linesBetween(withX([reads("*")]), userWith())).toStrictEqual([
      "closed: anyone can no longer read User.x",
    ]);
  });

  test.each([
    ["an allow that another covers", [reads("authenticated")], [reads("authenticated"), reads("admin")]],
    ["a need that ownedBy has anyway", [reads("self")], [reads("self", "authenticated")]],
    ["a mask behind an allow", [reads("support")], [reads("support"), last4]],
    [
      "the order of masks that show the same",
      [last4, mask("intern", keepLast(4))],
      [mask("intern", keepLast(4)), last4],
    ],
    ["a deny in a scope that no one has", [reads("admin")], [reads("admin"), deny("admin", "write")]],
  ])("shows nothing for %s", (_, before, after) => {
    expect(changesBetween(withX(before), withX(after))).toStrictEqual([]);
  });

  test("shows nothing for an unused role or scope, a tag, or a closed field", () => {
    const after = userWith(
      { x: string({ policies: [], tags: ["pii"] }) },
      { roles: ["admin", "support", "new"], scopes: { list: "read" } },
    );
    expect(changesBetween(userWith(), after)).toStrictEqual([]);
  });

  test("any change of a policy that changes what some actor can do shows", () => {
    const behaviourOf = (spec, { record, input, patch }) => {
      const Model = buildModel(spec);
      const scopes = ["read", "create", "update", "delete", ...Object.keys(spec.scopes)];
      const outcomes = scopes.flatMap((scope) => {
        const base = spec.scopes[scope] ?? scope;
        const records = base === "create" ? [undefined] : inEveryRelation(spec, record);
        return EVERY_ACTOR.flatMap((actor) =>
          records.map((existing) =>
            Model.interact({ actor, scope, existing }).collide(
              { read: existing, create: input, update: patch }[base],
            ),
          ),
        );
      });
      return JSON.stringify(outcomes);
    };
    const names = ["staff", "admin", "*", "authenticated"];
    const edits = [
      (list, at) => list.splice(at, 1),
      (list, at, name) => (list[at] = { ...list[at], who: [name] }),
      (list, at, name) => list[at].type !== "only" && (list[at] = { ...list[at], also: [name] }),
      (list, at) => (list[at] = { ...list[at], scopes: ["read"] }),
      (list) => list.reverse(),
      (list, _, name) => list.push({ type: "deny", who: [name], scopes: ["*"], also: ["staff"] }),
      (list, at, name) =>
        list.push({ type: "allow", who: [name], scopes: [["update", "delete", "create"][at % 3]], also: [] }),
    ];
    const counts = { true: 0, false: 0 };
    fc.assert(
      fc.property(
        scenarios({ depth: 2 }),
        fc.noBias(fc.array(fc.nat(999), { minLength: 4, maxLength: 4 })),
        (scenario, dice) => {
          const edited = structuredClone(scenario.spec);
          const holders = [edited, ...edited.linked].flatMap((spec) => [
            spec,
            ...fieldsOf(spec).map(({ field }) => field),
          ]);
          const lists = holders.map(({ policies }) => policies).filter((policies) => policies?.length > 0);
          fc.pre(lists.length > 0);
          const list = lists[dice[0] % lists.length];
          edits[dice[1] % edits.length](list, dice[2] % list.length, names[dice[3] % names.length]);

          fc.pre(JSON.stringify(edited) !== JSON.stringify(scenario.spec));

          // Where the diff is not empty there is nothing to prove, and the costly search can be spared.
          const shows = changesBetween(buildModel(scenario.spec), buildModel(edited)).length > 0;
          counts[shows]++;
          if (shows) return;
          expect(behaviourOf(edited, scenario)).toBe(behaviourOf(scenario.spec, scenario));
        },
      ),
      { seed: 21, numRuns: 30 },
    );
    expect(Math.min(counts.true, counts.false)).toBeGreaterThan(5);
  });

  test("whoever gains or loses a field is taken in by a change of the right type, and no change is idle", () => {
    let found = 0;
    const pairs = fc.tuple(modelSpecs({ kinds: ["string"] }), modelSpecs({ kinds: ["string"] }));
    fc.assert(
      fc.property(pairs, (given) => {
        const merged = (key) => ({ ...given[0][key], ...given[1][key] });
        const specs = given.map((spec) => ({
          ...spec,
          relations: merged("relations"),
          scopes: merged("scopes"),
        }));
        const models = specs.map((spec) => buildModel(spec));
        const changes = changesBetween(...models).filter(({ action }) => action === "read");
        const [missed, used] = [[], new Set()];
        for (const actor of EVERY_ACTOR)
          for (const existing of inEveryRelation(specs[0], {}))
            for (const scope of ["read", "list"].filter(
              (name) => name === "read" || name in specs[0].scopes,
            )) {
              const [before, after] = models.map((Model) =>
                Model.interact({ actor, scope, existing }).fields(),
              );
              const situation = { actor, answers: answersFor(specs[0], actor, existing), scopes: [scope] };
              for (const field of [...before, ...after].filter(
                (name) => before.includes(name) !== after.includes(name),
              )) {
                const type = after.includes(field) ? "opened" : "closed";
                const change = changes.find(
                  (each) => each.type === type && each.field === field && meets(each.who, situation),
                );
                if (change) used.add(change);
                else missed.push({ field, type, ...situation });
              }
            }
        expect([missed, used.size]).toStrictEqual([[], changes.length]);
        found += used.size;
      }),
      { seed: 22, numRuns: 30 },
    );
    expect(found).toBeGreaterThan(50);
  });
});

describe("with many roles", () => {
  const roles = Array.from({ length: 30 }, (_, at) => `r${String(at).padStart(2, "0")}`);
  const some = (from, step, count) =>
    Array.from({ length: count }, (_, at) => roles[(from + at * step) % 30]);

  test("one pair of roles among thirty shows, through gates, denies and inherits", () => {
    const big = (extra) => {
      const fields = roles.map((role, at) => [
        `f${at}`,
        string({
          policies: [
            allow(some(at, 7, 5)),
            allow("self", "read"),
            deny(role, "write", roles[(at + 4) % 30]),
            ...(at === 3 ? extra : []),
          ],
        }),
      ]);
      return model({
        name: "Big",
        roles,
        inherits: { r29: ["r28"], r28: ["r27"], r15: ["r02", "r04"] },
        relations: { self: ownedBy("id") },
        policies: [allow(roles), only(["self", ...some(0, 1, 20)])],
        blueprints: { box: container(Object.fromEntries(fields), { policies: [allow(some(0, 2, 15))] }) },
      });
    };
    expect(linesBetween(big([]), big([reads("r06", "r09")]))).toStrictEqual([
      "opened: an actor who is r06 and r09 can now read Big.box.f3",
    ]);
  });

  test("thirty custom scopes are told apart without trying their sets", () => {
    const scoped = (names) =>
      model({
        name: "M",
        roles: ["admin"],
        scopes: Object.fromEntries(roles.map((name) => [name, "update"])),
        policies: [allow("admin", names)],
        blueprints: { x: string() },
      });
    expect(changesBetween(scoped(roles.slice(1)), scoped(roles))).toMatchObject([
      { type: "opened", who: "admin and in scope r00" },
    ]);
  });

  test("where there are too many cases, a matrix is still made, and any difference counts as opened", () => {
    const many = Array.from({ length: 60 }, (_, at) => `r${at}`);
    const pairs = many.flatMap((role, at) =>
      [7, 11, 17].map((factor) => reads(role, many[(at * factor + 13) % 60])),
    );
    const tangled = (policies) =>
      accessMatrix(model({ name: "M", roles: many, policies, blueprints: { x: string() } }));
    const before = tangled(pairs);
    expect(diffAccess(before, before)).toStrictEqual([]);
    expect(diffAccess(before, tangled([...pairs, reads("r0", "r1")]))).toMatchObject([
      {
        type: "opened",
        who: "anyone",
        message: '"read" of M.x may have been opened: there are too many cases to compare',
      },
    ]);
  });
});

describe("a saved matrix", () => {
  // This file stands for those that users keep. It must never be written again.
  const saved = () => JSON.parse(readFileSync(new URL("fixtures/version-1.json", import.meta.url), "utf8"));

  test("of version 1 opens, and means what it meant", () => {
    expect(diffAccess(saved(), accessMatrix(Ticket))).toStrictEqual([]);
    const wider = Ticket.extend({ blueprints: { card: string({ policies: [reads("agent")] }) } });
    expect(diffAccess(saved(), accessMatrix(wider))).toMatchObject([
      { type: "opened", field: "card", action: "read" },
    ]);
  });

  test("is compared by its meaning, not by its text", () => {
    const matrix = accessMatrix(userWith());
    const edited = structuredClone(matrix);
    edited.models.User.fields.email.read = ' (self and anyone)  or nobody or "admin" and authenticated';
    expect(diffAccess(edited, matrix)).toStrictEqual([]);
  });

  test("of a newer version is refused, with the fix", () => {
    expect(() => diffAccess({ format: "fieldgate-access", version: 2, other: [] }, saved())).toThrow(
      "diffAccess: before has format version 2, and this release of fieldgate reads up to version 1. Upgrade fieldgate.",
    );
  });

  test.each([[null], ["{}"], [[]], [{ version: 1, models: {} }], [Ticket]])("%j is no matrix", (given) => {
    expect(() => diffAccess(saved(), given)).toThrow("diffAccess: after is not an access matrix");
  });

  const title = (matrix) => matrix.models.Ticket.fields.title;
  test.each([
    ["its version is not a whole number", (matrix) => (matrix.version = "1")],
    ["models is not an object", (matrix) => delete matrix.models],
    ['it has the unknown key "model"', (matrix) => (matrix.model = {})],
    ["Ticket.fields is not an object", (matrix) => delete matrix.models.Ticket.fields],
    ["Ticket.roles is not a list of names", (matrix) => (matrix.models.Ticket.roles = "agent")],
    ["Ticket.scopes.list is not a base scope", (matrix) => (matrix.models.Ticket.scopes.list = "all")],
    ['Ticket.fields.title has the unknown key "raed"', (matrix) => (title(matrix).raed = "agent")],
    ["Ticket.fields.title.read is not text", (matrix) => (title(matrix).read = ["agent"])],
    [
      "Ticket.fields.title.read names agnet, which is not declared",
      (matrix) => (title(matrix).read = "agnet"),
    ],
    ["Ticket.fields.title.read ends too early", (matrix) => (title(matrix).read = "(agent or")],
    ["Ticket.fields.title.read ends too early", (matrix) => (title(matrix).read = "")],
    ["Ticket.fields.title.read has lead out of place", (matrix) => (title(matrix).read = "agent lead")],
    ["Ticket.fields.title.read has ( out of place", (matrix) => (title(matrix).read = "not (agent)")],
    ["Ticket.fields.title.read is nested too deeply", (matrix) => (title(matrix).read = "(".repeat(1e5))],
  ])("is refused as damaged where %s", (cause, damage) => {
    const matrix = saved();
    damage(matrix);
    expect(() => diffAccess(matrix, saved())).toThrow(`diffAccess: before is damaged: ${cause}`);
  });
});
