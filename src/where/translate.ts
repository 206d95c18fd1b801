// The one walk over a condition. It knows what each test means, and a target only how to spell it.
import { DefinitionError } from "../definition/definition-error.js";
import type { Field } from "../definition/field.js";
import { isStoredAsDeclared, partStoredAt } from "../definition/stored-paths.js";
import type { Definition } from "../model/definition.js";
import { targetOf } from "../structures/ref.js";
import { comparableOf } from "../support/comparable.js";
import { decimalEquality, decimalOrder, decimalsAmong } from "./decimal-tests.js";
import { equalityTest, type Located, orderTest, searchTest, textOrderTest } from "./scalar-tests.js";
import { type List, type Part, type Place, type Target, Untranslatable } from "./target.js";
import type { NativeTest, RowCondition, RowTest } from "./tree.js";

function told(blueprint: Field | undefined): Field | undefined {
  return blueprint && isStoredAsDeclared(blueprint) ? blueprint : undefined;
}

/** The blueprint that tells how `key` of a record or a structure is stored. */
export function blueprintInside(holder: Field | undefined, key: string): Field | undefined {
  return holder && told(partStoredAt(holder.kind.name === "ref" ? targetOf(holder).root : holder, key));
}

function listAt<Out>({ place }: Located<Out>): List<Out> {
  if (place.list) return place.list;
  throw new Untranslatable("is not a list", "Compare it with a value instead");
}

function itemOf<Out>({ logic, blueprint }: Located<Out>, place: Place<Out>): Located<Out> {
  return {
    logic,
    place,
    blueprint: blueprint?.kind.partsAre === "item" ? told(blueprint.parts[0]) : undefined,
  };
}

/** A request compares a decimal by its value. A relation goes by what is stored, as it does in memory. */
function goesByValue<Out>({ blueprint }: Located<Out>, { relation }: RowTest): boolean {
  return relation === undefined && blueprint?.holds === "decimal";
}

function hasTest<Out>(located: Located<Out>, asked: RowTest & { values: readonly unknown[] }): Part<Out> {
  const [list, is] = [listAt(located), asked.op === "has"];
  const values = asked.values.map((value) => comparableOf(value)!);
  const isByValue = goesByValue(itemOf(located, located.place), asked);
  const test = (item: Place<Out>, isOne = is): Part<Out> =>
    isByValue
      ? decimalEquality(itemOf(located, item), asked.values, isOne)
      : equalityTest(itemOf(located, item), { values, is: isOne });
  if (list.ofScalars) {
    const hasOne = test(list.ofScalars.item, true);
    return is ? hasOne : list.ofScalars.without(hasOne);
  }
  return (
    (isByValue ? list.hasDecimal?.(decimalsAmong(asked.values), is) : list.has?.(values, is)) ??
    (is ? list.some(test) : list.every((item) => located.logic.any([item.isNull(), test(item)])))
  );
}

function recordsTest<Out>(located: Located<Out>, where: RowCondition, isSome: boolean): Part<Out> {
  const { all, any } = located.logic;
  const passes = (item: Place<Out>): Part<Out> => {
    if (!item.record) throw new Untranslatable("is not a list of records", "Use has for a list of scalars");
    return all([
      item.record.exists(),
      walk(where, (test) => follow(itemOf(located, item), test as RowTest, 0), located.logic),
    ]);
  };
  const list = listAt(located);
  return isSome ? list.some(passes) : list.every((item) => any([item.isNull(), passes(item)]));
}

function testAt<Out>(located: Located<Out>, test: RowTest): Part<Out> {
  const { place } = located;
  switch (test.op) {
    case "null":
      return place.isNull();
    case "missing":
      return place.isMissing();
    case "notNull":
      return place.hasValue();
    case "in":
    case "notIn": {
      if (goesByValue(located, test)) return decimalEquality(located, test.values, test.op === "in");
      const values = test.values.map((value) => comparableOf(value)!);
      return equalityTest(located, {
        values,
        is: test.op === "in",
        idsOnly: test.idsOnly,
        byValue: !test.relation,
      });
    }
    case "has":
    case "lacks":
      return hasTest(located, test);
    case "some":
    case "every":
      return recordsTest(located, test.where, test.op === "some");
    case "someScalar": {
      const list = listAt(located);
      const passes = (item: Place<Out>): Part<Out> => testAt(itemOf(located, item), test.test);
      return list.ofScalars ? passes(list.ofScalars.item) : list.some(passes);
    }
    case "textOrder":
      return (goesByValue(located, test) ? decimalOrder : textOrderTest)(located, test.order, test.text);
    case "contains":
    case "startsWith":
      return searchTest(located, test.text, test.op === "startsWith");
    default:
      return (goesByValue(located, test) ? decimalOrder : orderTest)(located, test.op, test.value);
  }
}

/** Goes down the path from its step `depth`. A null or missing parent makes the path null or missing. */
function follow<Out>(located: Located<Out>, test: RowTest, depth: number): Part<Out> {
  const key = test.path[depth];
  if (key === undefined) return testAt(located, test);
  const { logic, place } = located;
  if (!place.record) {
    const above = test.path.slice(0, depth).join(".");
    const fix = place.list ? `Write it as { "${above}": { some: { … } } } in matches` : "Correct the path";
    throw new Untranslatable(`leads through "${above}", which is not a record`, fix);
  }
  // In memory, `ownedBy` would find an item of a list there.
  if ("idsOnly" in test && place.list && /^\d+$/.test(key))
    throw new Untranslatable("may lead to an item of a list", "Use matches, with has or some");
  const blueprint = blueprintInside(located.blueprint, key);
  const inside = place.record.inside(key, blueprint, (part) =>
    follow({ logic, place: part, blueprint }, test, depth + 1),
  );
  if (test.op === "null") return logic.any([place.isNull(), inside]);
  return test.op === "missing" ? logic.any([place.isMissing(), inside]) : inside;
}

function walk<Out>(
  condition: RowCondition,
  leaf: (test: RowTest | NativeTest) => Part<Out>,
  logic: Located<Out>["logic"],
): Part<Out> {
  if (typeof condition === "boolean") return condition;
  if ("all" in condition) return logic.all(condition.all.map((part) => walk(part, leaf, logic)));
  if ("any" in condition) return logic.any(condition.any.map((part) => walk(part, leaf, logic)));
  return leaf(condition);
}

/**
 * A condition in a target's own form. `native` gives that of a relation that is not data. A relation that cannot
 * be translated is a `DefinitionError`; any other test throws `Untranslatable`.
 */
export function translate<Out>(
  condition: RowCondition,
  target: Target<Out>,
  definition: Definition | undefined,
  native: (test: NativeTest) => Part<Out> = () => false,
): Part<Out> {
  const row: Located<Out> = { logic: target, place: target.row, blueprint: definition?.root };
  const leaf = (test: RowTest | NativeTest): Part<Out> => {
    try {
      return "native" in test ? native(test) : follow(row, test, 0);
    } catch (error) {
      const relation = "native" in test ? test.native : test.relation;
      if (!(error instanceof Untranslatable) || relation === undefined) throw error;
      const subject = "native" in test ? "its native form" : `"${test.path.join(".")}"`;
      const cause = `the relation "${relation}" cannot become a row condition, since ${subject} ${error.message}`;
      throw new DefinitionError({ path: definition!.name, cause, fix: error.fix });
    }
  };
  return walk(condition, leaf, target);
}
