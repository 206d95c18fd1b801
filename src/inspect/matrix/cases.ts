import type { Condition } from "../../plan/condition.js";
import { type Diagram, Diagrams, TooManyCases, type Variable, variablesOf } from "./diagram.js";
import { fact, factName, partsOfFact, SIGNED_IN } from "./facts.js";
import { shorten } from "./shorten.js";

// The values of a variable. The first is what tells least: a role or scope not named, a relation unknown.
const ABSENT = 0;
const HOLDS = 1;
const FAILS = 2;

function isRole({ name }: Variable): boolean {
  return name !== SIGNED_IN && partsOfFact(name)[0] === "role";
}

export function isRelation({ name }: Variable): boolean {
  return partsOfFact(name)[0] === "relation";
}

function testOf(variable: Variable, value: number): Condition {
  const [sort, name] = partsOfFact(variable.name);
  return sort === "relation" && value === ABSENT ? fact("unknown", name) : fact(sort, name, value === HOLDS);
}

/** Sets of cases, where a case is an actor's roles, the custom scopes named, and what each relation answers. */
export class Cases extends Diagrams {
  readonly #signIn = this.variable(SIGNED_IN, 2);
  readonly #signedIn = this.where(this.#signIn, [HOLDS]);
  readonly #ownerships: ReadonlySet<string>;

  constructor(ownerships: readonly string[]) {
    super();
    this.#ownerships = new Set(ownerships.map((name) => factName("relation", name)));
  }

  /** The cases that meet a condition. */
  of(condition: Condition): Diagram {
    const known = new Map<Condition, Diagram>();
    const visit = (each: Condition): Diagram => {
      if (typeof each === "boolean") return each;
      if ("name" in each) {
        const [sort, name] = partsOfFact(each.name);
        if (sort === "role" || sort === "scope") return this.where(this.variable(each.name, 2), [+each.is]);
        const value = sort === "unknown" ? ABSENT : each.is ? HOLDS : FAILS;
        return this.where(this.variable(factName("relation", name), 3), [value]);
      }
      if (!known.has(each))
        known.set(each, "all" in each ? this.and(each.all.map(visit)) : this.or(each.any.map(visit)));
      return known.get(each)!;
    };
    return this.#real(visit(condition));
  }

  #given(diagram: Diagram, signIn: number): Diagram {
    return this.assume(diagram, (variable) => variable === this.#signIn, signIn);
  }

  #join(signedIn: Diagram, stranger: Diagram): Diagram {
    return this.or([this.and([this.#signedIn, signedIn]), this.without(stranger, this.#signedIn)]);
  }

  /** A stranger has no role and owns nothing, so what a diagram says of any other must not set it apart from another. */
  #real(diagram: Diagram): Diagram {
    const roleless = this.assume(this.#given(diagram, ABSENT), isRole, ABSENT);
    return this.#join(
      diagram,
      this.assume(roleless, ({ name }) => this.#ownerships.has(name), FAILS),
    );
  }

  /** The short condition for some cases. It is the same however they were come by. */
  conditionFor(cases: Diagram): Condition {
    const [signedIn, stranger] = [this.#given(cases, HOLDS), this.#given(cases, ABSENT)];
    // The forms that speak least of strangers come first: "admin", and not "authenticated and admin".
    const forms = [signedIn, this.#join(signedIn, this.and([signedIn, stranger])), cases];
    return shorten(
      this,
      forms.find((form) => this.#real(form) === cases)!,
      testOf,
    );
  }

  #grow(cases: Diagram, bound: Diagram, step: (grown: Diagram, variable: Variable) => Diagram): Diagram {
    // Roles go before `authenticated`, which they imply.
    const variables = variablesOf(cases).sort((a, b) => +(a === this.#signIn) - +(b === this.#signIn));
    return variables.reduce((grown, variable) => {
      const next = this.#real(step(grown, variable));
      return this.without(next, bound) === false ? next : grown;
    }, cases);
  }

  /** Drops the exceptions that `bound` makes needless: "support and not admin" becomes "support". */
  withoutExceptions(cases: Diagram, bound: Diagram): Diagram {
    return this.#grow(cases, bound, (grown, variable) =>
      variable === this.#signIn
        ? grown
        : this.or([grown, this.assume(grown, (each) => each === variable, ABSENT)]),
    );
  }

  /** Drops every test that it can while staying inside `bound`. */
  loosest(cases: Diagram, bound: Diagram): Diagram {
    return this.#grow(cases, bound, (grown, variable) => this.forSome(grown, (each) => each === variable));
  }
}

/** Gives what `work` finds out, or what `otherwise` gives where there are too many cases to try. */
export type WithCases = <Result>(work: (cases: Cases) => Result, otherwise: () => Result) => Result;

/** Works on the cases of one model. `ownerships` are its relations that fail for every stranger. */
export function casesOf(ownerships: readonly string[]): WithCases {
  return (work, otherwise) => {
    try {
      return work(new Cases(ownerships));
    } catch (error) {
      if (error instanceof TooManyCases) return otherwise();
      throw error;
    }
  };
}
