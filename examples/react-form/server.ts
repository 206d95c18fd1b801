// Run it with: npx tsx examples/react-form/server.ts
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createApp } from "./app.js";

const server = createServer(createApp());
await once(server.listen(Number(process.env.PORT || 3001), "127.0.0.1"), "listening");
console.log(`The booking form is at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
