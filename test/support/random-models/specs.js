import { addTo } from "./additions.js";
import { drawScalar } from "./data.js";
import { HOOKS, isScalarKind, ROLES } from "./vocabulary.js";

const NAMES = {
  safe: ["title", "note", "size", "code", "extra", "owner", "parts", "meta"],
  hostile: ['a"b', "a'b", "a\nb", "a\\", "${a}`", "*/ a", "a\u2028b", '"]; throw 1; //', "é 😀", "value"],
};
const CUSTOM_SCOPES = { list: "read", import: "create", review: "update" };
const VARIANTS = ["first", "second"];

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
    ...(dice.hooks && isScalarKind(kind) ? ["constant"] : []),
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
  decimal: [["positive"], ["max", 950]],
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
  const flat = dice.kinds.filter((kind) => isScalarKind(kind) || ["json", "ref", "file"].includes(kind));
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
  if (name !== undefined && dice.hooks && kind !== "file") maybe("compute", 0.05, () => `${name}_source`);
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
  const isScalar = isScalarKind(kind);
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
  const spec = {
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
  if (!dice.additions) return spec;
  const tools = {
    ...dice,
    words,
    drawPolicies: (kind) => drawPolicies(dice, words, kind, { inStructure: true }),
    drawLeaves: () => drawFields(dice, words, dice.depth + 1),
  };
  addTo(tools, spec.blueprints);
  return spec;
}

export function drawSpec(dice) {
  const hasLinked = dice.kinds.includes("ref") && dice.chance(0.7);
  const targets = hasLinked ? ["Root", "Linked", "Linked"] : ["Root"];
  const small = { ...dice, size: Math.min(dice.size, 3), depth: Math.min(dice.depth, 1) };
  const root = drawOneSpec(dice, "Root", targets);
  return { ...root, linked: hasLinked ? [drawOneSpec(small, "Linked", targets)] : [] };
}
