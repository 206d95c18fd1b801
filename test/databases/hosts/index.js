// The databases that the suites run on. Each holds the same things, projects and members.
// `.ci/run` sets the variables, and ALL_DATABASES, under which one that is not set is a failure.
import { drizzleHost } from "./drizzle.js";
import { mongooseHost } from "./mongoose.js";
import { prismaHost } from "./prisma.js";

const { POSTGRES_URL, MARIADB_URL, MONGODB_URL, PRISMA, ALL_DATABASES } = process.env;

if (ALL_DATABASES && !(POSTGRES_URL && MARIADB_URL && PRISMA))
  throw new Error("Under ALL_DATABASES, each of POSTGRES_URL, MARIADB_URL and PRISMA must be set.");

/** `open()` makes an empty database, and `open(address)` joins the one that has that `address`. */
export const HOSTS = [
  drizzleHost("SQLite", "sqlite"),
  drizzleHost("PGlite", "postgres"),
  mongooseHost("mingo"),
  POSTGRES_URL && drizzleHost("PostgreSQL", "postgres", POSTGRES_URL),
  MARIADB_URL && drizzleHost("MariaDB", "mysql", MARIADB_URL),
  MONGODB_URL && mongooseHost("MongoDB", MONGODB_URL),
  PRISMA && prismaHost("SQLite", "sqlite"),
  PRISMA && POSTGRES_URL && prismaHost("PostgreSQL", "postgres", POSTGRES_URL),
].filter((host) => host && host.name.includes(process.env.ONLY_DATABASE ?? ""));
