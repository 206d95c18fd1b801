/** Where a value is: field names, dictionary keys and list indices, from the top down. */
export type Path = readonly (string | number)[];

/** A path as an argument: dotted (`"links.0.url"`), or as a list where a key holds a dot. */
export type PathArgument = string | Path;

/** One step of a path, linked to the step before, so that a whole path is built only on demand. */
export interface Trail {
  readonly parent: Trail | undefined;
  /** Undefined for the top and for a poly's variant, which add nothing to a path. */
  readonly key: string | number | undefined;
}

export function pathOf(trail: Trail | undefined, last?: string | number): (string | number)[] {
  const path = last === undefined ? [] : [last];
  for (let step = trail; step; step = step.parent) if (step.key !== undefined) path.push(step.key);
  return path.reverse();
}

export function segmentsOf(path: PathArgument): string[] {
  return typeof path === "string" ? path.split(".") : path.map(String);
}
