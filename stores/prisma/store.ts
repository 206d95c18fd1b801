import { type Fields, isObject } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";
import { readyStore } from "../common/ready-store.js";
import { checkStoreOptions } from "../common/served-models.js";
import type { ReadyStore, ReadyStoreOptions } from "../common/types.js";
import type { Client } from "./database.js";
import { prismaOrm } from "./orm.js";
import { modelBehind } from "./schema.js";
import { PrismaTable } from "./tables.js";
import type { Delegate, IncludeOf, ModelNameOf, RowOf, WhereOf } from "./types.js";

/** The options of `prismaStore`. `Of` is the model's delegate. */
export interface PrismaStoreOptions<Of = Delegate> extends ReadyStoreOptions<
  keyof RowOf<Of> & string,
  WhereOf<Of>
> {
  /** The relations to load for refs, as a query takes them. */
  readonly include?: IncludeOf<Of> | undefined;
}

/**
 * A store for `guard.resource` on a Prisma model. It filters by the model's policies, sorts and pages in the
 * database, and runs each write as one unit.
 *
 * @example app.use("/posts", express.json(), guard.resource(Post, prismaStore(prisma, "post")));
 */
export function prismaStore<Prisma extends object, Name extends ModelNameOf<Prisma>>(
  prisma: Prisma,
  name: Name,
  options: NoInfer<PrismaStoreOptions<Prisma[Name]>> = {},
): ReadyStore<
  RowOf<Prisma[Name]>,
  WhereOf<Prisma[Name]>,
  Omit<Prisma, "$connect" | "$disconnect" | "$on" | "$extends">
> {
  checkStoreOptions("prismaStore", options, "include");
  const { schema, model } = modelBehind("prismaStore", isObject(prisma) ? prisma[name] : undefined);
  const idKey = options.id ?? "id";
  if (
    model.fields.has(idKey) &&
    !model.constraints.some(({ keys, isUnique }) => isUnique && keys.join() === idKey)
  ) {
    throw new DefinitionError({
      path: `prismaStore(${model.name})`,
      cause: `"${idKey}" is not unique`,
      fix: "Name a field with @id or @unique in the option id",
    });
  }
  const orm = prismaOrm(
    prisma as unknown as Client,
    new PrismaTable(schema, model),
    idKey,
    options.include as Fields | undefined,
  );
  return readyStore("prismaStore", orm, options) as ReadyStore<never, unknown, never>;
}
