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
// in a function. `stamp` is like `fixed`, and `parse` like `get`. A reserve has `values` and `leave`.
//
// A tree is written out, so that any walk over a spec ends: its first level has `tree: name`, and the
// later ones `repeats: name` and their `level`. `buildModel` makes it a `recursive`, unless `byHand` is set.
import fc from "fast-check";
import { ADDED_KINDS } from "./random-models/additions.js";
import { drawActor, drawRecord, drawScopes, drawSentObject } from "./random-models/data.js";
import { diceFrom } from "./random-models/dice.js";
import { drawSpec } from "./random-models/specs.js";
import { KINDS } from "./random-models/vocabulary.js";

export { ADDED_KINDS };
export * from "./random-models/build.js";
export * from "./random-models/vocabulary.js";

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
  /** decimal, file, recursive, reserve, stamp, transient, requiredWith, parse and keyAs. Off, they take no dice. */
  additions: false,
  /** How far structures nest. */
  depth: 3,
  /** The share of stored values that are junk. */
  storedFaults: 0,
  /** The share of sent values that are junk, blank or null, and of objects that have an unknown key. */
  sentFaults: 0.03,
};

// A near seed is no simpler a case, so only the size shrinks.
function drawn(options, draw) {
  const seeds = fc.noShrink(fc.noBias(fc.integer()));
  const kinds = options?.additions ? [...KINDS, ...ADDED_KINDS] : KINDS;
  return fc
    .tuple(seeds, fc.noBias(fc.integer({ min: 1, max: 6 })))
    .map(([seed, size]) => draw({ ...DEFAULTS, kinds, ...options, ...diceFrom(seed), size }));
}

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

/** For `each`: a name, the option `additions`, and a share of the runs, since trees make each run cost more. */
export const BOTH_SORTS = [
  ["basic models", false, 1],
  ["models with additions", true, 0.2],
];
