// Input with an issue in every item must not cost more than the issues that are reported.
import type { Slot, Writing } from "../collide/write/slot.js";
import { type Eventually, sideBySide } from "../support/eventually.js";

function lacksRequired({ parts, field, raw, changed, prior, access }: Slot): boolean {
  const isAbsent = field.position === "field" && raw === undefined && !changed && !prior;
  if (isAbsent) return field.required && access.openWhenNew && field.options.default === undefined;
  // The lists further down a tree have counted their own.
  return !!parts?.some((part) => !part.field.repeats && lacksRequired(part));
}

function isUnderSanitizer({ parent }: Slot): boolean {
  return !!parent && (parent.field.sanitizers.length > 0 || isUnderSanitizer(parent));
}

/** Accepts items or entries side by side, until those so far are sure to give all the issues that are reported. */
export function acceptEach(
  run: Writing,
  parts: readonly Slot[],
  step: (part: Slot) => unknown,
): Eventually<unknown> {
  let failures = 0;
  return sideBySide(parts, (part) => {
    if (failures >= run.limits.issues) return undefined;
    const result = step(part);
    // A sanitizer that has yet to finish may still supply what is missing.
    if (part.failed || (!(result instanceof Promise) && lacksRequired(part) && !isUnderSanitizer(part)))
      failures++;
    return result;
  });
}
