import { builtInOf } from "./built-in.js";
import type { Report } from "./definition-error.js";
import type { Field } from "./field.js";

/** Reports what is wrong with the place of a policy, a validator or a relation. */
export type PlacementCheck = (field: Field, report: Report, scopes: ReadonlyMap<string, string>) => void;

const PLACEMENT = /* @__PURE__ */ Symbol("placement");

/** To be spread into a policy or a validator. The check travels with it, so that only a bundle that uses it holds it. */
export function placedBy(check: PlacementCheck | undefined): object {
  return { [PLACEMENT]: check };
}

export function placementOf(tool: object): PlacementCheck | undefined {
  return (tool as { [PLACEMENT]?: PlacementCheck })[PLACEMENT];
}

/** Reports a sanitizer, masker, validator or policy that cannot work on the field that it was put on. */
export function checkPlacement(
  tool: object,
  field: Field,
  report: Report,
  scopes: ReadonlyMap<string, string>,
): void {
  const builtIn = builtInOf(tool);
  if (builtIn?.suits?.includes(field.holds) === false) {
    report(
      `${builtIn.name}() does not suit this ${field.kind.name}`,
      `Use it on: ${builtIn.suits.join(", ")}`,
    );
  }
  placementOf(tool)?.(field, report, scopes);
}
