import { checkArgument } from "../definition-error.js";
import type { Hook } from "../hook.js";
import type { PlacementCheck } from "../placement.js";
import type { Relation } from "../relations.js";
import { ITEM, type StoredPath, storesPath } from "../stored-paths.js";
import { answerOf } from "./answer.js";
import { clausesOf } from "./clauses.js";
import type { Clause, Match } from "./match.js";
import type { MatchConditions } from "./types.js";

function pathsIn(clauses: readonly Clause[], above: StoredPath = []): StoredPath[] {
  return clauses.flatMap((clause) => {
    const path = [...above, ...clause.steps];
    return clause.op === "some" ? [path, ...pathsIn(clause.clauses, [...path, ITEM])] : [path];
  });
}

/** Where a missing key is null, a misspelt one would be null in every record. */
function checkStored(clauses: readonly Clause[]): PlacementCheck {
  return (record, report) => {
    for (const path of pathsIn(clauses).filter((each) => !storesPath(record, each))) {
      const dotted = path.filter((step) => step !== ITEM).join(".");
      report(
        `it is sparse, and no blueprint stores "${dotted}"`,
        "Correct the path, or add a blueprint for it, with policies: [] to keep it closed",
      );
    }
  };
}

/**
 * A relation that is data, so that a database can filter by it too. Keys are dotted stored paths, and all must
 * hold. With `sparse`, a key that a record lacks counts as null instead of as unknown.
 *
 * @example
 * relations: {
 *   live: matches({ status: "live", deletedAt: null }),
 *   member: matches({ orgId: { in: ({ actor }) => actor?.orgIds } }),
 * }
 */
export function matches(
  conditions: MatchConditions,
  options: { readonly sparse?: boolean | undefined } = {},
): Relation<unknown> {
  const clauses = clausesOf(conditions);
  checkArgument("matches", clauses.length > 0, "at least one condition");
  const { sparse = false, ...others } = options;
  const isValid = typeof sparse === "boolean" && Object.keys(others).length === 0;
  checkArgument("matches", isValid, "no option but sparse, which is true or false");

  const answer: Match["answer"] = (record, asker, created) =>
    answerOf(clauses, { record, asker, sparse, created });
  const relation = (record: unknown, hook: Hook): ReturnType<Match["answer"]> => answer(record, hook);
  const match: Match = { clauses, sparse, answer };
  const checkPlace = sparse ? checkStored(clauses) : undefined;
  return Object.freeze(Object.assign(relation, { match, checkPlace }));
}
