import { checkWhereOptions, whereFor, type WhereOptions } from "../../src/adapter/index.js";
import type { Interaction } from "../../src/index.js";
import { modelBehind } from "./schema.js";
import { targetFor, whereInput } from "./target.js";
import type { Delegate, WhereOf } from "./types.js";

/** The options of `prismaWhere`. */
export type PrismaWhereOptions<Of = Delegate> = WhereOptions<WhereOf<Of>>;

/**
 * The rows for which `can` is true, as a Prisma `where`. Join it to a condition of your own with `AND`.
 *
 * @example prisma.post.findMany({ where: { AND: [prismaWhere(interaction, prisma.post), { topic: "news" }] } })
 */
export function prismaWhere<Of extends Delegate>(
  interaction: Interaction | undefined,
  delegate: Of,
  options: NoInfer<PrismaWhereOptions<Of>> = {},
): WhereOf<Of> {
  checkWhereOptions("prismaWhere", options);
  const { schema, model } = modelBehind("prismaWhere", delegate);
  return whereInput(model, whereFor(interaction, targetFor(schema, model), options)) as WhereOf<Of>;
}
