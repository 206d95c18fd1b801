import { PrismaLibSql } from "@prisma/adapter-libsql";
import { PrismaPg } from "@prisma/adapter-pg";

export async function connect(provider, url, options) {
  const { PrismaClient } = await import(`./generated/${provider}/client.ts`);
  const adapter = provider === "sqlite" ? new PrismaLibSql({ url }) : new PrismaPg({ connectionString: url });
  return new PrismaClient({ adapter, ...options });
}
