// A matrix comes from a file that people merge and edit, so all of it is checked: what went unread could
// hide a change.
import { BASE_SCOPES, type BaseScope } from "../../definition/scopes.js";
import { isNameList } from "../../model/vocabulary.js";
import type { Condition } from "../../plan/condition.js";
import { isPlainObject } from "../../support/values.js";
import { type AccessMatrix, type Action, FIELD_ACTIONS, FORMAT, RECORD_ACTIONS, VERSION } from "./format.js";
import { type Names, namesOf, parseWho } from "./who.js";

/** What a matrix says of a record or a field. */
export interface Entry {
  readonly actions: Partial<Record<Action, Condition>>;
  readonly masks: readonly (readonly [masker: string, when: Condition])[];
  readonly ref?: string | undefined;
}

export interface ModelEntries {
  readonly relations: ReadonlyMap<string, string>;
  readonly record: Entry;
  readonly fields: ReadonlyMap<string, Entry>;
}

/** A value that is no matrix, or none that this release can read. */
export class UnreadableMatrix extends TypeError {
  constructor(
    message: string,
    /** An upgrade would read it, so it must not be written over. */
    readonly isNewer = false,
  ) {
    super(message);
  }
}

/** The models of a matrix, with their conditions parsed. `subject` names the matrix in errors. */
export function readMatrix(matrix: unknown, subject: string): Map<string, ModelEntries> {
  function damaged(where: string, cause: string): never {
    throw new UnreadableMatrix(`${subject} is damaged: ${where} ${cause}. Restore it, or save it again.`);
  }

  function entriesOf(value: unknown, where: string, known?: readonly string[]): [string, unknown][] {
    const entries = isPlainObject(value) ? Object.entries(value) : damaged(where, "is not an object");
    const stray = known && entries.find(([key]) => !known.includes(key));
    return stray ? damaged(where, `has the unknown key "${stray[0]}"`) : entries;
  }

  function textOf(value: unknown, where: string): string {
    return typeof value === "string" ? value : damaged(where, "is not text");
  }

  function readEntry(value: unknown, where: string, known: readonly string[], names: Names): Entry {
    const { tags = [], ref, masked = {}, ...actions } = Object.fromEntries(entriesOf(value, where, known));
    if (!isNameList(tags)) damaged(`${where}.tags`, "is not a list of names");
    const conditions = (texts: unknown, at: string): [string, Condition][] =>
      entriesOf(texts, at).map(([key, text]) => [
        key,
        parseWho(textOf(text, `${at}.${key}`), names, (cause) => damaged(`${at}.${key}`, cause)),
      ]);
    return {
      actions: Object.fromEntries(conditions(actions, where)),
      masks: conditions(masked, `${where}.masked`),
      ref: ref === undefined ? undefined : textOf(ref, `${where}.ref`),
    };
  }

  function readModel(value: unknown, where: string): ModelEntries {
    const parts = Object.fromEntries(
      entriesOf(value, where, ["roles", "relations", "scopes", "record", "fields"]),
    );
    const texts = (key: string): Map<string, string> =>
      new Map(
        entriesOf(parts[key], `${where}.${key}`).map(([name, text]) => [
          name,
          textOf(text, `${where}.${key}.${name}`),
        ]),
      );
    const [relations, scopes] = [texts("relations"), texts("scopes")];
    for (const [name, base] of scopes)
      if (!BASE_SCOPES.includes(base as BaseScope)) damaged(`${where}.scopes.${name}`, "is not a base scope");
    const roles = isNameList(parts.roles) ? parts.roles : damaged(`${where}.roles`, "is not a list of names");
    const names = namesOf(roles, relations.keys(), scopes.keys());
    const fieldKeys = ["tags", "ref", "masked", ...FIELD_ACTIONS];
    return {
      relations,
      record: readEntry(parts.record, `${where}.record`, RECORD_ACTIONS, names),
      fields: new Map(
        entriesOf(parts.fields, `${where}.fields`).map(([path, entry]) => [
          path,
          readEntry(entry, `${where}.fields.${path}`, fieldKeys, names),
        ]),
      ),
    };
  }

  if (!isPlainObject(matrix) || matrix.format !== FORMAT) {
    throw new UnreadableMatrix(
      `${subject} is not an access matrix: it lacks "format": "${FORMAT}". Use one that accessMatrix or "fieldgate access --write" made.`,
    );
  }
  const { version, models } = matrix;
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1)
    damaged("its version", "is not a whole number from 1 up");
  if (version > VERSION) {
    throw new UnreadableMatrix(
      `${subject} has format version ${version}, and this release of fieldgate reads up to version ${VERSION}. Upgrade fieldgate.`,
      true,
    );
  }
  entriesOf(matrix, "it", ["format", "version", "models"]);
  return new Map(entriesOf(models, "models").map(([key, model]) => [key, readModel(model, key)]));
}

/** Throws an `UnreadableMatrix` unless this release can read `matrix`. `subject` names it in the error. */
export function checkMatrix(matrix: unknown, subject: string): asserts matrix is AccessMatrix {
  readMatrix(matrix, subject);
}

/** Whether a file's text is meant to be a matrix, however damaged it is. */
export function claimsToBeMatrix(text: string): boolean {
  return new RegExp(`"format"\\s*:\\s*"${FORMAT}"`).test(text);
}
