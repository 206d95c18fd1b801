// Actors, stored records and bodies for a spec.
import { LEVELS_WITH_DATA } from "./trees.js";
import { HOOKS, ROLES, specNamed, storedKeyOf, tagOf } from "./vocabulary.js";

const ENTRY_KEYS = ["en", "fr", "de"];
const JUNK = [[[]], { junk: {} }, [{ junk: 1 }], "12abc", true, -1.5];

export function drawActor(dice) {
  if (dice.chance(0.1)) return dice.pick([null, undefined]);
  const ignored = dice.chance(0.1) ? [dice.pick(["ghost", "mine", "flagged"])] : [];
  return {
    ...(dice.chance(0.9) && { id: dice.pick(["u1", "u1", "u2"]) }),
    ...(dice.chance(0.8) && { team: dice.pick(["t1", "t1", "t2"]) }),
    ...(dice.chance(0.9) && { roles: [...dice.some(ROLES, 0, 2), ...ignored] }),
  };
}

/** A valid value, in the form that a read gives. Texts rarely repeat, so a leak can be searched for. */
export function drawScalar(dice, { kind, values }) {
  const day = () => `20${dice.int(10, 30)}-0${dice.int(1, 9)}-${dice.int(10, 28)}`;
  if (kind === "string") return `v${dice.int(10_000, 99_999)}${dice.chance(0.1) ? "@ex.org" : ""}`;
  if (kind === "number") return dice.int(1, 999);
  if (kind === "decimal") return `${dice.int(1, 999)}${dice.pick(["", ".5", ".50", ".25"])}`;
  if (kind === "boolean") return dice.chance(0.5);
  if (kind === "choice") return dice.pick(values);
  if (kind === "date") return new Date(`${day()}T10:30:00Z`);
  if (kind === "day") return day();
  return dice.pick([{ deep: [dice.int(1, 999), null] }, [dice.int(1, 999)], `j${dice.int(10_000, 99_999)}`]);
}

const junk = (dice) => structuredClone(dice.pick(JUNK));
const keyOf = ({ item }, number) => ({ number, decimal: `${number}.0` })[item.fields.id.kind] ?? `k${number}`;
const isTooDeep = ({ levels = LEVELS_WITH_DATA }, { level }) => level >= levels;
const variantsOf = (dice, { variants }) =>
  Object.entries(variants).filter(([, each]) => !isTooDeep(dice, each));

/** No record is linked below a tree's first level, and a linked one has no more than that. Both would make data huge. */
const hopsIn = ({ repeats }, hops) => (repeats ? 2 : hops);

function drawFile(dice) {
  const type = dice.chance(dice.sentFaults * 2) ? "text/html" : "image/png";
  return new File(["x".repeat(dice.int(1, 99))], `f${dice.int(10_000, 99_999)}.png`, {
    type,
    lastModified: 0,
  });
}

const defined = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== undefined));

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
  if (isTooDeep(dice, field)) return undefined;
  if (isTooDeep(dice, field.item ?? field.entry ?? {})) return field.item ? [] : {};
  if (dice.chance(dice.storedFaults)) return junk(dice);
  const inner = (part) => drawStored(dice, spec, part, hopsIn(field, hops));
  switch (field.kind) {
    case "container":
      return drawStoredObject(dice, spec, field.fields, hopsIn(field, hops));
    case "collection":
      return dice.some([1, 2, 3, 4], dice.chance(0.1) ? 0 : 1, field.item.repeats ? 2 : 3).map((number) => {
        if (!field.key) return inner(field.item);
        return {
          ...drawStoredObject(dice, spec, field.item.fields, hopsIn(field.item, hops)),
          id: keyOf(field, number),
        };
      });
    case "dictionary":
      return Object.fromEntries(
        dice.some(ENTRY_KEYS, 0, field.entry.repeats ? 2 : 3).map((key) => [key, inner(field.entry)]),
      );
    case "poly": {
      const [name, variant] = dice.pick(variantsOf(dice, field));
      const tag = { [field.key]: tagOf(field, name) };
      if (variant.kind === "container")
        return { ...tag, ...drawStoredObject(dice, spec, variant.fields, hopsIn(variant, hops)) };
      return { ...tag, ...(hops < 2 && drawRecord({ ...dice, levels: 1 }, spec, variant.target, hops + 1)) };
    }
    case "file":
      return `kept/f${dice.int(10_000, 99_999)}`;
    case "ref":
      return hops >= 2 || dice.chance(0.1)
        ? "an-id"
        : drawRecord({ ...dice, levels: 1 }, spec, field.target, hops + 1);
    default: {
      const value = drawScalar(dice, field);
      return field.get ? HOOKS.set[field.kind](value) : value;
    }
  }
}

export function drawRecord(dice, spec, name = spec.name, hops = 0) {
  const facts = defined([
    ["_owner", dice.pick(["u1", "u1", "u1", "u2", null, undefined])],
    ["_team", dice.pick(["t1", "t1", "t1", "t2", null, undefined])],
    ["_flag", dice.pick([true, true, false, false, null, undefined])],
  ]);
  return { ...drawStoredObject(dice, spec, specNamed(spec, name).blueprints, hops), ...facts };
}

export function drawSentObject(dice, fields, stored) {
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
  if (isTooDeep(dice, field)) return undefined;
  if (isTooDeep(dice, field.item ?? field.entry ?? {})) return field.item ? [] : {};
  if (dice.chance(dice.sentFaults)) return dice.pick([junk(dice), "", "  ", null]);
  if (field.nullable && dice.chance(0.1)) return null;
  switch (field.kind) {
    case "container":
      return drawSentObject(dice, field.fields, stored);
    case "collection":
      if (field.parse && dice.chance(0.5)) return dice.times(1, 3, () => drawScalar(dice, field.item)).join();
      return dice.some([1, 2, 3, 4], 0, field.item.repeats ? 2 : 4).map((number) => {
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
      const storedName = stored?.[field.key]?.toString();
      const name = (dice.chance(0.6) && storedName) || dice.pick(variantsOf(dice, field))[0];
      const isSame = name === storedName;
      const parts = drawSentObject(dice, field.variants[name].fields ?? {}, isSame ? stored : undefined);
      return isSame && dice.chance(0.3) ? parts : { [field.key]: tagOf(field, name), ...parts };
    }
    case "file":
      return drawFile(dice);
    case "ref":
      return { _owner: "u1" };
    default: {
      if (stored != null && dice.chance(0.25)) {
        return field.get ? HOOKS.get[field.kind](stored) : structuredClone(stored);
      }
      const value = drawScalar(dice, field);
      if (field.kind === "json" || dice.chance(field.parse ? 0.4 : 0.75)) return value;
      if (field.kind === "decimal" && !field.parse) return Number(value);
      return field.kind === "date"
        ? value.toISOString()
        : field.kind === "string"
          ? ` V${value} `
          : `${value}`;
    }
  }
}

export function drawScopes(dice, spec) {
  const one = (base) => {
    const custom = Object.keys(spec.scopes).find((name) => spec.scopes[name] === base);
    return custom && dice.chance(0.4) ? custom : base;
  };
  return { read: one("read"), create: one("create"), update: one("update") };
}
