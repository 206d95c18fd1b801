// When `ownedBy` and `matches` are known to hold, and when they are known to fail. A row where they are unknown
// passes neither. Each case mirrors one of `definition/matches/answer.ts`.
import type { Asker, Clause } from "../definition/matches/match.js";
import { type Comparison, comparisonOf } from "../definition/matches/operands.js";
import type { AnyRelation, Ownership } from "../definition/relations.js";
import { idText, numberTextOf } from "../support/comparable.js";
import type { Fields } from "../support/values.js";
import { allOf, anyOf, type RowCondition } from "./tree.js";

const OPPOSITES = { gt: "lte", gte: "lt", lt: "gte", lte: "gt" } as const;

interface Question {
  readonly relation: string;
  readonly holds: boolean;
  /** Undefined at set-up, where any value stands in for the actor's. */
  readonly asker: Asker | undefined;
}

function ownershipTest(
  { steps: path, actorKey }: Ownership,
  { relation, holds, asker }: Question,
): RowCondition {
  const actorId: unknown = asker ? (asker.actor as Fields | null | undefined)?.[actorKey] : 1;
  if (actorId == null || actorId === "") return !holds;
  const id = idText(actorId);
  const values = [typeof actorId === "number" ? actorId : id!];
  const byId =
    id !== undefined && ({ path, op: holds ? "in" : "notIn", values, idsOnly: true, relation } as const);
  return holds ? byId : anyOf([{ path, op: "null", relation }, byId]);
}

function plainBound(bound: string | Date): number | string | Date {
  return typeof bound === "string" && numberTextOf(+bound) === bound ? +bound : bound;
}

function comparisonTest(
  comparison: Comparison,
  path: readonly string[],
  isNull: RowCondition,
  { relation, holds }: Question,
): RowCondition {
  switch (comparison.test) {
    case "settled":
      return comparison.answer === holds;
    case "null":
      return holds === comparison.negated ? { path, op: "notNull", relation } : isNull;
    case "among":
    case "has": {
      const { test, values, isDoubtful, negated } = comparison;
      const [is, isNot] = test === "has" ? (["has", "lacks"] as const) : (["in", "notIn"] as const);
      if (holds !== negated) return values.length > 0 && { path, op: is, values, relation };
      return anyOf([isNull, !isDoubtful && { path, op: isNot, values, relation }]);
    }
    default: {
      const { test, bound } = comparison;
      const op = holds ? test : OPPOSITES[test];
      const inOrder = bound !== undefined && { path, op, value: plainBound(bound), relation };
      return holds ? inOrder : anyOf([isNull, inOrder]);
    }
  }
}

function clausesTest(clauses: readonly Clause[], sparse: boolean, question: Question): RowCondition {
  const { relation, holds, asker } = question;
  const tests = clauses.map((clause): RowCondition => {
    const path = clause.steps;
    const isNull = anyOf([{ path, op: "null", relation }, sparse && { path, op: "missing", relation }]);
    if (clause.op === "some") {
      const where = clausesTest(clause.clauses, sparse, question);
      if (holds) return where !== false && { path, op: "some", where, relation };
      return anyOf([isNull, { path, op: "every", where, relation }]);
    }
    const isSampled = !asker && typeof clause.given === "function";
    const filled = isSampled ? { ...clause, given: clause.op === "in" ? [1] : 1 } : clause;
    return comparisonTest(comparisonOf(filled, asker!), path, isNull, question);
  });
  return holds ? allOf(tests) : anyOf(tests);
}

/** The rows in which a relation is known to hold, or to fail. Undefined for one that is a plain function. */
export function relationTest(relation: AnyRelation, question: Question): RowCondition | undefined {
  const { ownership, match } = relation;
  if (ownership) return ownershipTest(ownership, question);
  return match && clausesTest(match.clauses, match.sparse, question);
}
