// The types of fieldgate/prisma, against a generated client.
import { allow, model, string } from "../../dist/src/index.js";
import { expressGuard } from "../../dist/middleware/express/index.js";
import { prismaStore, prismaWhere } from "../../dist/stores/prisma/index.js";
import type { PrismaClient } from "./generated/postgresql/client.js";

declare const prisma: PrismaClient;
const Thing = model({ name: "Thing", policies: [allow("*")], blueprints: { title: string() } });
const reading = Thing.interact({ actor: null, scope: "read" });

void prisma.thing.findMany({ where: { AND: [prismaWhere(reading, prisma.thing), { level: 1 }] } });
prismaWhere(reading, prisma.thing, { relations: { own: () => ({ holds: { level: 1 }, fails: false }) } });
// @ts-expect-error a level is a number
prismaWhere(reading, prisma.thing, { relations: { own: () => ({ level: "1" }) } });

const store = prismaStore(prisma, "thing", { id: "slug", include: { project: { select: { name: true } } } });
expressGuard({ actor: () => null }).resource(Thing, store);
void store.list({ where: { level: 1 } }, { actor: null }).then(([thing]) => thing?.level?.toFixed());
void store.connection().then((client) => client.project.count());
void prisma.$transaction(async (tx) => prismaStore(tx, "thing"));
prismaStore(prisma.$extends({}), "thing", { softDelete: "deletedAt" });
// @ts-expect-error no such model
prismaStore(prisma, "things");
// @ts-expect-error no such relation
prismaStore(prisma, "thing", { include: { projects: true } });
