// What specs are made of, and how to find one's way in them.
export const SCALARS = ["string", "number", "boolean", "choice", "date", "day"];
export const KINDS = [...SCALARS, "json", "container", "collection", "dictionary", "poly", "ref"];
export const ROLES = ["staff", "admin", "intern"];

export const isScalarKind = (kind) => SCALARS.includes(kind) || kind === "decimal";

/** What `get`, `set`, `parse`, `check` and the masker "constant" do, for tests that work out a result themselves. */
export const HOOKS = {
  get: { string: (text) => String(text).replace(/^~/, ""), number: (stored) => stored - 1000 },
  set: { string: (text) => `~${text}`, number: (value) => value + 1000, file: ({ size }) => `kept/${size}` },
  // Parsing twice never gives what parsing once does.
  parse: {
    string: (text) => `p${text}`,
    number: (text) => Number(text) + 1,
    decimal: (text) => `1${text}`,
    choice: (text) => ({ red: "green", green: "blue", blue: "red" })[text] ?? text,
    collection: (text) => text.split(",").map((item) => `l${item}`),
  },
  check: (text) => !text.endsWith("7"),
  constant: {
    string: "hidden",
    number: 0,
    decimal: "0.0",
    boolean: false,
    choice: "red",
    date: new Date(0),
    day: "1970-01-01",
  },
};

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** The spec of the model that a ref's `target` names. */
export function specNamed(spec, name) {
  return [spec, ...spec.linked].find((each) => each.name === name);
}

/** Where a stored object holds a field. */
export const storedKeyOf = (name, field) => field.compute ?? field.storedAs ?? name;

export function partsOf({ fields, variants, item, entry }) {
  return Object.values(fields ?? variants ?? (item || entry ? [item ?? entry] : []));
}

/** A blueprint and all those inside it. */
export const allIn = (field) => [field, ...partsOf(field).flatMap(allIn)];

/** What a poly holds at its key for the variant of that name. */
export const tagOf = ({ keyAs }, name) => (keyAs ? JSON.parse(name) : name);

/** The value of a `fixed` or a `stamp`. */
export const fixedOf = (field) => field.fixed ?? field.stamp;

const isBareFile = (field) =>
  !!field && !field.set && (field.kind === "file" || isBareFile(field.item ?? field.entry));

/** Whether a named field is never stored. */
export const isTransient = (field) => !!field.transient || isBareFile(field);
