// From a diagram back to a short condition. Every choice goes by the set of cases and by the names of
// variables, never by their levels, so the same cases always give the same condition.
import { all, any, type Condition } from "../../plan/condition.js";
import {
  type Decision,
  type Diagram,
  type Diagrams,
  TooManyCases,
  type Variable,
  variablesOf,
} from "./diagram.js";

/** The cases in which each of these variables has one of its listed values. */
type Box = Map<Variable, readonly number[]>;

const MOST_BOXES = 64;

function valuesOf({ size }: Variable): number[] {
  return Array.from({ length: size }, (_, value) => value);
}

/** Whether some case in the box is in the diagram (`outcome`), or is outside it. */
function reaches(diagram: Diagram, box: Box, outcome: boolean): boolean {
  const seen = new Set([diagram]);
  for (const each of seen) {
    if (each === outcome) return true;
    if (typeof each === "boolean") continue;
    const values = box.get(each.variable);
    each.branches.forEach((branch, value) => (values?.includes(value) ?? true) && seen.add(branch));
  }
  return false;
}

/** A box inside `whole` that cannot grow, around the first case of `left`. */
function largestBox(whole: Diagram, left: Diagram, variables: readonly Variable[]): Box {
  const box: Box = new Map();
  for (const variable of variables) {
    valuesOf(variable).some((value) => reaches(left, box.set(variable, [value]), true));
  }
  for (const variable of variables) {
    const values = valuesOf(variable).filter((value) => !reaches(whole, box.set(variable, [value]), false));
    if (values.length === variable.size) box.delete(variable);
    else box.set(variable, values);
  }
  return box;
}

/** Finds the boxes that make up a diagram, one at each step, and ends with those that are not spare. */
function* cover(diagrams: Diagrams, whole: Diagram): Generator<undefined, Box[]> {
  const variables = variablesOf(whole);
  const boxes = new Map<Box, Diagram>();
  for (let left = whole; left !== false;) {
    yield;
    const box = largestBox(whole, left, variables);
    const tests = [...box].sort(([a], [b]) => a.level - b.level);
    const cases = diagrams.and(tests.map(([variable, values]) => diagrams.where(variable, values)));
    boxes.set(box, cases);
    left = diagrams.without(left, cases);
  }
  for (const box of boxes.keys()) {
    const others = [...boxes].filter(([other]) => other !== box).map(([, cases]) => cases);
    if (diagrams.or(others) === whole) boxes.delete(box);
  }
  return [...boxes.keys()];
}

/** Gives the function that splits a diagram into the most parts that share no variable and must all be met. */
function factorer(diagrams: Diagrams): (diagram: Diagram) => readonly Decision[] {
  const known = new Map<Diagram, Decision[]>();
  return function factorsOf(diagram): Decision[] {
    if (typeof diagram === "boolean") return [];
    if (!known.has(diagram)) {
      // A part that does not hold the first variable is a part of every branch that can be met.
      const [first, ...others] = diagram.branches.filter((branch) => branch !== false).map(factorsOf);
      const shared = first!.filter((factor) => others.every((factors) => factors.includes(factor)));
      const taken = new Set(shared.flatMap(variablesOf));
      const rest = taken.size > 0 ? diagrams.forSome(diagram, (variable) => taken.has(variable)) : diagram;
      known.set(diagram, [rest as Decision, ...shared]);
    }
    return known.get(diagram)!;
  };
}

/** A short condition for a diagram. `test` gives the condition that a variable has one value. */
export function shorten(
  diagrams: Diagrams,
  whole: Diagram,
  test: (variable: Variable, value: number) => Condition,
): Condition {
  const factorsOf = factorer(diagrams);
  const tests = (box: Box, inside: boolean): Condition[] =>
    [...box].map(([variable, values]) =>
      any(valuesOf(variable).map((value) => values.includes(value) === inside && test(variable, value))),
    );

  function write(diagram: Diagram): Condition {
    if (typeof diagram === "boolean") return diagram;
    const factors = factorsOf(diagram);
    if (factors.length > 1) return all(factors.map(write));
    const opposite = diagrams.not(diagram);
    const terms = factorsOf(opposite);
    if (terms.length > 1) return any(terms.map((term) => write(diagrams.not(term))));

    // Either the ways in or the obstacles may be few while the others are countless, so they race.
    const [waysIn, obstaclesTo] = [cover(diagrams, diagram), cover(diagrams, opposite)];
    for (let count = 0; count <= MOST_BOXES; count++) {
      const ways = waysIn.next().value;
      if (ways) return any(ways.map((box) => all(tests(box, true))));
      const obstacles = obstaclesTo.next().value;
      if (obstacles) return all(obstacles.map((box) => any(tests(box, false))));
    }
    throw new TooManyCases();
  }
  return write(whole);
}
