import { prismaStore, prismaWhere } from "fieldgate/prisma";
import { openSql } from "./sql.js";

/** What Prisma wants of a row that the suites write by hand. */
function asData({ day, ...row }) {
  const given = Object.entries(row).filter(([, value]) => value !== null);
  return { ...Object.fromEntries(given), ...(day && { day: new Date(day) }) };
}

export function prismaHost(database, dialect, server) {
  async function open(address) {
    const raw = await openSql({ dialect, server, address, isForPrisma: true });
    const { connect: connectTo } = await import(new URL("../../prisma/clients.js", import.meta.url).pathname);
    const connect = (options) =>
      connectTo(dialect === "sqlite" ? "sqlite" : "postgresql", raw.address, options);
    const prisma = await connect();
    return {
      address: raw.address,
      raw,
      prisma,
      connect,
      close: () => prisma.$disconnect().finally(raw.close),
      async fill({ projects = [], things = [], members = [] }) {
        await raw.clear();
        await prisma.project.createMany({ data: projects });
        await prisma.thing.createMany({ data: things.map(asData) });
        await prisma.member.createMany({ data: members });
      },
      rows: () => prisma.thing.findMany({ orderBy: { id: "asc" } }),
      set: (id, data) => prisma.thing.update({ where: { id }, data }),
      records: () =>
        prisma.thing.findMany({
          include: { project: true, parent: true, members: { include: { project: true } } },
        }),
      where: (interaction, options) => prismaWhere(interaction, prisma.thing, options),
      ids: async (where) =>
        (await prisma.thing.findMany({ where, select: { id: true } })).map(({ id }) => id),
      native: {
        is: (key, value) => ({ [key]: value }),
        and: (...parts) => ({ AND: parts }),
        or: (...parts) => ({ OR: parts }),
        empty: [{}, { ownerId: undefined }, { AND: [{ OR: [] }] }, { OR: [{}, { level: 1 }] }],
      },
      store: ({ load, ...options } = {}) =>
        prismaStore(prisma, "thing", { ...options, ...(load && { include: load.prisma }) }),
    };
  }
  return { name: `Prisma on ${database}`, orm: "prisma", dialect, isServer: !!server, open };
}
