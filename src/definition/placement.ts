import type { BuiltIn } from "./built-in.js";
import type { Report } from "./definition-error.js";
import type { Field } from "./field.js";

/** Reports what is wrong with the place of a policy, a validator or a relation. */
export type PlacementCheck = (field: Field, report: Report, scopes: ReadonlyMap<string, string>) => void;

/** The check travels with what it checks, so that only a bundle that uses that holds it. */
export interface Placed {
  readonly checkPlace?: PlacementCheck | undefined;
}

/** Reports a sanitizer, masker, validator or policy that cannot work on the field that it was put on. */
export function checkPlacement(
  { builtIn, checkPlace }: Placed & { readonly builtIn?: BuiltIn },
  field: Field,
  report: Report,
  scopes: ReadonlyMap<string, string>,
): void {
  if (builtIn?.suits.includes(field.holds) === false) {
    report(
      `${builtIn.name}() does not suit this ${field.kind.name}`,
      `Use it on: ${builtIn.suits.join(", ")}`,
    );
  }
  checkPlace?.(field, report, scopes);
}
