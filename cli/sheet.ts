import type { AccessMatrix, FieldAccess, ModelAccess } from "../src/inspect/index.js";

/** One model of a matrix, laid out for people. */
export interface Sheet {
  readonly title: string;
  /** The heading comes first. Each cell is a list of lines. */
  readonly rows: readonly (readonly (readonly string[])[])[];
  /** What concerns the record as a whole. */
  readonly notes: readonly string[];
}

const HEADING = [["Field"], ["Read"], ["Create"], ["Update"]];
const NOBODY = "nobody";

function labelled(lines: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(lines).flatMap(([label, who]) => (who === undefined ? [] : [`${label}: ${who}`]));
}

function cell(who: string | undefined, more: readonly string[] = []): readonly string[] {
  return who === undefined && more.length > 0 ? more : [who ?? NOBODY, ...more];
}

function rowOf(path: string, access: FieldAccess, hasParts: boolean): (readonly string[])[] {
  const { tags = [], ref, read, masked = {}, create, update, setWhenNew, add, replace, remove } = access;
  const name = [
    [path, ...(ref === undefined ? [] : [`(${ref})`]), ...tags.map((tag) => `#${tag}`)].join(" "),
  ];
  const changes = labelled({ "when new": setWhenNew, add, replace, remove });
  if (hasParts) return [name, [], [], changes];
  const masks = Object.entries(masked).map(([masker, who]) => `masked by ${masker}: ${who}`);
  return [name, cell(read, masks), cell(create), cell(update, changes)];
}

function sheetOf(title: string, { record, fields, relations, scopes }: ModelAccess): Sheet {
  const paths = Object.keys(fields);
  const rows = Object.entries(fields).map(([path, access]) =>
    rowOf(
      path,
      access,
      paths.some((other) => other.startsWith(`${path}.`)),
    ),
  );
  const list = (entries: Readonly<Record<string, string>>, verb: string): string | undefined =>
    Object.entries(entries)
      .map(([name, what]) => `${name} ${verb} ${what}`)
      .join(", ") || undefined;
  return {
    title,
    rows: [HEADING, [["(the record)"], cell(record.read), cell(record.create), cell(record.update)], ...rows],
    notes: labelled({
      Delete: record.delete ?? NOBODY,
      "After an update": record.store,
      Relations: list(relations, "is"),
      Scopes: list(scopes, "is made from"),
    }),
  };
}

export function sheetsOf({ models }: AccessMatrix): Sheet[] {
  return Object.entries(models).map(([key, model]) => sheetOf(key, model));
}
