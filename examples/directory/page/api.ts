import type { Readable } from "fieldgate";
import type { User } from "../model.js";
import type { Visitor } from "./visitors.js";

/** A record as the server sent it to this visitor. */
export type Entry = Readable<typeof User>;

function headersFor({ token }: Visitor): Record<string, string> {
  return token ? { Authorization: `Bearer ${token}` } : {};
}

export async function listEntries(visitor: Visitor): Promise<Entry[]> {
  const response = await fetch("/users?sort=joinedAt&limit=1000", { headers: headersFor(visitor) });
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return (await response.json()) as Entry[];
}

/** Updates `entry`, or creates a record if there is none. */
export function saveEntry(visitor: Visitor, entry: Entry | undefined, body: object): Promise<Response> {
  return fetch(entry ? `/page/users/${encodeURIComponent(entry.id!)}` : "/page/users", {
    method: entry ? "PATCH" : "POST",
    headers: { ...headersFor(visitor), "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
}
