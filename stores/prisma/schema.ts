// Reads the schema that a generated client carries as text. Its runtime model does not tell what is required, a
// list or the id, nor which columns a relation uses.
import { isObject } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";

export interface PrismaField {
  readonly name: string;
  /** A scalar type, an enum or a model. */
  readonly type: string;
  readonly isList: boolean;
  readonly isOptional: boolean;
  readonly hasDefault: boolean;
  readonly column: string;
  /** Such as `Uuid` for `@db.Uuid`. */
  readonly nativeType: string | undefined;
  /** Such as `[10, 2]` for `@db.Decimal(10, 2)`. */
  readonly sizes: readonly number[];
  readonly relationName: string | undefined;
  /** On the side of a relation that holds the foreign key. */
  readonly keys: readonly string[];
  readonly references: readonly string[];
}

/** A primary key, a unique key or a foreign key. `name` is set where the schema maps it. */
export interface Constraint {
  readonly keys: readonly string[];
  readonly isUnique: boolean;
  readonly name: string | undefined;
}

export interface PrismaModel {
  readonly name: string;
  readonly table: string;
  readonly namespace: string | undefined;
  readonly fields: ReadonlyMap<string, PrismaField>;
  readonly primaryKey: readonly string[];
  readonly constraints: readonly Constraint[];
}

export interface PrismaSchema {
  readonly provider: string;
  readonly models: ReadonlyMap<string, PrismaModel>;
  readonly enums: ReadonlyMap<string, readonly string[]>;
}

const TEXT = /"(?:[^"\\\n]|\\.)*"/.source;

function unescaped(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(
      /\\(?:u([\da-f]{4})|(.))/gi,
      (_, code?: string, character?: string) => character ?? String.fromCharCode(parseInt(code!, 16)),
    );
}

/** Lines in which comments are gone, and each string is its index in `strings`, so that it spells no syntax. */
function linesOf(source: string, strings: string[]): string[] {
  const quiet = source.replace(new RegExp(`${TEXT}|//.*|/\\*[^]*?\\*/`, "g"), (found) =>
    found.startsWith('"') ? `"${strings.push(unescaped(found)) - 1}"` : "",
  );
  return quiet.split("\n").map((line) => line.trim());
}

/** The names in the list that `pattern` captures, such as `[orgId, slug(sort: Desc)]`. */
function namesAt(line: string, pattern: RegExp): string[] {
  return (
    pattern
      .exec(line)?.[1]
      ?.replace(/\([^)]*\)/g, "")
      .match(/[\p{L}\w]+/gu) ?? []
  );
}

function modelFrom(name: string, lines: readonly string[], strings: readonly string[]): PrismaModel {
  const textAt = (line: string, pattern: RegExp): string | undefined =>
    strings[Number(pattern.exec(line)?.[1])];
  const fields = new Map<string, PrismaField>();
  const [constraints, primaryKey]: [Constraint[], string[]] = [[], []];
  for (const line of lines) {
    const [, fieldName, type, mark] = /^([\p{L}\w]+)\s+([\p{L}\w]+)(\[\]|\?)?/u.exec(line) ?? [];
    const unique = fieldName
      ? /@(?:id|unique)\b/.test(line)
        ? [fieldName]
        : []
      : namesAt(line, /^@@(?:id|unique)\(.*?\[(.*?)\]/);
    const foreign = fieldName ? namesAt(line, /@relation\(.*\bfields\s*:\s*\[(.*?)\]/) : [];
    for (const keys of [unique, foreign].filter(({ length }) => length > 0))
      constraints.push({ keys, isUnique: keys === unique, name: textAt(line, /\bmap\s*:\s*"(\d+)"/) });
    if (/@id\b/.test(line)) primaryKey.push(...unique);
    if (!fieldName || type === "Unsupported" || /@ignore\b/.test(line)) continue;
    fields.set(fieldName, {
      name: fieldName,
      type: type!,
      isList: mark === "[]",
      isOptional: mark === "?",
      hasDefault: /@default\(/.test(line),
      column: textAt(line, /@map\((?:name\s*:\s*)?"(\d+)"/) ?? fieldName,
      nativeType: /@\w+\.(\w+)/.exec(line)?.[1],
      sizes: /@\w+\.\w+\(([\d\s,]+)\)/.exec(line)?.[1]!.split(",").map(Number) ?? [],
      relationName: textAt(line, /@relation\((?:.*\bname\s*:\s*)?"(\d+)"/),
      keys: foreign,
      references: namesAt(line, /\breferences\s*:\s*\[(.*?)\]/),
    });
  }
  const all = lines.join("\n");
  const isRequired = ({ keys, isUnique }: Constraint): boolean =>
    isUnique && keys.every((key) => fields.get(key)?.isOptional === false);
  return {
    name,
    table: textAt(all, /@@map\((?:name\s*:\s*)?"(\d+)"/) ?? name,
    namespace: textAt(all, /@@schema\("(\d+)"/),
    fields,
    // Prisma takes a required unique key in the place of an id.
    primaryKey: primaryKey.length > 0 ? primaryKey : (constraints.find(isRequired)?.keys ?? []),
    constraints,
  };
}

function parse(source: string, provider: string): PrismaSchema {
  const strings: string[] = [];
  const schema = { provider, models: new Map<string, PrismaModel>(), enums: new Map<string, string[]>() };
  const blocks = linesOf(source, strings)
    .join("\n")
    .matchAll(/^(model|view|enum)\s+([\p{L}\w]+)\s*\{([^}]*)\}/gmu);
  for (const [, keyword, name, body] of blocks) {
    const lines = body!.split("\n");
    if (keyword === "enum")
      schema.enums.set(
        name!,
        lines.flatMap((line) => /^[\p{L}\w]+/u.exec(line.trim()) ?? []),
      );
    else schema.models.set(name!, modelFrom(name!, lines, strings));
  }
  return schema;
}

const parsed = new WeakMap<object, PrismaSchema>();

/** The schema and the model behind a delegate such as `prisma.post`. */
export function modelBehind(callee: string, delegate: unknown): { schema: PrismaSchema; model: PrismaModel } {
  const config = isObject(delegate) && isObject(delegate.$parent) && delegate.$parent._engineConfig;
  if (isObject(config) && typeof config.inlineSchema === "string") {
    if (!parsed.has(config)) parsed.set(config, parse(config.inlineSchema, String(config.activeProvider)));
    const schema = parsed.get(config)!;
    const model = schema.models.get((delegate as { $name: string }).$name);
    if (model) return { schema, model };
  }
  throw new DefinitionError({
    path: `${callee}()`,
    cause: "it is not given a model of a generated Prisma client",
    fix:
      callee === "prismaStore"
        ? 'Give it the client and a name, such as "post"'
        : "Give it one, such as prisma.post",
  });
}
