// From a form's controls to the data that is collided. The model gives the shape, so that `stock.42` is a
// key in a dictionary and `links.42` an item of a list.
import { follow } from "../../collide/can.js";
import { isEcho } from "../../collide/write/echo.js";
import { isStructure } from "../../definition/field.js";
import { variantOf } from "../../structures/variants.js";
import type { Path } from "../../support/path.js";
import { type Fields, isBlank, isNothing, ownValue } from "../../support/values.js";
import { describeEntry } from "../describe-form.js";
import { leavesIn, type NameTree, nestByName } from "../name-tree.js";
import { stepsOf } from "../names.js";
import {
  entryKeysOf,
  entrySpot,
  fieldSpot,
  hasStored,
  isStoredKey,
  itemsOf,
  itemSpot,
  keyOf,
  rootSpot,
  type Spot,
  variantSpot,
} from "../spot.js";
import type { Subject } from "../subject.js";
import { type Control, controlsOf, isEnabled, isHidden, isInChosenVariant, textsOf } from "./controls.js";
import { isIdle, isUnused } from "./left-alone.js";
import { readItems, readLeaf } from "./read-leaf.js";

type Tree = NameTree<Control>;

/** A form at one moment. */
export interface Snapshot {
  readonly data: Fields;
  /** The controls at or under a path of `data`. Its indices need not be those in their names. */
  controlsAt(path: Path): readonly Control[];
  /** The controls that stand for no field of the model. */
  readonly foreign: readonly Control[];
}

interface Scan {
  /** Whether someone has changed a control. */
  readonly isEdited: (control: Control) => boolean;
  readonly places: Map<string, Control[]>;
  readonly foreign: Control[];
}

function placeKey(path: Path): string {
  return JSON.stringify(path.map(String));
}

/** Whether a spot is in a list that is replaced whole, where a value that is left out is lost. */
function isReplaced({ parent }: Spot): boolean {
  if (!parent) return false;
  return (parent.field.kind.partsAre === "item" && keyOf(parent.field) === undefined) || isReplaced(parent);
}

function readObject(scan: Scan, spot: Spot, tree: Tree): Fields | undefined {
  const object: Fields = {};
  for (const [key, part] of tree.parts) {
    const field = spot.field.inputs.get(key);
    const access = spot.access.parts.find((each) => each.field === field);
    if (access) {
      const value = read(scan, fieldSpot(spot, access), part);
      if (value !== undefined) object[access.field.name] = value;
    } else if (spot.field.position !== "variant") {
      const controls = leavesIn(part).filter(isEnabled);
      scan.foreign.push(...controls);
      scan.places.set(placeKey([...spot.path, key]), controls);
      // The model strips or rejects it by its key, whatever it holds.
      const text = controls.flatMap(textsOf).join("");
      if (text !== "") object[key] = text;
    }
  }
  return isUnused(spot, object, leavesIn(tree).some(scan.isEdited)) ? undefined : object;
}

/** The item that a row started as: the one with its key, or else the one at the index in its name. */
function startingItem(list: Spot, row: Tree, name: string | undefined): unknown {
  const key = keyOf(list.field);
  const items = itemsOf(list);
  const atIndex = items[Number(name)];
  if (key === undefined) return atIndex;
  const [text] = row.parts.get(key)?.leaves.flatMap(textsOf) ?? [];
  if (isNothing(text)) return isNothing(ownValue(atIndex, key)) ? atIndex : undefined;
  const spell = (value: unknown): string => (value instanceof Date ? value.toISOString() : String(value));
  return items.find((item) => spell(ownValue(item, key)) === text);
}

function readList(scan: Scan, list: Spot, tree: Tree): unknown[] {
  const item = list.field.parts[0]!;
  const key = keyOf(list.field);
  const values: unknown[] = [];
  if (!isStructure(item)) {
    const controls = [...tree.leaves, ...tree.appended.flatMap(({ leaves }) => leaves)];
    for (const { value, control } of readItems(list, controls)) {
      scan.places.set(placeKey([...list.path, values.length]), control ? [control] : []);
      values.push(value);
    }
  }
  const appended = tree.appended.filter(({ parts }) => parts.size > 0);
  // Rows go in document order, so that moving one in the page moves its item.
  for (const [name, row] of [...tree.parts, ...appended.map((each) => [undefined, each] as const)]) {
    const starting = startingItem(list, row, name);
    if (starting === undefined && !leavesIn(row).some(isEnabled)) continue;
    const value =
      read(scan, itemSpot(list, values.length, starting), row) ?? (starting === null ? null : undefined);
    if (value === undefined || (isBlank(value) && item.options.allowBlank !== true)) continue;
    // A stored item that lacks its key is only recognised if it comes back whole.
    const isKeyless = key !== undefined && starting != null && isNothing(ownValue(starting, key));
    values.push(isKeyless && isEcho(item, value, starting) ? starting : value);
  }
  return values;
}

function readDictionary(scan: Scan, spot: Spot, tree: Tree): Fields {
  const entries: Fields = {};
  for (const [key, row] of tree.parts) {
    const entry = entrySpot(spot, key);
    const value = read(scan, entry, row);
    if (value !== undefined && (entry.value !== undefined || !isBlank(value))) entries[key] = value;
  }
  // Only a form with the dictionary's head claims to show every entry that has controls.
  if (spot.patches && hasStored(spot) && tree.leaves.some(isEnabled)) {
    for (const key of entryKeysOf(spot))
      if (!tree.parts.has(key) && describeEntry(spot, key).length > 0) entries[key] = null;
  }
  return entries;
}

function readPoly(scan: Scan, poly: Spot, tree: Tree): unknown {
  const key = keyOf(poly.field)!;
  const choosers = tree.parts.get(key)?.leaves ?? [];
  scan.places.set(placeKey([...poly.path, key]), choosers);
  const tag = choosers.flatMap(textsOf).at(-1) ?? ownValue(poly.value, key);
  const variant = variantOf(poly.access, tag);
  if (variant) return { [key]: tag, ...readObject(scan, variantSpot(poly, variant), tree) };
  return isNothing(tag) && (choosers.length > 0 || poly.patches) ? "" : { [key]: tag };
}

function readValue(scan: Scan, spot: Spot, tree: Tree, readsDisabled: boolean): unknown {
  switch (spot.field.kind.partsAre) {
    case "field":
      return readObject(scan, spot, tree);
    case "item":
      return readList(scan, spot, tree);
    case "entry":
      return readDictionary(scan, spot, tree);
    case "variant":
      return readPoly(scan, spot, tree);
    default:
      return readLeaf(spot, readsDisabled ? tree.leaves : withoutDisabled(tree.leaves));
  }
}

/** A hidden twin must not speak for a box that is disabled. */
function withoutDisabled(controls: readonly Control[]): Control[] {
  const enabled = controls.filter(isEnabled);
  return enabled.length < controls.length && enabled.every(isHidden) ? [] : enabled;
}

/** Undefined leaves the field out, which on an update leaves it as it is. */
function read(scan: Scan, spot: Spot, tree: Tree): unknown {
  const controls = leavesIn(tree);
  scan.places.set(placeKey(spot.path), controls);
  const mustStay = isStoredKey(spot) || spot.field.position === "item" || isReplaced(spot);
  const isLocked =
    !controls.some(isEnabled) || (tree.parts.size === 0 && withoutDisabled(controls).length === 0);
  if (isLocked && !mustStay) return undefined;

  const value = readValue(scan, spot, tree, mustStay);
  const untouched = isReplaced(spot) && spot.isRead ? spot.value : undefined;
  if (value === undefined) return untouched;
  return isIdle(spot, value) && !controls.some(scan.isEdited) ? untouched : value;
}

/** A file input for anything but a `file`, or a list of them, is the page's own. */
function namesFile({ record }: Subject, name: string): boolean {
  return follow(
    record,
    stepsOf(name)
      .filter((step) => step !== null)
      .map(String),
  ).some(({ access: { field } }) => (field.holds === "list" ? field.parts[0]! : field).holds === "file");
}

export function readForm(form: HTMLFormElement, subject: Subject, isEdited: Scan["isEdited"]): Snapshot {
  const all = controlsOf(form);
  const holdsData = ({ name, type }: Control): boolean =>
    !!name && (type !== "file" || namesFile(subject, name));
  const controls = all.filter((control) => holdsData(control) && isInChosenVariant(control, all));
  const scan: Scan = { isEdited, places: new Map(), foreign: all.filter((control) => !holdsData(control)) };
  const data = readObject(scan, rootSpot(subject), nestByName(controls.map((each) => [each.name, each])))!;
  return { data, controlsAt: (path) => scan.places.get(placeKey(path)) ?? [], foreign: scan.foreign };
}
