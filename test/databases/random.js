// Random rows, relations, policies and actors, from small pools of values that databases like to confuse.
import fc from "fast-check";
import {
  allow,
  boolean,
  choice,
  collection,
  container,
  date,
  day,
  deny,
  json,
  matches,
  model,
  number,
  only,
  ownedBy,
  string,
} from "fieldgate";

const of = (...values) => fc.constantFrom(...values);

const NOON = Date.parse("2026-03-02T12:00:00Z");
const UUID = "0a1b2c3d-0000-4000-8000-00000000000f";

const TEXTS = ["a", "A", "a ", "é", "e", "7", "07", "7abc", "1", "", "2.5"];
const MOMENTS = [NOON - 1, NOON, NOON + 1, Date.parse("2026-03-02")].map((time) => new Date(time));
const DAYS = ["2026-03-01", "2026-03-02", "2026-03-03"];
const MOMENT_TEXTS = [
  "2026-03-02T12:00:00.000Z",
  "2026-03-02 13:30:00+01:30",
  "2026-03-02T12:00",
  "2026-02-30",
  DAYS[1],
];
const NUMBERS = [0, 1, 7, -3, 2.5, -2.5, 1.5, 12.5, 1e21, 2 ** 31];

/** Besides what is stored: what no column can hold, and what is no value at all. */
const ODD = [
  "😀",
  "a\0",
  "\ud83d",
  "' or ''='",
  "{a}",
  'a"\\',
  "12.50",
  "7.0",
  "-0",
  "9007199254740993",
  7n,
  "note",
  "NOTE",
  UUID,
  UUID.toUpperCase(),
];
const NOTHING = [undefined, null, "", { gt: 0 }, ["a"]];

/** In a column undefined is stored as null. In a document and in JSON the key is left out. */
const orNone = (values) => fc.oneof({ arbitrary: values, weight: 4 }, of(null, undefined));

const jsonScalar = orNone(of(...TEXTS, 7, 1, 2.5, 0, true, false, ...MOMENT_TEXTS));
const jsonValue = fc.oneof({ arbitrary: jsonScalar, weight: 8 }, of([], ["a"], {}, { id: 7 }, { id: "a" }));
const orJunk = (values) => fc.oneof({ arbitrary: values, weight: 5 }, of(null, undefined, "a", 7));

function metaFor({ hasJunk, isDeclared, hasOnlyRecords }) {
  if (isDeclared) {
    const declared = jsonScalar.filter((value) => typeof value !== "boolean");
    const list = orNone(
      fc.array(
        jsonScalar.map((value) => value ?? null),
        { maxLength: 3 },
      ),
    );
    return orNone(fc.record({ a: declared, b: orNone(fc.record({ c: declared })), list }));
  }
  const item = fc.record({ k: hasJunk ? jsonValue : jsonScalar });
  return orJunk(
    fc.record({
      a: jsonValue,
      b: orJunk(fc.oneof(fc.record({ c: jsonValue }), of([{ c: "a" }]))),
      list: orJunk(
        fc.array(
          (hasJunk ? jsonValue : jsonScalar).map((value) => value ?? null),
          { maxLength: 3 },
        ),
      ),
      items: orJunk(
        fc.array(hasOnlyRecords ? item : fc.oneof({ arbitrary: item, weight: 6 }, of(null, "a")), {
          maxLength: 3,
        }),
      ),
    }),
  ).filter((meta) => typeof meta !== "string");
}

export function randomData(seed, abilities) {
  const sample = (count, fields, offset) =>
    fc
      .sample(fc.record(fields), { seed: seed + offset, numRuns: count })
      .map((row, at) => ({ id: at + 1, ...row }));
  const text = orNone(of(...TEXTS));
  const projectId = orNone(of(1, 2, 3, 4, 5, 6, 7));
  const things = sample(
    50,
    {
      ownerId: text,
      status: text,
      title: orNone(of(...MOMENT_TEXTS, "7", "a")),
      kind: orNone(of("note", "task")),
      uid: orNone(of(UUID, UUID.replace("f", "e"))),
      level: orNone(of(0, 1, 2, 3, 7, -3)),
      big: orNone(
        of(
          7n,
          1n,
          abilities.hasBigIntegers ? 9007199254740993n : 0n,
          abilities.hasBigIntegers ? 9007199254740992n : 2n,
        ),
      ),
      price: orNone(of("12.50", "7.00", "2.55")),
      ratio: orNone(of(0, 1.5, 2.5, 7, -2.5)),
      flag: orNone(fc.boolean()),
      at: orNone(of(...MOMENTS)),
      day: orNone(of(...DAYS)),
      meta: metaFor(abilities).map((meta) => meta && JSON.parse(JSON.stringify(meta))),
      tags: orNone(fc.array(of(...TEXTS), { maxLength: 3 })),
      projectId,
      parentId: orNone(of(1, 2, 3, 4, 5, 6, 7)),
    },
    0,
  );
  return {
    projects: sample(7, { orgId: text, archivedAt: orNone(of(...MOMENTS)) }, 1),
    things: things.map((thing) => (thing.parentId >= thing.id ? { ...thing, parentId: null } : thing)),
    members: sample(
      70,
      { userId: text, role: orNone(of("a", "A", "e")), thingId: fc.integer({ min: 1, max: 40 }), projectId },
      2,
    ),
  };
}

/** What a path usually holds, by its sort, so that a random condition is often met. */
const LIKELY = {
  text: TEXTS,
  kind: ["note", "task"],
  uuid: [UUID],
  number: [...NUMBERS, "7", "2.55", "12.50", "9007199254740993"],
  boolean: [true, false, 1, 0],
  moment: [...MOMENTS, ...MOMENT_TEXTS, new Date("0000-01-01"), new Date(8e15)],
  day: [...DAYS, ...MOMENTS],
  json: [...TEXTS, 7, 1, 2.5, true, false, MOMENTS[1], MOMENTS[3]],
};

/** A value as a constant, or as what the actor holds. */
class Given {
  constructor(value, isActors) {
    Object.assign(this, { value, isActors });
  }
}

function operatorsFor(sort, abilities) {
  const isText = !["moment", "day"].includes(sort);
  // Only SQL can read text as a number or as a moment.
  const fits = (value) => abilities.readsText || !(value instanceof Date) || sort === "moment";
  const value = fc
    .oneof({ arbitrary: of(...LIKELY[sort]), weight: 5 }, of(...ODD, ...TEXTS, ...NUMBERS, true, MOMENTS[1]))
    .filter(fits);
  const given = (constant, held) =>
    fc.oneof(
      { arbitrary: constant.map((each) => new Given(each)), weight: 2 },
      fc.oneof({ arbitrary: held, weight: 3 }, of(...NOTHING)).map((each) => new Given(each, true)),
    );
  const one = given(value, value);
  const list = given(
    fc.array(fc.oneof(value, value, of(null)), { maxLength: 3 }),
    fc.array(fc.oneof(value, value, of(...NOTHING)), { maxLength: 3 }),
  );
  const hasOrder = sort !== "boolean" && (abilities.readsText || !isText || sort === "number");
  const order = fc
    .tuple(of("gt", "gte", "lt", "lte"), one)
    .filter(([, { value: bound }]) => abilities.readsText || sort !== "number" || !/^\d{4}-/.test(bound));
  return {
    one,
    operators: fc.oneof(
      fc.tuple(of("eq", "ne"), one),
      fc.tuple(of("eq", "ne"), of(new Given(null))),
      fc.tuple(of("in"), list),
      ...(hasOrder ? [order, order] : []),
    ),
  };
}

/** `paths` maps each path to its sort, to `[sort]` for a list of scalars, or to the paths in a list of records. */
function conditionsOn(paths, abilities) {
  const clauses = Object.entries(paths).map(([path, sort]) => {
    let operators;
    if (sort === "record") operators = fc.tuple(of("eq", "ne"), of(new Given(null)));
    else if (typeof sort === "string") operators = operatorsFor(sort, abilities).operators;
    else if (Array.isArray(sort)) operators = fc.tuple(of("has"), operatorsFor(sort[0], abilities).one);
    else operators = fc.tuple(of("some"), conditionsOn(sort, abilities));
    const weight = typeof sort === "string" && sort !== "text" ? 1 : 3;
    return { weight, arbitrary: operators.map(([op, given]) => ({ path, op, given })) };
  });
  return fc.array(fc.oneof(...clauses), { minLength: 1, maxLength: 2 });
}

const NAMES = ["r0", "r1", "r2"];

export function randomCase(abilities) {
  const { own, linked, owners } = abilities;
  const relation = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({
        clauses: conditionsOn(own, abilities),
        sparse: abilities.isNeverSparse ? of(false) : fc.boolean(),
      }),
    },
    {
      weight: 3,
      arbitrary: fc.record({
        clauses: conditionsOn(Object.keys(linked).length > 0 ? linked : own, abilities),
      }),
    },
    {
      weight: 2,
      arbitrary: fc.record({
        ownedBy: of(...owners),
        id: of("a", "A", "7", 7, 7n, 1, "07", "é", UUID, true, { id: "a" }, ...NOTHING),
      }),
    },
  );
  const who = fc.uniqueArray(of(...NAMES, ...NAMES, "staff", "authenticated", "*"), {
    minLength: 1,
    maxLength: 2,
  });
  const policy = (types) =>
    fc.record({
      type: of(...types),
      who,
      scope: of("*", "*", "read", "update", "delete"),
      also: fc.subarray(NAMES, { maxLength: 1 }),
    });
  return fc.record({
    relations: fc.array(relation, { minLength: 3, maxLength: 3 }),
    policies: fc.array(policy(["allow", "allow", "deny", "only"]), { minLength: 1, maxLength: 4 }),
    ofTitle: fc.option(fc.array(policy(["allow", "allow", "deny"]), { maxLength: 2 }), {
      nil: undefined,
      freq: 2,
    }),
    roles: of(null, [], [], [], ["staff"]),
    scope: of("read", "read", "update", "delete"),
    path: of(undefined, undefined, undefined, "title"),
  });
}

function policyOf({ type, who, scope, also }) {
  return type === "only" ? only(who, scope) : { allow, deny }[type](who, scope, ...also);
}

/** The model of a case, and its actor, who holds the values that its relations ask for. */
export function build({ relations, policies, ofTitle, roles }, { isDeclared }) {
  const actor = roles && { roles };
  let count = 0;
  const hold = (value) => {
    const key = `value${count++}`;
    if (actor) actor[key] = value;
    return key;
  };
  const operandOf = ({ value, isActors }) => {
    const key = isActors && hold(value);
    return isActors ? (asker) => asker.actor?.[key] : value;
  };
  const conditionsOf = (clauses) => {
    const conditions = {};
    for (const { path, op, given } of clauses)
      (conditions[path] ??= {})[op] = op === "some" ? conditionsOf(given) : operandOf(given);
    return conditions;
  };
  const made = relations.map((each) =>
    each.clauses
      ? matches(conditionsOf(each.clauses), { sparse: each.sparse })
      : ownedBy(each.ownedBy, hold(each.id)),
  );
  const Thing = model({
    name: "Thing",
    roles: ["staff"],
    relations: Object.fromEntries(NAMES.map((name, at) => [name, made[at]])),
    policies: policies.map(policyOf),
    blueprints: {
      title: string({ policies: ofTitle?.map(policyOf) }),
      ownerId: string(),
      status: string(),
      kind: choice(["note", "task"]),
      uid: string(),
      level: number(),
      big: string(),
      price: number(),
      ratio: number(),
      flag: boolean(),
      at: date(),
      day: day(),
      meta: isDeclared
        ? container({ a: string(), b: container({ c: string() }), list: collection(string()) })
        : json(),
      tags: collection(string()),
    },
  });
  return { Thing, actor };
}
