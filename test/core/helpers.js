import fc from "fast-check";
import { allow, model } from "fieldgate";

/** A model that is open to all, unless its options or its fields say otherwise. */
export const modelOf = (blueprints, options) =>
  model({
    name: "Thing",
    roles: ["staff", "admin", "intern"],
    policies: [allow("*")],
    blueprints,
    ...options,
  });

export const as = (...roles) => ({ actor: { id: "u1", roles } });
export const stranger = { actor: null };

export const adminOnly = { policies: [allow("admin")] };
export const readOnly = { policies: [allow("*", "read")] };
export const writeOnly = { policies: [allow("*", "write")] };

/** Freezes plain data throughout, so that any test fails where a collide changes what it was given. */
export function frozen(value) {
  const isPlain = Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype);
  if (!isPlain || Object.isFrozen(value)) return value;
  Object.freeze(value);
  for (const { value: part } of Object.values(Object.getOwnPropertyDescriptors(value))) frozen(part);
  return value;
}

export const interact = (Model, scope, options) => Model.interact({ ...as(), scope, ...options });
export const read = (Model, data, options) => interact(Model, "read", options).collide(frozen(data));
export const create = (Model, data, options) => interact(Model, "create", options).collide(frozen(data));
export const update = (Model, existing, patch, options) =>
  interact(Model, "update", { existing: frozen(existing), ...options }).collide(frozen(patch));

/** A collision's issues, each as "links.0.url: type". */
export const problems = ({ issues }) => issues.map(({ path, code }) => `${path.join(".")}: ${code}`);

/** The value of a collision that is ok, and the problems of any other. */
export const outcome = (collision) => (collision.ok ? collision.value : problems(collision));

/** A value as it arrives through JSON. Files travel beside the JSON, and arrive as they are. */
export function overTheWire(value) {
  const files = [];
  const text = JSON.stringify(value, (_, part) =>
    part instanceof Blob ? { $file: files.push(part) - 1 } : part,
  );
  return JSON.parse(text, (_, part) => files[part?.$file] ?? part);
}

export const dotted = (paths) => paths.map((path) => path.join("."));

const alone = (collision) => (collision.ok ? collision.value.it : { refused: collision.issues[0].code });

/** What one blueprint makes of one sent value: the result, or `{ refused: code }`. */
export const taken = (blueprint, value) => alone(create(modelOf({ it: blueprint }), { it: value }));

/** The same for a stored value. */
export const shown = (blueprint, value, options) =>
  alone(read(modelOf({ it: blueprint }), { it: value }, options));

export const refused = (code) => ({ refused: code });

/** The seed is fixed. PROPERTY_SEED=7 and PROPERTY_SCALE=50 search further. */
function settingsFor(runs) {
  const { PROPERTY_SEED = 1, PROPERTY_SCALE = 1 } = process.env;
  return { seed: Number(PROPERTY_SEED), numRuns: Math.ceil(runs * Number(PROPERTY_SCALE)) };
}

export function forAll(arbitrary, runs, check) {
  fc.assert(fc.property(arbitrary, check), settingsFor(runs));
}

export function forAllAsync(arbitrary, runs, check) {
  return fc.assert(fc.asyncProperty(arbitrary, check), settingsFor(runs));
}

/** Text made of the characters of `alphabet`, and of longer `pieces`. */
export const textOf = (alphabet, maxLength, pieces = []) =>
  fc.string({ unit: fc.constantFrom(...Array.from(alphabet), ...pieces), maxLength, size: "max" });
