import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { Agent, get } from "node:http";
import { median, printTable } from "./compare.js";

const ROUTES = ["by-hand", "fieldgate"];
const [CONNECTIONS, ROUNDS, MILLISECONDS_EACH] = [8, 11, 600];

const server = fork(new URL("express-server.js", import.meta.url));
const [port] = await once(server, "message");
const agent = new Agent({ keepAlive: true });

async function request(route) {
  const [response] = await once(get({ host: "127.0.0.1", port, path: `/${route}`, agent }), "response");
  assert.equal(response.statusCode, 200);
  await once(response.resume(), "end");
}

async function requestsASecond(route) {
  const start = performance.now();
  let count = 0;
  const connection = async () => {
    for (; performance.now() - start < MILLISECONDS_EACH; count++) await request(route);
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return (count * 1000) / (performance.now() - start);
}

const bodies = await Promise.all(
  ROUTES.map(async (route) => (await fetch(`http://127.0.0.1:${port}/${route}`)).text()),
);
assert.equal(bodies[1], bodies[0]);

const samples = ROUTES.map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [at, route] of ROUTES.entries()) samples[at].push(await requestsASecond(route));
}
agent.destroy();
server.disconnect();

const rates = samples.map(median);
printTable(
  "Express, a list of 100 users",
  ROUTES.map((route, at) => [
    route,
    `${rates[at].toFixed(0)} requests a second`,
    `${((100 * rates[at]) / rates[0]).toFixed(0)}%`,
  ]),
);
