// Random models, and the actors and data to put to them, as fast-check arbitraries.
//
//   fc.assert(
//     fc.property(scenarios({ names: "hostile" }), ({ spec, actor, scopes, record, input, patch }) => {
//       const Model = buildModel(spec);
//       Model.interact({ actor, scope: scopes.read }).collide(record);
//       Model.interact({ actor, scope: scopes.create }).collide(input);
//       Model.interact({ actor, scope: scopes.update, existing: record }).collide(patch);
//     }),
//     { seed: 1, numRuns: 300 },
//   );
//
// The parts come singly too, for `chain`: modelSpecs(options), actors(), records(spec, options),
// inputs(spec, options) and patches(spec, record, options). DEFAULTS below lists the options.
// `buildModel(spec, { async: true })` makes each hook return a promise, and `buildModels` gives the
// linked model as well.
//
// A spec is plain data, and always a valid definition. It has the options of `model`, but:
//   relations   { name: { ownedBy: storedKey, actorKey } or { flag: storedKey } }; no field has those keys
//   policies    [{ type, who, scopes, also, masker? }], the masker being a name
//   blueprints  { name: { kind, ...options } }, with `fields` (container), `item` and `key` (collection),
//               `entry` (dictionary), `key` and `variants` (poly), `target` (ref), `values` (choice)
//   linked      the specs of the other models that refs lead to
// Sanitizers and validators are [name, ...arguments]. `get` and `set` are true, for the functions in
// HOOKS; `compute` is the undeclared key that it reads; `fixed` is the value; `lazy` wraps the default
// in a function.
import fc from "fast-check";
import * as exported from "fieldgate";

const fieldgate = { ...exported };

export const SCALARS = ["string", "number", "boolean", "choice", "date", "day"];
export const KINDS = [...SCALARS, "json", "container", "collection", "dictionary", "poly", "ref"];
export const ROLES = ["staff", "admin", "intern"];

const DEFAULTS = {
  /** The blueprints to draw from. It needs a scalar among them. */
  kinds: KINDS,
  /** "safe" names suit GraphQL and dotted paths; "hostile" ones hold quotes and line breaks. */
  names: "safe",
  /** get, set, compute, fixed, lazy defaults, check, and maskers and relations that are not built in. */
  hooks: true,
  /** Sanitizers and validators. */
  validators: true,
  relations: true,
  /** The custom scopes `list`, `import` and `review`. */
  scopes: true,
  /** Options of blueprints to leave out, such as ["storedAs", "aliases"]. */
  without: [],
  /** How far structures nest. */
  depth: 3,
  /** The share of stored values that are junk. */
  storedFaults: 0,
  /** The share of sent values that are junk, blank or null, and of objects that have an unknown key. */
  sentFaults: 0.03,
};

const NAMES = {
  safe: ["title", "note", "size", "code", "extra", "owner", "parts", "meta"],
  hostile: ['a"b', "a'b", "a\nb", "a\\", "${a}`", "*/ a", "a\u2028b", '"]; throw 1; //', "é 😀", "value"],
};
const CUSTOM_SCOPES = { list: "read", import: "create", review: "update" };
const VARIANTS = ["first", "second"];
const ENTRY_KEYS = ["en", "fr", "de"];
const JUNK = [[[]], { junk: {} }, [{ junk: 1 }], "12abc", true, -1.5];

// Dice

function diceFrom(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x45d9f3b);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
  const int = (low, high) => low + Math.floor(next() * (high - low + 1));
  return {
    int,
    chance: (share) => next() < share,
    pick: (list) => list[int(0, list.length - 1)],
    some(list, low, high) {
      const left = [...list];
      const length = Math.min(int(low, high), list.length);
      return Array.from({ length }, () => left.splice(int(0, left.length - 1), 1)[0]);
    },
    times: (low, high, make) => Array.from({ length: int(low, high) }, make),
  };
}

// A near seed is no simpler a case, so only the size shrinks.
function drawn(options, draw) {
  const seeds = fc.noShrink(fc.noBias(fc.integer()));
  return fc
    .tuple(seeds, fc.noBias(fc.integer({ min: 1, max: 6 })))
    .map(([seed, size]) => draw({ ...DEFAULTS, ...options, ...diceFrom(seed), size }));
}

// Specs

function drawPolicy(dice, words, type, inStructure) {
  const common = type === "deny" ? [] : ["*", "*", "authenticated"];
  const who = dice.some([...common, ...words.roles, ...words.relations], 1, type === "deny" ? 1 : 2);
  const hasAlso = type !== "only" && dice.chance(type === "deny" ? 0.4 : 0.15);
  const also = hasAlso ? [dice.pick([...words.roles, ...words.relations])] : [];
  const named = ["read", "read", "write", "create", "update", "delete", ...words.scopes];
  let scopes = dice.chance(0.5) ? ["*"] : dice.some(named, 1, 2);
  if (type === "mask")
    scopes = [dice.pick(["read", "read", "*", ...words.scopes.filter((s) => s === "list")])];
  const createsOnly = scopes.every((scope) => scope === "create" || scope === "import");
  if (type === "allow" && createsOnly && !inStructure) scopes.push("update");
  return { type, who: [...new Set(who)], scopes: [...new Set(scopes)], also };
}

function drawPolicies(dice, words, kind, { inStructure, isKey }) {
  const some = (type, low, high) => dice.times(low, high, () => drawPolicy(dice, words, type, inStructure));
  const maskers = [
    ...(kind === "string" ? ["keepLast", "keepLast", "maskEmail", "redact"] : []),
    ...(dice.hooks && SCALARS.includes(kind) ? ["constant"] : []),
  ];
  if (maskers.length > 0 && !isKey && dice.chance(0.25)) {
    const masks = some("mask", 1, 2).map((policy) => ({ ...policy, masker: dice.pick(maskers) }));
    const writers = dice.chance(0.5) ? [{ type: "allow", who: ["*"], scopes: ["write"], also: [] }] : [];
    return dice.some([...masks, ...writers, ...some("allow", 0, 1), ...some("deny", 0, 1)], 9, 9);
  }
  if (dice.chance(0.62)) return undefined;
  if (dice.chance(0.08)) return [];
  if (dice.chance(0.25)) return some("deny", 1, 2);
  return dice.some([...some("allow", 1, 3), ...some("deny", 0, 1)], 9, 9);
}

const SANITIZERS = {
  string: [["trim"], ["lowercase"], ["collapseSpaces"], ["escapeHtml"]],
  number: [
    ["round", 0],
    ["clamp", 0, 900],
  ],
};
const VALIDATORS = {
  string: [
    ["minLength", 3],
    ["maxLength", 14],
  ],
  number: [["integer"], ["positive"], ["max", 950]],
  collection: [["maxLength", 3]],
};

function drawParts(dice, words, kind, depth) {
  const inner = (place) => drawField(dice, words, depth + 1, { inStructure: true, ...place });
  const object = (fields) => ({
    kind: "container",
    fields: { ...fields, ...drawFields(dice, words, depth + 2) },
    ...(dice.chance(0.3) && { policies: drawPolicies(dice, words, "container", { inStructure: true }) }),
  });
  const canHoldObjects = dice.kinds.includes("container");
  if (kind === "choice") return { values: ["red", "green", "blue"] };
  if (kind === "ref") return { target: dice.pick(words.targets) };
  if (kind === "container") return { fields: drawFields(dice, words, depth + 1) };
  if (kind === "dictionary") return { entry: inner({}) };
  if (kind === "collection") {
    if (!canHoldObjects || dice.chance(0.5)) return { item: inner({}) };
    const policies = drawPolicies(dice, words, "string", { inStructure: true, isKey: true });
    const id = { kind: dice.pick(["string", "number"]), ...(policies && dice.chance(0.5) && { policies }) };
    return { key: "id", item: object({ id }) };
  }
  if (kind !== "poly") return {};
  const variant = () =>
    dice.kinds.includes("ref") && dice.chance(0.15)
      ? { kind: "ref", target: dice.pick(words.targets) }
      : object({});
  return { key: "kind", variants: Object.fromEntries(VARIANTS.map((name) => [name, variant()])) };
}

function drawField(dice, words, depth, { name, inStructure }) {
  const flat = dice.kinds.filter((kind) => SCALARS.includes(kind) || kind === "json" || kind === "ref");
  const nested = dice.kinds.filter((kind) => !flat.includes(kind));
  const goesDeeper = nested.length > 0 && depth < dice.depth && dice.chance(depth === 0 ? 0.45 : 0.3);
  const often = dice.kinds.filter((kind) => (goesDeeper ? kind === "collection" : kind === "string"));
  const kind = dice.pick(goesDeeper ? [...nested, ...often] : [...flat, ...often, ...often, ...often]);

  const field = { kind, ...drawParts(dice, words, kind, depth) };
  const maybe = (option, share, make) => {
    if (!dice.without.includes(option) && dice.chance(share)) field[option] = make();
  };
  const policies = drawPolicies(dice, words, kind, { inStructure });
  if (policies) field.policies = policies;
  maybe("nullable", 0.2, () => true);
  if (name !== undefined && dice.hooks) maybe("compute", 0.05, () => `${name}_source`);
  if (field.compute) return field;
  if (name !== undefined) maybe("storedAs", 0.15, () => `${name}_stored`);
  if (kind === "ref") return field;

  if (dice.hooks && Object.hasOwn(HOOKS.get, kind)) {
    maybe("get", 0.1, () => true);
    maybe("set", field.get ? 0.8 : 0.04, () => true);
  }
  if (dice.validators) {
    const checks = [...(VALIDATORS[kind] ?? []), ...(dice.hooks && kind === "string" ? [["check"]] : [])];
    if (SANITIZERS[kind]) maybe("sanitizers", 0.2, () => dice.some(SANITIZERS[kind], 1, 2));
    if (checks.length > 0) maybe("validators", 0.2, () => dice.some(checks, 1, 2));
  }
  if (name === undefined) return field;

  maybe("required", 0.15, () => true);
  maybe("aliases", 0.1, () => [`${name}_alias`]);
  const isScalar = SCALARS.includes(kind);
  if (dice.hooks && isScalar) maybe("fixed", 0.04, () => drawScalar(dice, field));
  if (field.fixed === undefined && (isScalar || kind === "container" || kind === "collection")) {
    maybe("default", 0.15, () => (isScalar ? drawScalar(dice, field) : kind === "container" ? {} : []));
    if (dice.hooks && field.default !== undefined) maybe("lazy", 0.3, () => true);
  }
  return field;
}

function drawFields(dice, words, depth) {
  const names = dice.some(NAMES[dice.names], depth === 0 ? dice.size : 1, depth === 0 ? dice.size : 3);
  return Object.fromEntries(
    names.map((name) => [name, drawField(dice, words, depth, { name, inStructure: depth > 0 })]),
  );
}

function drawOneSpec(dice, name, targets) {
  const roles = dice.chance(0.85) ? ROLES : ROLES.slice(0, 2);
  const links = [
    ["admin", ["staff"]],
    ["staff", roles.slice(2)],
  ];
  const known = [
    ["mine", { ownedBy: "_owner", actorKey: "id" }],
    ["sameTeam", { ownedBy: "_team", actorKey: "team" }],
    ...(dice.hooks ? [["flagged", { flag: "_flag" }]] : []),
  ];
  const relations = Object.fromEntries(dice.relations ? dice.some(known, 1, 3) : []);
  const scopes = Object.fromEntries(dice.scopes ? dice.some(Object.entries(CUSTOM_SCOPES), 0, 3) : []);
  const words = { roles, relations: Object.keys(relations), scopes: Object.keys(scopes), targets };
  const some = (type, share) => (dice.chance(share) ? [drawPolicy(dice, words, type, false)] : []);
  const broad = { type: "allow", who: [dice.pick(["*", "*", "authenticated"])], scopes: ["*"], also: [] };
  return {
    name,
    roles,
    inherits: Object.fromEntries(links.filter(([, held]) => held.length > 0 && dice.chance(0.35))),
    relations,
    scopes,
    policies: [
      ...(dice.chance(0.65) ? [broad] : some("allow", 0.95)),
      ...some("allow", 0.6),
      ...some("deny", 0.15),
      ...some("only", 0.2),
      ...some("only", 0.04),
    ],
    blueprints: drawFields(dice, words, 0),
  };
}

function drawSpec(dice) {
  const hasLinked = dice.kinds.includes("ref") && dice.chance(0.7);
  const targets = hasLinked ? ["Root", "Linked", "Linked"] : ["Root"];
  const small = { ...dice, size: Math.min(dice.size, 3), depth: Math.min(dice.depth, 1) };
  const root = drawOneSpec(dice, "Root", targets);
  return { ...root, linked: hasLinked ? [drawOneSpec(small, "Linked", targets)] : [] };
}

/** The spec of the model that a ref's `target` names. */
export function specNamed(spec, name) {
  return [spec, ...spec.linked].find((each) => each.name === name);
}

// Models

/** What `get`, `set`, `check` and the masker "constant" do, for tests that work out a result themselves. */
export const HOOKS = {
  get: { string: (text) => String(text).replace(/^~/, ""), number: (stored) => stored - 1000 },
  set: { string: (text) => `~${text}`, number: (value) => value + 1000 },
  check: (text) => !text.endsWith("7"),
  constant: {
    string: "hidden",
    number: 0,
    boolean: false,
    choice: "red",
    date: new Date(0),
    day: "1970-01-01",
  },
};

/** The function that a mask of a spec stands for, on a field of that kind. */
export function maskerOf(name, kind) {
  if (name === "constant") return () => HOOKS.constant[kind];
  return name === "keepLast" ? fieldgate.keepLast(2) : fieldgate[name]("[hidden]");
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** Every model of a spec, by name. `onStructures` are options for each stored structure but a variant. */
export function buildModels(spec, { async = false, onStructures } = {}) {
  const models = {};
  const hook = (run) => (async ? async (...given) => run(...given) : run);
  const call = ([name, ...given]) =>
    name === "check" ? fieldgate.check(hook(HOOKS.check), "must not end in 7") : fieldgate[name](...given);

  function policyOf({ type, who, scopes, also, masker }, kind) {
    if (type !== "mask") return fieldgate[type](who, scopes, ...also);
    const run = maskerOf(masker, kind);
    return fieldgate.mask(who, masker === "constant" ? hook(run) : run, scopes, ...also);
  }

  function blueprintOf({ kind, fields, item, entry, variants, key, target, values, lazy, ...given }, name) {
    const isStructure = (fields ?? item ?? entry ?? variants) && !given.compute && !VARIANTS.includes(name);
    const options = {
      ...given,
      policies: given.policies?.map((policy) => policyOf(policy, kind)),
      sanitizers: given.sanitizers?.map(call),
      validators: given.validators?.map(call),
      default: lazy ? hook(() => given.default) : given.default,
      fixed: given.fixed === undefined ? undefined : hook(() => given.fixed),
      get: given.get && hook(HOOKS.get[kind]),
      set: given.set && hook(HOOKS.set[kind]),
      compute: given.compute && hook((holder) => holder[given.compute]),
      ...(isStructure && onStructures),
    };
    if (kind === "choice") return fieldgate.choice(values, options);
    if (kind === "container") return fieldgate.container(mapValues(fields, blueprintOf), options);
    if (kind === "collection") return fieldgate.collection(blueprintOf(item), { ...options, key });
    if (kind === "dictionary") return fieldgate.dictionary(blueprintOf(entry), options);
    if (kind === "poly") return fieldgate.poly(key, mapValues(variants, blueprintOf), options);
    if (kind === "ref") return fieldgate.ref(() => models[target], options);
    return fieldgate[kind](options);
  }

  for (const { name, roles, inherits, relations, scopes, policies, blueprints } of [spec, ...spec.linked]) {
    models[name] = fieldgate.model({
      name,
      roles,
      inherits,
      scopes,
      relations: mapValues(relations, ({ ownedBy, actorKey, flag }) =>
        flag ? hook((record) => record[flag]) : fieldgate.ownedBy(ownedBy, actorKey),
      ),
      policies: policies.map((policy) => policyOf(policy)),
      blueprints: mapValues(blueprints, blueprintOf),
    });
  }
  return models;
}

export function buildModel(spec, options) {
  return buildModels(spec, options)[spec.name];
}

// Actors and data

function drawActor(dice) {
  if (dice.chance(0.1)) return dice.pick([null, undefined]);
  const ignored = dice.chance(0.1) ? [dice.pick(["ghost", "mine", "flagged"])] : [];
  return {
    ...(dice.chance(0.9) && { id: dice.pick(["u1", "u1", "u2"]) }),
    ...(dice.chance(0.8) && { team: dice.pick(["t1", "t1", "t2"]) }),
    ...(dice.chance(0.9) && { roles: [...dice.some(ROLES, 0, 2), ...ignored] }),
  };
}

/** A valid value, in the form that a read gives. Texts rarely repeat, so a leak can be searched for. */
function drawScalar(dice, { kind, values }) {
  const day = () => `20${dice.int(10, 30)}-0${dice.int(1, 9)}-${dice.int(10, 28)}`;
  if (kind === "string") return `v${dice.int(10_000, 99_999)}${dice.chance(0.1) ? "@ex.org" : ""}`;
  if (kind === "number") return dice.int(1, 999);
  if (kind === "boolean") return dice.chance(0.5);
  if (kind === "choice") return dice.pick(values);
  if (kind === "date") return new Date(`${day()}T10:30:00Z`);
  if (kind === "day") return day();
  return dice.pick([{ deep: [dice.int(1, 999), null] }, [dice.int(1, 999)], `j${dice.int(10_000, 99_999)}`]);
}

const junk = (dice) => structuredClone(dice.pick(JUNK));
const keyOf = ({ item }, number) => (item.fields.id.kind === "number" ? number : `k${number}`);
const defined = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== undefined));

/** Where a stored object holds a field. */
export const storedKeyOf = (name, field) => field.compute ?? field.storedAs ?? name;

function drawStoredObject(dice, spec, fields, hops) {
  const entries = Object.entries(fields).map(([name, field]) => [
    storedKeyOf(name, field),
    dice.chance(0.1) ? dice.pick([undefined, null]) : drawStored(dice, spec, field, hops),
  ]);
  return defined([
    ...entries,
    ["_undeclared", dice.chance(0.3) ? `x${dice.int(10_000, 99_999)}` : undefined],
  ]);
}

function drawStored(dice, spec, field, hops) {
  if (dice.chance(dice.storedFaults)) return junk(dice);
  const inner = (part) => drawStored(dice, spec, part, hops);
  switch (field.kind) {
    case "container":
      return drawStoredObject(dice, spec, field.fields, hops);
    case "collection":
      return dice.some([1, 2, 3, 4], dice.chance(0.1) ? 0 : 1, 3).map((number) => {
        if (!field.key) return inner(field.item);
        return { ...drawStoredObject(dice, spec, field.item.fields, hops), id: keyOf(field, number) };
      });
    case "dictionary":
      return Object.fromEntries(dice.some(ENTRY_KEYS, 0, 3).map((key) => [key, inner(field.entry)]));
    case "poly": {
      const [name, variant] = dice.pick(Object.entries(field.variants));
      if (variant.kind === "container")
        return { [field.key]: name, ...drawStoredObject(dice, spec, variant.fields, hops) };
      return { [field.key]: name, ...(hops < 2 && drawRecord(dice, spec, variant.target, hops + 1)) };
    }
    case "ref":
      return hops >= 2 || dice.chance(0.1) ? "an-id" : drawRecord(dice, spec, field.target, hops + 1);
    default: {
      const value = drawScalar(dice, field);
      return field.get ? HOOKS.set[field.kind](value) : value;
    }
  }
}

function drawRecord(dice, spec, name = spec.name, hops = 0) {
  const facts = defined([
    ["_owner", dice.pick(["u1", "u1", "u1", "u2", null, undefined])],
    ["_team", dice.pick(["t1", "t1", "t1", "t2", null, undefined])],
    ["_flag", dice.pick([true, true, false, false, null, undefined])],
  ]);
  return { ...drawStoredObject(dice, spec, specNamed(spec, name).blueprints, hops), ...facts };
}

function drawSentObject(dice, fields, stored) {
  const entries = Object.entries(fields).map(([name, field]) => {
    const before = stored?.[storedKeyOf(name, field)];
    const isSent = dice.chance(stored ? 0.6 : field.required ? 0.97 : 0.8);
    const key = field.aliases && dice.chance(0.5) ? field.aliases[0] : name;
    return [key, isSent ? drawSent(dice, field, before) : undefined];
  });
  const unknown = [dice.pick(["unknown", "_owner", "_flag", "_undeclared"]), "u1"];
  return defined(dice.some([...entries, ...(dice.chance(dice.sentFaults * 3) ? [unknown] : [])], 99, 99));
}

/** `stored` is what an update finds there, so that a patch can keep, change and remove its parts. */
function drawSent(dice, field, stored) {
  if (dice.chance(dice.sentFaults)) return dice.pick([junk(dice), "", "  ", null]);
  if (field.nullable && dice.chance(0.1)) return null;
  switch (field.kind) {
    case "container":
      return drawSentObject(dice, field.fields, stored);
    case "collection":
      return dice.some([1, 2, 3, 4], 0, 4).map((number) => {
        if (!field.key) return drawSent(dice, field.item);
        const id = keyOf(field, number);
        const before = Array.isArray(stored) ? stored.find((item) => item?.id === id) : undefined;
        return { ...drawSentObject(dice, field.item.fields, before), id };
      });
    case "dictionary":
      return Object.fromEntries(
        dice
          .some(ENTRY_KEYS, 0, 2)
          .map((key) => [
            key,
            stored && dice.chance(0.25) ? null : drawSent(dice, field.entry, stored?.[key]),
          ]),
      );
    case "poly": {
      const name = (dice.chance(0.6) && stored?.[field.key]) || dice.pick(Object.keys(field.variants));
      const isSame = name === stored?.[field.key];
      const parts = drawSentObject(dice, field.variants[name].fields ?? {}, isSame ? stored : undefined);
      return isSame && dice.chance(0.3) ? parts : { [field.key]: name, ...parts };
    }
    case "ref":
      return { _owner: "u1" };
    default: {
      if (stored != null && dice.chance(0.25)) {
        return field.get ? HOOKS.get[field.kind](stored) : structuredClone(stored);
      }
      const value = drawScalar(dice, field);
      if (field.kind === "json" || dice.chance(0.75)) return value;
      return field.kind === "date"
        ? value.toISOString()
        : field.kind === "string"
          ? ` V${value} `
          : `${value}`;
    }
  }
}

function drawScopes(dice, spec) {
  const one = (base) => {
    const custom = Object.keys(spec.scopes).find((name) => spec.scopes[name] === base);
    return custom && dice.chance(0.4) ? custom : base;
  };
  return { read: one("read"), create: one("create"), update: one("update") };
}

// Arbitraries

export const modelSpecs = (options) => drawn(options, drawSpec);

/** Strangers, and actors with and without an id, a team and roles, some of which no model declares. */
export const actors = () => drawn({}, drawActor);

/** Stored records, with undeclared keys, and with each relation true, false or unknown. */
export const records = (spec, options) => drawn(options, (dice) => drawRecord(dice, spec));

/** Bodies for a create. They pay no heed to policies. */
export const inputs = (spec, options) => drawn(options, (dice) => drawSentObject(dice, spec.blueprints));

/** Bodies for an update of `record`. They pay no heed to policies. */
export const patches = (spec, record, options) =>
  drawn(options, (dice) => drawSentObject(dice, spec.blueprints, record));

/** A spec with one of each. `records` holds `record` and three more; `scopes` has a scope for each base. */
export const scenarios = (options) =>
  drawn(options, (dice) => {
    const spec = drawSpec(dice);
    const all = dice.times(4, 4, () => drawRecord(dice, spec));
    return {
      spec,
      actor: drawActor(dice),
      scopes: drawScopes(dice, spec),
      record: all[0],
      records: all,
      input: drawSentObject(dice, spec.blueprints),
      patch: drawSentObject(dice, spec.blueprints, all[0]),
    };
  });
