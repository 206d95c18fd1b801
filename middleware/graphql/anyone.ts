// Questions about every actor at once, for start-up checks and SDL. Roles stay tests, like relations.
import type { Field } from "../../src/definition/field.js";
import { AUTHENTICATED, type Definition } from "../../src/model/definition.js";
import { all, any, type Condition, implies, isPossible } from "../../src/plan/condition.js";
import { type FullVerdict, verdictsOn } from "../../src/plan/verdicts.js";

/** A model's verdicts, by field index, in each of the scopes that it may be used in. */
export type Outlook = readonly (readonly FullVerdict[])[];

/** A role is held if the actor names one that gives it. Every named role gives `authenticated`. */
function testFor({ roles, relations }: Definition): (name: string, is: boolean) => Condition {
  const tests = new Map<string, Condition[]>();
  const add = (name: string, givers: readonly string[]): void => {
    const when = (is: boolean): Condition[] => givers.map((giver) => ({ name: giver, is }));
    tests.set(name, [all(when(false)), any(when(true))]);
  };
  const names = [...roles.keys()];
  for (const name of relations.keys()) add(name, [name]);
  for (const name of names)
    add(
      name,
      names.filter((giver) => roles.get(giver)!.has(name)),
    );
  add(AUTHENTICATED, [AUTHENTICATED, ...names]);
  return (name, is) => tests.get(name)![+is]!;
}

/** Each of `uses` is the scopes of one interaction. */
export function outlookOf(definition: Definition, uses: readonly (readonly string[])[]): Outlook {
  const test = testFor(definition);
  return uses.map((scopes) =>
    verdictsOn(definition, { base: definition.scopes.get(scopes[0]!)!, scopes, test }),
  );
}

export function isEver(outlook: Outlook, field: Field, what: "visible" | "open" | "openWhenNew"): boolean {
  return outlook.some((verdicts) => isPossible(verdicts[field.index]![what]));
}

/** Whether anyone who is shown `holder` is shown `field` too, whatever their roles and relations. */
function isShownWith(outlook: Outlook, holder: Field, field: Field): boolean {
  return outlook.every((verdicts) =>
    implies(verdicts[holder.index]!.visible, verdicts[field.index]!.visible),
  );
}

/** `isShownWith`, and for a poly whichever variant is stored. */
export function isNeverClosed(outlook: Outlook, field: Field): boolean {
  const variants = field.kind.partsAre === "variant" ? field.parts : [];
  return [field, ...variants].every((each) => isShownWith(outlook, field.parent!, each));
}

/** The maskers that someone may be shown a field through. */
export function maskersOn(outlook: Outlook, field: Field): FullVerdict["masks"][number]["masker"][] {
  return outlook.flatMap((verdicts) => verdicts[field.index]!.masks.map(({ masker }) => masker));
}
