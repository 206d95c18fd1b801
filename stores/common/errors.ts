// How a store refuses a request. No word of a driver's is in any of these.
import { blueprintInside, type Definition, type Field, isObject } from "../../src/adapter/index.js";
import { type Collision, InputError, type Path } from "../../src/index.js";
import type { Violation } from "./orm.js";

/** The row is no longer as it was loaded. */
export class Conflict extends InputError {
  constructor(cause?: unknown) {
    super({ "": "was changed by another request" }, { code: "conflict", status: 409, cause });
  }
}

/** An ORM would fail on the value at this stored path, or store another. */
export class Unstorable extends Error {
  readonly violation: Violation;

  constructor(...path: string[]) {
    super(`The value of "${path.join(".")}" cannot be stored.`);
    this.violation = { code: "type", paths: [path] };
  }
}

export function notFound(): InputError {
  return new InputError({ "": "was not found" }, { status: 404 });
}

export function forbidden(path: Path): InputError {
  return new InputError({ [path.join(".")]: "is not allowed" }, { code: "forbidden", status: 403 });
}

/** The blueprint at a stored path, if it tells how that is stored. */
export function blueprintAt({ root }: Definition, path: readonly string[]): Field | undefined {
  return path.reduce<Field | undefined>(blueprintInside, root);
}

/** For a filter or a sort that the database cannot express. It names the field as the client did. */
export function unsupported(
  parameter: "filter" | "sort",
  field: Field | undefined,
  cause: unknown,
): InputError {
  const path = field ? `${parameter}.${field.path}` : parameter;
  return new InputError(
    { [path]: `cannot be used to ${parameter} in this way` },
    { code: "unsupported", status: 400, cause },
  );
}

/** The field that is stored at a path, or the nearest one above it. */
function fieldAt(holder: Field, [key, ...rest]: readonly string[]): Field | undefined {
  const field = holder.parts.find(
    (part) => part.position === "field" && part.storedAs === key && !part.compute,
  );
  return field && (fieldAt(field, rest) ?? field);
}

const WORDS = {
  taken: ["is taken", "has a value that is taken"],
  missing: ["must name a record that exists", "would leave a link to a record that does not exist"],
  type: ["is not a value that can be stored", "has a value that cannot be stored"],
} as const;

/** What is known of the record that was being written. */
interface Written {
  readonly definition?: Definition;
  readonly collision?: Collision | undefined;
  readonly path?: Path;
}

/** An issue must not name a field that the actor did not send, so any other is the record's. */
export function refusalFor(
  { code, paths }: Violation,
  cause: unknown,
  { definition, collision, path: base = [] }: Written = {},
): InputError {
  const sent = paths.flatMap((path) => {
    const field = definition && fieldAt(definition.root, path);
    return field && collision?.effect(field.path)?.raw !== undefined ? [field.path] : [];
  });
  const [ofField, ofRecord] = WORDS[code];
  const messages =
    sent.length > 0
      ? Object.fromEntries(sent.map((path) => [[...base, path].join("."), ofField]))
      : { [base.join(".")]: ofRecord };
  return new InputError(messages, { code, status: code === "type" ? 422 : 409, cause });
}

/** An error and those that caused it. ORMs wrap a driver's. */
export function causesOf(error: unknown): Record<string, unknown>[] {
  const causes = new Set<Record<string, unknown>>();
  for (let each = error; isObject(each) && !causes.has(each); each = each.cause) causes.add(each);
  return [...causes];
}
