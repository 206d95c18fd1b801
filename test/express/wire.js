// Requests over a bare socket, for tests that must see every byte, or that a connection was cut.
import { once } from "node:events";
import { connect } from "node:net";
import { gunzipSync } from "node:zlib";

/** Only a request that hangs waits this long. */
const PATIENCE = 10_000;

/** Starts an app on a free port. */
export async function listen(app) {
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

/** All that the server writes until it closes the connection. */
export function exchange(server, request) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    const socket = connect(server.address().port, "127.0.0.1");
    socket.setTimeout(PATIENCE, () => {
      reject(new Error("The request hangs."));
      socket.destroy();
    });
    socket.on("data", (chunk) => chunks.push(chunk));
    socket.on("error", () => {}).on("close", () => resolve(Buffer.concat(chunks).toString("latin1")));
    socket.write(request);
  });
}

function unchunk(text) {
  let body = "";
  for (let rest = text; rest.includes("\r\n");) {
    const size = parseInt(rest, 16);
    if (size === 0) return { body, isWhole: true };
    const start = rest.indexOf("\r\n") + 2;
    body += rest.slice(start, start + size);
    rest = rest.slice(start + size + 2);
  }
  return { body, isWhole: false };
}

/** The status is undefined if the connection was cut before a head. */
function parse(bytes) {
  const headEnd = bytes.indexOf("\r\n\r\n");
  if (headEnd < 0) return { bytes, status: undefined, headers: {}, body: "", isWhole: false };
  const [statusLine, ...lines] = bytes.slice(0, headEnd).split("\r\n");
  const headers = Object.fromEntries(
    lines.map((line) => line.split(/: (.*)/, 2)).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const rest = bytes.slice(headEnd + 4);
  const { body, isWhole } = headers["transfer-encoding"] ? unchunk(rest) : { body: rest, isWhole: true };
  const isZipped = headers["content-encoding"] === "gzip" && body !== "";
  const text = isZipped ? String(gunzipSync(Buffer.from(body, "latin1"), { finishFlush: 2 })) : body;
  return { bytes, statusLine, status: Number(statusLine.split(" ")[1]), headers, body: text, isWhole };
}

/** One request without a body. */
export async function ask(server, path = "/", { method = "GET", headers = {} } = {}) {
  const lines = Object.entries({ Host: "localhost", Connection: "close", ...headers }).map(
    ([name, value]) => `${name}: ${value}\r\n`,
  );
  return parse(await exchange(server, `${method} ${path} HTTP/1.1\r\n${lines.join("")}\r\n`));
}

/** One request to an app that is started for it. */
export async function askOnce(app, ...request) {
  const server = await listen(app);
  try {
    return await ask(server, ...request);
  } finally {
    server.close();
  }
}
