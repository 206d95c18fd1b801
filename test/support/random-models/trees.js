// Makes a structure of a spec hold itself.
import { allIn, mapValues, partsOf } from "./vocabulary.js";

/** One more level is written out, since what may be done to a level depends on what is inside it. */
export const LEVELS_WITH_DATA = 3;

const SELF = { kind: "self" };

/** The options that belong to the first level alone. */
const OF_THE_FIRST = "required requiredWith default lazy compute storedAs aliases transient tree".split(" ");

/** The containers in which a way to `self` can start. */
const hostsIn = (field) =>
  field.tree ? [] : [...(field.fields ? [field] : []), ...partsOf(field).flatMap(hostsIn)];

/** A blueprint that leads to `self`. */
function drawWay(dice, root, mayNest = true) {
  const inner = () => (mayNest && dice.chance(0.25) ? drawWay(dice, root, false) : SELF);
  const leaves = () => ({ kind: "container", fields: dice.drawLeaves() });
  const ways = {
    collection: () => ({ kind: "collection", item: inner() }),
    dictionary: () => ({ kind: "dictionary", entry: inner() }),
    container: () => ({ kind: "container", fields: { ...dice.drawLeaves(), below: inner() } }),
    ...(root.fields && {
      keyed() {
        root.fields.id ??= { kind: dice.pick(["string", "number"]) };
        return { kind: "collection", key: "id", item: SELF };
      },
      poly: () => ({ kind: "poly", key: "kind", variants: { first: SELF, second: leaves() } }),
    }),
  };
  const offered = [...dice.kinds, ...(dice.kinds.includes("collection") ? ["keyed", "keyed"] : [])];
  const way = ways[dice.pick(offered.filter((name) => name in ways))]();
  const policies = dice.drawPolicies(way.kind);
  return { ...way, ...(policies && { policies }), ...(dice.chance(0.15) && { nullable: true }) };
}

/** A copy in which `levelAt` stands for each `self`. Where that is undefined, the way there is left out. */
function replacingSelf(field, levelAt) {
  if (field === SELF) return levelAt();
  const copy = { ...field, ...(field.policies && { policies: structuredClone(field.policies) }) };
  for (const key of ["item", "entry"].filter((each) => field[each])) {
    copy[key] = replacingSelf(field[key], levelAt);
    if (!copy[key]) return undefined;
  }
  for (const key of ["fields", "variants"].filter((each) => field[each])) {
    const parts = Object.entries(mapValues(field[key], (part) => replacingSelf(part, levelAt)));
    copy[key] = Object.fromEntries(parts.filter(([, part]) => part));
  }
  return copy;
}

function writtenOut(root, name, level) {
  if (level > LEVELS_WITH_DATA) return undefined;
  const copy = replacingSelf(root, () => writtenOut(root, name, level + 1));
  if (level === 0) return { ...copy, tree: name };
  for (const option of OF_THE_FIRST) delete copy[option];
  return { ...copy, repeats: name, level };
}

/** Changes `root` in place, if it has a container in which to hold itself. */
export function growTree(dice, root) {
  const hosts = hostsIn(root);
  if (hosts.length === 0) return;
  const holdsTree = allIn(root).some(({ tree }) => tree);
  for (const name of dice.some(["kids", "next"], 1, !holdsTree && dice.chance(0.4) ? 2 : 1)) {
    const host = hosts.includes(root) && dice.chance(0.7) ? root : dice.pick(hosts);
    host.fields[name] = dice.chance(0.2) ? SELF : drawWay(dice, root);
  }
  Object.assign(root, writtenOut(root, `tree${dice.int(10_000, 99_999)}`, 0));
}
