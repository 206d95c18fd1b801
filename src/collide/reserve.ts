// `reserve` is the one policy that speaks of values, so it brings the step that tests them along.
import { checkArgument } from "../definition/definition-error.js";
import type { PlacementCheck } from "../definition/placement.js";
import { type Names, policy } from "../definition/policies.js";
import type { Policy } from "../definition/policy.js";
import { reservationsOn } from "../plan/judge.js";
import { suggest } from "../support/suggest.js";
import { isPlainObject, toList } from "../support/values.js";
import { enforceReserves } from "./write/reserved.js";

function checkValues(values: readonly unknown[]): PlacementCheck {
  return (field, report) => {
    const choice = field.holds === "list" ? field.parts[0] : field;
    if (choice?.kind.name !== "choice")
      return report("reserve() works on a choice, or on a list of choices", "Move it to one");
    const listed = choice.options.values as readonly unknown[];
    for (const value of values.filter((each) => !listed.includes(each)))
      report(
        `reserve() names ${JSON.stringify(value)}, which is not among its values`,
        suggest(String(value), listed.map(String)),
      );
  };
}

/**
 * Keeps some values of a choice for `who`. No one else may write one, nor change or remove one that is stored,
 * unless `leave` is set. It grants nothing.
 *
 * @example status: choice(["draft", "live"], { policies: [reserve("editor", "live")] })
 */
export function reserve<const Who extends string>(
  who: Names<Who>,
  values: Names<string | number | boolean>,
  options: { readonly leave?: boolean | undefined } = {},
): NoInfer<Policy<Who, "write">> {
  const reserved = Object.freeze([...toList(values)]);
  checkArgument(
    "reserve",
    values !== undefined && reserved.length > 0,
    "who, and the values to keep for them",
  );
  const { leave = false, ...others } = options;
  // Dropping what looks like the scopes or the `also` of an allow would let in more than was meant.
  const isValid = isPlainObject(options) && typeof leave === "boolean" && Object.keys(others).length === 0;
  checkArgument("reserve", isValid && arguments.length <= 3, "no option but leave, which is true or false");
  const checkPlace = checkValues(reserved);
  return policy(
    {
      type: "reserve",
      values: reserved,
      leave,
      needsExisting: !leave,
      reservationsOn,
      enforce: enforceReserves,
      checkPlace,
    },
    who,
    "write",
    [],
  );
}
