// Stitching passes the client's selection on to another schema, and gives that schema's answer as the record.
// So the client decides which keys it has, and with an alias what each of them holds.
import { type GraphQLResolveInfo, visit } from "graphql";
import type { Fields } from "../../src/adapter/index.js";
import { mistake } from "./errors.js";

const MARK = "subschemaErrors";

/** `@graphql-tools/delegate` marks such an object with a symbol. Before version 10, each copy of it has its own. */
const marks = [Symbol.for(MARK)];

/** Whether an object has a mark that is known. For the rest of a list, whose first item `isDelegated` has seen. */
export function hasKnownMark(value: object): boolean {
  for (const mark of marks) if ((value as Record<symbol, unknown>)[mark] !== undefined) return true;
  return false;
}

export function isDelegated(value: object): boolean {
  const mark = Object.getOwnPropertySymbols(value).find(({ description }) => description === MARK);
  if (mark && !marks.includes(mark)) marks.push(mark);
  return mark !== undefined || hasKnownMark(value);
}

export function delegatedMistake(where: string): Error {
  return mistake(
    where,
    "the record was delegated to another schema, so the client chose its keys, and no relation, hook, storedAs or poly key may read it",
    "Guard the schema behind",
  );
}

export function refuseDelegated(where: string, value: object): void {
  if (isDelegated(value)) throw delegatedMistake(where);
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

/** The value of the field that is being resolved. Under the field's name there may be another field's. */
export function delegatedValue(holder: Fields, info: GraphQLResolveInfo): unknown {
  const { fieldName, path } = info;
  return Object.hasOwn(holder, path.key) || aliasesIn(info).has(fieldName)
    ? holder[path.key]
    : holder[fieldName];
}
