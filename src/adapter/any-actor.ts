import type { Field, ValueHook } from "../definition/field.js";
import { AUTHENTICATED, type Definition } from "../model/definition.js";
import { all, any, type Condition, implies, isPossible } from "../plan/condition.js";
import { type FullVerdict, verdictsOn } from "../plan/verdicts.js";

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

/** When a record exists, in read scopes. Roles stay tests in it, like relations. */
export function recordVerdictForAnyActor(definition: Definition, scopes: readonly string[]): Condition {
  return verdictsOn(definition, { base: "read", scopes, test: testFor(definition) })[0]!.visible;
}

/** Questions about every actor of a model at once, for checks at start-up and for schemas that all share. */
export class AnyActor {
  /** For each interaction, the verdicts by field index. Roles stay tests in them, like relations. */
  readonly #verdicts: readonly (readonly FullVerdict[])[];

  /** `interactions` holds the scopes of each way in which the model may be used. */
  constructor(definition: Definition, interactions: readonly (readonly string[])[]) {
    const test = testFor(definition);
    this.#verdicts = interactions.map((scopes) =>
      verdictsOn(definition, { base: definition.scopes.get(scopes[0]!)!, scopes, test }),
    );
  }

  /** Whether someone may read the field, masked or not. */
  mayRead(field: Field): boolean {
    return this.#isEver(field, "visible");
  }

  /** Whether every record exists for every actor. */
  seesEveryRecord(): boolean {
    return this.#verdicts.every(([record]) => implies(true, record!.visible));
  }

  /** Whether someone may write the field, if only as a part of something new. */
  mayWrite(field: Field): boolean {
    return this.#isEver(field, "open") || this.#isEver(field, "openWhenNew");
  }

  /** Whether all who read the field's holder read the field too; for a poly, whichever variant is stored. */
  alwaysReads(field: Field): boolean {
    const variants = field.kind.partsAre === "variant" ? field.parts : [];
    return [field, ...variants].every((each) => this.#goesWith(field.parent!, each, "visible"));
  }

  /** Whether all who may write the field's holder may write the field too. */
  alwaysWrites(field: Field): boolean {
    return this.#goesWith(field.parent!, field, "open");
  }

  /** Whether a reserve keeps a value of a choice from someone who may write that choice. */
  reservesFromSome(choice: Field, value: unknown): boolean {
    return this.#verdicts.some((verdicts) => {
      const { open, openWhenNew, reservations } = verdicts[choice.index]!;
      const writes = any([open, openWhenNew]);
      return reservations.some(
        ({ policy, lifted }) => policy.values.includes(value) && !implies(writes, lifted),
      );
    });
  }

  /** The maskers that someone may read the field through. A built-in one is pure, and takes no hook. */
  maskersOn(field: Field): { masker: ValueHook; isBuiltIn: boolean }[] {
    return this.#verdicts
      .flatMap((verdicts) => verdicts[field.index]!.masks)
      .map(({ masker }) => ({ masker, isBuiltIn: masker.builtIn !== undefined }));
  }

  /** The built-in maskers that someone may read a scalar through, or the items of a list. */
  builtInMaskersIn(field: Field): ((text: string) => string)[] {
    if (field.kind.name === "collection") return this.builtInMaskersIn(field.parts[0]!);
    return this.maskersOn(field).flatMap(({ masker, isBuiltIn }) =>
      isBuiltIn ? [masker as (text: string) => string] : [],
    );
  }

  #isEver(field: Field, what: "visible" | "open" | "openWhenNew"): boolean {
    return this.#verdicts.some((verdicts) => isPossible(verdicts[field.index]![what]));
  }

  #goesWith(holder: Field, field: Field, what: "visible" | "open"): boolean {
    return this.#verdicts.every((verdicts) =>
      implies(verdicts[holder.index]![what], verdicts[field.index]![what]),
    );
  }
}
