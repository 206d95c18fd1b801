// The parts of Mongoose that are used here. It is never imported: each model brings its own copy, as `base`.
import { comparableOf, type Fields } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";

export interface SchemaType {
  readonly instance: string;
  readonly options: Fields;
  readonly selected?: boolean;
  readonly defaultValue?: unknown;
  readonly getters: readonly unknown[];
  setters: readonly { readonly name: string }[];
  /** Of a subdocument, and of a list of them. */
  readonly schema?: Schema;
  /** Of the items of a list, and of the entries of a map. */
  readonly embeddedSchemaType?: SchemaType;
  readonly $__schemaType?: SchemaType;
  cast(value: unknown): unknown;
  applySetters(value: unknown, scope: object): unknown;
}

export interface Schema {
  readonly paths: Record<string, SchemaType>;
  readonly nested: Record<string, boolean>;
  readonly virtuals: Record<
    string,
    { readonly options: Fields; readonly getters: readonly { name: string }[] }
  >;
  readonly discriminators?: Record<string, Schema>;
  readonly aliases?: Record<string, string>;
  readonly options: Fields;
  path(path: string): SchemaType | undefined;
  clone(): Schema;
}

export interface Query<Result> extends PromiseLike<Result> {
  select(paths: readonly string[]): this;
  populate(options: unknown): this;
  sort(keys: Fields): this;
  skip(count: number): this;
  limit(count: number): this;
  setOptions(options: Fields): this;
  cast(model: Model, filter: Fields): Fields;
}

export interface Document extends Fields {
  readonly schema: Schema;
  $where?: Fields;
  /** By path: why a value was not taken. */
  readonly $errors?: Fields;
  get(path: string, type?: null, options?: Fields): unknown;
  set(path: string, value: unknown): unknown;
  isSelected(path: string): boolean;
  $getChanges(): Record<string, Fields>;
  populate(options: unknown): Promise<unknown>;
  populated(path: string): unknown;
  depopulate(paths?: string): unknown;
  readonly isNew: boolean;
  validate(options: Fields): Promise<unknown>;
  save(options: Fields): Promise<unknown>;
  deleteOne(): PromiseLike<{ readonly deletedCount?: number }>;
}

export interface Connection {
  model(name: string): Model;
}

export interface Model {
  new (value: Fields): Document;
  readonly modelName: string;
  readonly schema: Schema;
  readonly base: {
    trusted<Value>(value: Value): Value;
    readonly Types: Readonly<Record<"ObjectId" | "Decimal128", new (text: unknown) => object>>;
  };
  readonly db: Connection;
  readonly collection: { findOne(filter: Fields): PromiseLike<Fields | null> };
  find(filter?: Fields): Query<Document[]>;
  findOne(filter: Fields): Query<Document | null>;
  countDocuments(filter: Fields): PromiseLike<number>;
  hydrate(stored: Fields): Document;
}

/** As much of a Mongoose model as its users' types need to show. `Doc` is its hydrated document. */
export interface MongooseModel<Doc extends object = object> {
  readonly modelName: string;
  readonly schema: object;
  readonly db: object;
  readonly hydrate: (...args: never[]) => Doc;
}

export function modelFrom(callee: string, given: unknown): Model {
  if (typeof given === "function" && "schema" in given && "base" in given) return given as Model;
  throw new DefinitionError({
    path: `${callee}()`,
    cause: "it is not given a Mongoose model",
    fix: "Give it what mongoose.model() returned",
  });
}

export function typeAt({ paths }: Schema, path: string): SchemaType | undefined {
  return Object.hasOwn(paths, path) ? paths[path] : undefined;
}

/** Whether a document of this schema keeps what is set under a key. */
export function takesKey(schema: Schema, key: string): boolean {
  return (
    schema.options.strict === false ||
    [schema.paths, schema.nested, schema.virtuals].some((each) => Object.hasOwn(each, key))
  );
}

/** The type of the items of a list, or of the entries of a map. */
export function innerTypeOf(type: SchemaType): SchemaType | undefined {
  return type.embeddedSchemaType ?? type.$__schemaType;
}

/** The type at a path, however deep in a schema that holds itself. The indices of lists may be left out. */
export function typeBelow(schema: Schema, steps: readonly string[]): SchemaType | undefined {
  const depth = steps.findIndex((_, at) => typeAt(schema, steps.slice(0, at + 1).join("."))) + 1;
  return depth === 0
    ? undefined
    : typeInside(typeAt(schema, steps.slice(0, depth).join("."))!, steps.slice(depth));
}

function typeInside(type: SchemaType, steps: readonly string[]): SchemaType | undefined {
  if (steps.length === 0) return type;
  const inner = innerTypeOf(type);
  if (inner && (type.instance === "Map" || /^\d+$/.test(steps[0]!))) return typeInside(inner, steps.slice(1));
  return type.schema && typeBelow(type.schema, steps);
}

/** Each path of a schema and of the schemas inside it, with its type. */
export function pathsOf(schema: Schema, above = "", seen: readonly Schema[] = []): [string, SchemaType][] {
  if (seen.includes(schema)) return [];
  return Object.entries(schema.paths).flatMap(([key, type]): [string, SchemaType][] => [
    [above + key, type],
    ...(type.schema ? pathsOf(type.schema, `${above}${key}.`, [...seen, schema]) : []),
  ]);
}

/** The paths that a query leaves out unless it asks for them. */
export function unselectedPathsOf(schema: Schema): string[] {
  const paths = [schema, ...Object.values(schema.discriminators ?? {})].flatMap((each) => pathsOf(each));
  const unselected = paths.filter(([, type]) => (type.selected ?? innerTypeOf(type)?.selected) === false);
  return [...new Set(unselected.map(([path]) => path))];
}

/** The stored key that a name stands for: `id` and each alias are virtuals. */
export function storedKeyOf(schema: Schema, name: string): string {
  if (Object.hasOwn(schema.aliases ?? {}, name)) return schema.aliases![name]!;
  const getters = name === "id" && !typeAt(schema, name) ? (schema.virtuals.id?.getters ?? []) : [];
  return getters.length === 1 && getters[0]!.name === "idGetter" ? "_id" : name;
}

export function populatedPathsOf(document: Document): string[] {
  return Object.keys((document.$__ as { populated?: Fields }).populated ?? {});
}

/** The exact text of each id at a dotted path of plain data, through any lists on the way. */
export function idsAt(value: unknown, steps: readonly string[]): unknown[] {
  if (Array.isArray(value)) return Array.from(value).flatMap((item) => idsAt(item, steps));
  if (value == null) return [];
  return steps.length > 0 ? idsAt((value as Fields)[steps[0]!], steps.slice(1)) : [comparableOf(value)];
}

/** The same in a document. What is populated has lost the ids of records that have gone, so it keeps them apart. */
export function storedIdsOf(document: Document, path: string): unknown[] {
  const stored = storedKeyOf(document.schema, path);
  return idsAt(document.populated(stored) ?? document.get(stored, null, { getters: false }), []);
}
