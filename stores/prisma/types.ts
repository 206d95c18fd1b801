// Prisma is never imported: a generated client carries its own types, under a symbol.

/** Such as `prisma.post`. */
export interface Delegate {
  readonly fields: object;
  readonly findMany: (...args: never[]) => unknown;
}

type TypesOf<Of> = Of[keyof Of & symbol] extends { readonly types: infer Types } ? Types : unknown;

type ArgumentOf<Of, Name extends string> =
  TypesOf<Of> extends { readonly operations: { readonly findMany: { readonly args: infer Args } } }
    ? Name extends keyof Args
      ? NonNullable<Args[Name]>
      : never
    : Record<string, unknown>;

export type WhereOf<Of> = ArgumentOf<Of, "where">;

export type IncludeOf<Of> = ArgumentOf<Of, "include">;

export type RowOf<Of> =
  TypesOf<Of> extends { readonly payload: { readonly scalars: infer Row extends object } }
    ? Row
    : Record<string, unknown>;

/** The names of a client's models, such as `"post"`. */
export type ModelNameOf<Client> = {
  [Name in keyof Client]: Client[Name] extends Delegate ? Name : never;
}[keyof Client] &
  string;
