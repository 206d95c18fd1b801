// The model and the rows that the read, update, Express and growth benchmarks share.
import {
  allow,
  boolean,
  choice,
  collection,
  container,
  date,
  model,
  number,
  ownedBy,
  string,
} from "fieldgate";

const ownerOnly = { policies: [allow(["self", "admin"])] };

export const User = model({
  name: "User",
  roles: ["member", "admin"],
  relations: { self: ownedBy("id") },
  policies: [allow("member", "read"), allow(["self", "admin"])],
  blueprints: {
    id: string(),
    name: string(),
    title: string(),
    team: string(),
    level: number(),
    active: boolean(),
    plan: choice(["free", "pro"]),
    joinedAt: date(),
    address: container({ street: string(ownerOnly), city: string(), country: string() }),
    links: collection(container({ id: number(), url: string() }), { key: "id" }),
    email: string(ownerOnly),
    phone: string(ownerOnly),
    salary: number({ policies: [allow("admin")] }),
    passwordHash: string({ policies: [] }),
  },
});

export const actor = { id: "u7", roles: ["member"] };

export function makeLinks(count) {
  return Array.from({ length: count }, (_, id) => ({ id, url: `https://example.com/${id}` }));
}

/** Rows of 14 keys. The eighth is the actor's own. */
export function makeUsers(count) {
  return Array.from({ length: count }, (_, at) => ({
    id: `u${at}`,
    name: `Person ${at}`,
    title: "Engineer",
    team: `Team ${at % 12}`,
    level: at % 7,
    active: at % 9 > 0,
    plan: at % 4 > 0 ? "free" : "pro",
    joinedAt: new Date(Date.UTC(2020, 0, 1 + (at % 2000))),
    address: { street: `${at} Mill Lane`, city: "Leeds", country: "GB" },
    links: makeLinks(3),
    email: `person${at}@example.com`,
    phone: "5550100199",
    salary: 40_000 + at,
    passwordHash: "c2NyeXB0",
  }));
}

/** What a member reads, by hand: it picks fields, and checks no types. */
export function readByHand(user, reader) {
  const { id, name, title, team, level, active, plan, joinedAt } = user;
  const { street, city, country } = user.address;
  const links = user.links.map((link) => ({ id: link.id, url: link.url }));
  if (id !== reader.id)
    return { id, name, title, team, level, active, plan, joinedAt, address: { city, country }, links };
  const { email, phone } = user;
  return {
    id,
    name,
    title,
    team,
    level,
    active,
    plan,
    joinedAt,
    address: { street, city, country },
    links,
    email,
    phone,
  };
}
