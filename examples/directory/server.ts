import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { createApp } from "./app.js";
import { openDatabase } from "./store.js";

const file = process.env.DATABASE_FILE || fileURLToPath(new URL("directory.db", import.meta.url));
const server = createServer(createApp(await openDatabase(file)));

// Loopback only, since anyone can read the tokens.
await once(server.listen(Number(process.env.PORT || 3000), "127.0.0.1"), "listening");

const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
const curl = `curl -w '\\n'`;
const as = (name: string): string => `-H 'Authorization: Bearer demo-${name}'`;
const json = (body: object): string => `-H 'Content-Type: application/json' -d '${JSON.stringify(body)}'`;

console.log(`The staff directory is at ${origin}
Its data is in ${file}. Delete that file to start again.

One record, as a stranger, its owner, support and an admin see it:
  ${curl} ${origin}/users/ada
  ${curl} ${origin}/users/ada ${as("ada")}
  ${curl} ${origin}/users/ada ${as("support")}
  ${curl} ${origin}/users/ada ${as("admin")}

Sign up and ask for the pro plan. An admin then sees that it is "free":
  ${curl} ${origin}/users ${json({ name: "Kim Park", email: "kim@example.com", password: "correct horse", plan: "pro" })}
  ${curl} -g '${origin}/users?filter[email]=kim@example.com' ${as("admin")}

Change one part of an address. The other parts stay:
  ${curl} -X PATCH ${origin}/users/ada ${as("ada")} ${json({ address: { city: "Lund" } })}

Filter, sort and page. Sorting by a field that you cannot read is refused:
  ${curl} -g '${origin}/users?filter[team]=operations&sort=-joinedAt&limit=2'
  ${curl} '${origin}/users?sort=email'
`);
