import { AbilityBuilder } from "@casl/ability";
import { accessibleBy, createPrismaAbility } from "@casl/prisma/runtime";
import { PrismaPg } from "@prisma/adapter-pg";
import { PrismaClient } from "../.cache/prisma.js";
import { prismaStore, prismaWhere } from "../fieldgate.js";
import { PAGE, PAGE_SIZE, Post, reading } from "../policy.js";

export const connectPrisma = (pool) => new PrismaClient({ adapter: new PrismaPg(pool) });

export const prismaCondition = (actor, prisma) => prismaWhere(reading(actor), prisma.post);

/**
 * A new ability each time, since its rules hold the actor's values. CASL's client extension is left out, in its
 * favour: that is for actors who may read nothing, and there are none here.
 */
export function caslCondition(actor) {
  const { can, build } = new AbilityBuilder(createPrismaAbility);
  // One rule. With a rule for each way in, the tenant would be repeated inside an OR.
  can("read", "Post", byHand(actor));
  return accessibleBy(build()).ofType("Post");
}

export const byHand = (actor) => ({
  orgId: actor.orgId,
  OR: [{ status: "live", publishAt: { lte: new Date() } }, { authorId: actor.id }],
});

export const NEWEST = { orderBy: [{ createdAt: "desc" }, { id: "asc" }], take: PAGE_SIZE };

export function prismaContenders(prisma) {
  const store = prismaStore(prisma, "post", { model: Post });
  const page = (where) => prisma.post.findMany({ where, ...NEWEST });
  return {
    "Prisma by hand": (actor) => page(byHand(actor)),
    prismaWhere: (actor) => page(prismaCondition(actor, prisma)),
    prismaStore: (actor) => store.list(PAGE, { interaction: reading(actor) }),
    CASL: (actor) => page(caslCondition(actor)),
  };
}
