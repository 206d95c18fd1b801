// Stitching passes the client's selection on to another schema, and gives that schema's answer as the record.
// So the client decides which keys it has, and with an alias what each of them holds.
import { type GraphQLResolveInfo, visit } from "graphql";
import { type Fields, isObject, isPlainObject } from "../../src/adapter/index.js";
import { mistake } from "./errors.js";

const MARK = "subschemaErrors";

/** `@graphql-tools/delegate` marks such an object with a symbol. Before version 10, each copy of it has its own. */
const marks = [Symbol.for(MARK)];

/** A quick test for the marks that `isMarked` has met so far. */
export function hasKnownMark(value: object): boolean {
  for (const mark of marks) if ((value as Record<symbol, unknown>)[mark] !== undefined) return true;
  return false;
}

export function isMarked(value: unknown): boolean {
  if (!isObject(value)) return false;
  const mark = Object.getOwnPropertySymbols(value).find(({ description }) => description === MARK);
  if (mark && !marks.includes(mark)) marks.push(mark);
  return hasKnownMark(value);
}

/** The objects inside an answer. They came with it, but get their mark only once their own field is resolved. */
export function objectsIn(answer: unknown): ReadonlySet<unknown> {
  const found = new Set([answer]);
  for (const each of found)
    for (const part of Object.values(each as object))
      if (isPlainObject(part) || Array.isArray(part)) found.add(part);
  return found;
}

export function delegatedMistake(where: string): Error {
  return mistake(
    where,
    "the record was delegated to another schema, so the client chose its keys, and no relation, hook, storedAs or poly key may read it",
    "Guard the schema behind",
  );
}

/** What relations and hooks get in place of a delegated record. It throws if they look inside. */
export function sealedRecord(where: string): Fields {
  const refuse = (): never => {
    throw delegatedMistake(where);
  };
  return new Proxy({}, { get: refuse, has: refuse, ownKeys: refuse, getOwnPropertyDescriptor: refuse });
}

const aliases = /* @__PURE__ */ new WeakMap<object, ReadonlySet<string>>();

/** The keys under which the client has asked for a field of another name, anywhere in the operation. */
export function aliasesIn({ operation, fragments }: GraphQLResolveInfo): ReadonlySet<string> {
  if (!aliases.has(operation)) {
    const found = new Set<string>();
    for (const node of [operation, ...Object.values(fragments)]) {
      visit(node, {
        Field({ alias, name }) {
          if (alias && alias.value !== name.value) found.add(alias.value);
        },
      });
    }
    aliases.set(operation, found);
  }
  return aliases.get(operation)!;
}

/** Whether some key inside an answer is an alias. */
export function holdsAlias(answer: unknown, info: GraphQLResolveInfo): boolean {
  const used = aliasesIn(info);
  return [...objectsIn(answer)].some((each) => Object.keys(each as object).some((key) => used.has(key)));
}

/** Whether the key that is named like the field may hold another field's value. */
export function isNameTaken(info: GraphQLResolveInfo): boolean {
  return info.path.key !== info.fieldName && aliasesIn(info).has(info.fieldName);
}

/** The value, in an answer, of the field that is being resolved. */
export function delegatedValue(answer: Fields, info: GraphQLResolveInfo): unknown {
  const { fieldName, path } = info;
  return answer[Object.hasOwn(answer, path.key) || isNameTaken(info) ? path.key : fieldName];
}
