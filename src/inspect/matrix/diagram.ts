// Reduced, ordered decision diagrams. Two conditions that are met in the same cases get the very same
// diagram, which is how they are compared without trying every set of roles.

/** A set of cases: none, all, or a decision on one variable. */
export type Diagram = boolean | Decision;

export interface Decision {
  readonly id: number;
  readonly variable: Variable;
  /** One for each value of the variable. */
  readonly branches: readonly Diagram[];
}

export interface Variable {
  readonly name: string;
  /** How many values it takes. */
  readonly size: number;
  /** Variables of a lower level are decided first. */
  readonly level: number;
}

/** Thrown where a question takes more work than it is given. Whoever asked it must fail closed. */
export class TooManyCases extends Error {}

const MOST_STEPS = 300_000;

function idOf(diagram: Diagram): number {
  return typeof diagram === "boolean" ? +diagram : diagram.id;
}

function branchOf(diagram: Decision, variable: Variable, value: number): Diagram {
  return diagram.variable === variable ? diagram.branches[value]! : diagram;
}

/** The variables that a diagram depends on, by name. */
export function variablesOf(diagram: Diagram): Variable[] {
  const variables = new Set<Variable>();
  const seen = new Set([diagram]);
  for (const each of seen) {
    if (typeof each === "boolean") continue;
    variables.add(each.variable);
    for (const branch of each.branches) seen.add(branch);
  }
  return [...variables].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Diagrams that can be combined and compared with each other, and the work that is left for them. */
export class Diagrams {
  readonly #variables = new Map<string, Variable>();
  readonly #decisions = new Map<string, Decision>();
  readonly #combined = new Map<string, Diagram>();
  readonly #opposites = new Map<Diagram, Diagram>();
  #stepsLeft = MOST_STEPS;

  /** Variables are ordered as they are met, which keeps those of one policy together. */
  variable(name: string, size: number): Variable {
    if (!this.#variables.has(name)) this.#variables.set(name, { name, size, level: this.#variables.size });
    return this.#variables.get(name)!;
  }

  #decide(variable: Variable, branch: (value: number) => Diagram): Diagram {
    if (--this.#stepsLeft < 0) throw new TooManyCases();
    const branches = variable.size === 2 ? [branch(0), branch(1)] : [branch(0), branch(1), branch(2)];
    if (branches.every((each) => each === branches[0])) return branches[0]!;
    const key = `${variable.level}:${branches.map(idOf).join()}`;
    let decision = this.#decisions.get(key);
    if (!decision)
      this.#decisions.set(key, (decision = { id: this.#decisions.size + 2, variable, branches }));
    return decision;
  }

  /** The cases in which a variable has one of `values`. */
  where(variable: Variable, values: readonly number[]): Diagram {
    return this.#decide(variable, (value) => values.includes(value));
  }

  #combine(decisive: boolean, a: Diagram, b: Diagram): Diagram {
    if (typeof a === "boolean") return a === decisive ? a : b;
    if (typeof b === "boolean") return b === decisive ? b : a;
    if (a === b) return a;
    const key = `${Math.min(a.id, b.id)}${decisive ? "|" : "&"}${Math.max(a.id, b.id)}`;
    let result = this.#combined.get(key);
    if (result === undefined) {
      const { variable } = a.variable.level < b.variable.level ? a : b;
      result = this.#decide(variable, (value) =>
        this.#combine(decisive, branchOf(a, variable, value), branchOf(b, variable, value)),
      );
      this.#combined.set(key, result);
    }
    return result;
  }

  and(diagrams: readonly Diagram[]): Diagram {
    return diagrams.reduceRight((a, b) => this.#combine(false, a, b), true);
  }

  or(diagrams: readonly Diagram[]): Diagram {
    return diagrams.reduceRight((a, b) => this.#combine(true, a, b), false);
  }

  not(diagram: Diagram): Diagram {
    if (typeof diagram === "boolean") return !diagram;
    let opposite = this.#opposites.get(diagram);
    if (opposite === undefined) {
      opposite = this.#decide(diagram.variable, (value) => this.not(diagram.branches[value]!));
      this.#opposites.set(diagram, opposite);
    }
    return opposite;
  }

  /** The cases of `diagram` that are in none of `others`. */
  without(diagram: Diagram, ...others: Diagram[]): Diagram {
    return this.and([diagram, this.not(this.or(others))]);
  }

  /** Takes out each variable for which `merge` gives what is to stand in the place of its branches. */
  #eliminate(
    diagram: Diagram,
    merge: (variable: Variable, branches: readonly Diagram[]) => Diagram | undefined,
  ): Diagram {
    const done = new Map<Diagram, Diagram>();
    const visit = (each: Diagram): Diagram => {
      if (typeof each === "boolean") return each;
      if (!done.has(each)) {
        const branches = each.branches.map(visit);
        done.set(each, merge(each.variable, branches) ?? this.#decide(each.variable, (at) => branches[at]!));
      }
      return done.get(each)!;
    };
    return visit(diagram);
  }

  /** The cases that are in `diagram` for some value of the chosen variables. */
  forSome(diagram: Diagram, isChosen: (variable: Variable) => boolean): Diagram {
    return this.#eliminate(diagram, (variable, branches) =>
      isChosen(variable) ? this.or(branches) : undefined,
    );
  }

  /** The cases that are in `diagram` once the chosen variables are given `value`. */
  assume(diagram: Diagram, isChosen: (variable: Variable) => boolean, value: number): Diagram {
    return this.#eliminate(diagram, (variable, branches) =>
      isChosen(variable) ? branches[value] : undefined,
    );
  }
}
