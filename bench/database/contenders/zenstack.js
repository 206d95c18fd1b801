// ZenStack is an ORM of its own with Prisma's interface. Its time by hand tells the ORM's cost from the policy's.
import { ZenStackClient } from "@zenstackhq/orm";
import { PostgresDialect } from "@zenstackhq/orm/dialects/postgres";
import { PolicyPlugin } from "@zenstackhq/plugin-policy";
import { schema } from "../.cache/zenstack.js";
import { byHand, NEWEST } from "./prisma.js";

export function zenstackContenders(pool) {
  const open = new ZenStackClient(schema, { dialect: new PostgresDialect({ pool }) });
  const guarded = open.$use(new PolicyPlugin());
  return {
    "ZenStack by hand": (actor) => open.post.findMany({ where: byHand(actor), ...NEWEST }),
    "ZenStack's policy": (actor) => guarded.$setAuth(actor).post.findMany(NEWEST),
  };
}
