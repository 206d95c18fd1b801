import * as exported from "fieldgate";
import { allIn, HOOKS, isTransient, mapValues } from "./vocabulary.js";

const fieldgate = { ...exported };

/** The function that a mask of a spec stands for, on a field of that kind. */
export function maskerOf(name, kind) {
  if (name === "constant") return () => HOOKS.constant[kind];
  return name === "keepLast" ? fieldgate.keepLast(2) : fieldgate[name]("[hidden]");
}

/** Every model of a spec, by name. `onStructures` are options for each stored structure but a variant. */
export function buildModels(spec, { async = false, onStructures, byHand = false } = {}) {
  const models = {};
  const hook = (run) => (async ? async (...given) => run(...given) : run);
  const call = ([name, ...given]) =>
    name === "check" ? fieldgate.check(hook(HOOKS.check), "must not end in 7") : fieldgate[name](...given);

  function policyOf({ type, who, scopes, also, masker, values, leave }, kind) {
    if (type === "reserve") return fieldgate.reserve(who, values, { leave });
    if (type !== "mask") return fieldgate[type](who, scopes, ...also);
    const run = maskerOf(masker, kind);
    return fieldgate.mask(who, masker === "constant" ? hook(run) : run, scopes, ...also);
  }

  /** `selves` holds the `self` of each tree around the field. */
  function blueprintOf(drawn, selves = {}, isVariant = false) {
    const { tree, repeats, level: _, ...field } = drawn;
    if (byHand || !(tree ?? repeats)) return levelOf(field, selves, isVariant);
    if (repeats) return selves[repeats];
    const servesAsVariant = allIn(field).some(({ variants = {} }) =>
      Object.values(variants).some((variant) => variant.repeats === tree),
    );
    return fieldgate.recursive((self) =>
      levelOf(field, { ...selves, [tree]: self }, isVariant || servesAsVariant),
    );
  }

  function levelOf(
    { kind, fields, item, entry, variants, key, target, values, lazy, ...given },
    selves,
    isVariant,
  ) {
    const isStructure = (fields ?? item ?? entry ?? variants) && !given.compute && !isVariant;
    const isStored = !isTransient({ ...given, item, entry });
    const partOf = (part) => blueprintOf(part, selves, !!variants);
    const options = {
      ...given,
      policies: given.policies?.map((policy) => policyOf(policy, kind)),
      sanitizers: given.sanitizers?.map(call),
      validators: given.validators?.map(call),
      default: lazy ? hook(() => given.default) : given.default,
      fixed: given.fixed === undefined ? undefined : hook(() => given.fixed),
      stamp: given.stamp === undefined ? undefined : hook(() => given.stamp),
      parse: given.parse && hook(HOOKS.parse[kind]),
      get: given.get && hook(HOOKS.get[kind]),
      set: given.set && hook(HOOKS.set[kind]),
      compute: given.compute && hook((holder) => holder[given.compute]),
      ...(isStructure && isStored && onStructures),
    };
    if (kind === "choice") return fieldgate.choice(values, options);
    if (kind === "container") return fieldgate.container(mapValues(fields, partOf), options);
    if (kind === "collection") return fieldgate.collection(partOf(item), { ...options, key });
    if (kind === "dictionary") return fieldgate.dictionary(partOf(entry), options);
    if (kind === "poly") return fieldgate.poly(key, mapValues(variants, partOf), options);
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
      blueprints: mapValues(blueprints, (field) => blueprintOf(field)),
    });
  }
  return models;
}

export function buildModel(spec, options) {
  return buildModels(spec, options)[spec.name];
}
