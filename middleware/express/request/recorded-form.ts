// Keeps the text of URL-encoded bodies, for `qs-names.ts`. A parser has used up the stream before any guard runs,
// so Node's diagnostics channel is the one place from which a guard can see it.
import { subscribe } from "node:diagnostics_channel";
import type { IncomingMessage } from "node:http";

/** Ten times the default limit of `express.urlencoded`. Nothing is kept of a longer body. */
const MOST_BYTES = 1024 * 1024;

const recordings = new WeakMap<IncomingMessage, Buffer[]>();
let isRecording = false;

export function isUrlEncoded({ headers }: IncomingMessage): boolean {
  return /^application\/x-www-form-urlencoded/i.test(headers["content-type"] ?? "");
}

/** Notes each chunk as Node adds it to the stream. Listening for `data` would start the flow before the parser. */
function record(request: IncomingMessage): void {
  const chunks: Buffer[] = [];
  const push = request.push.bind(request);
  let bytes = 0;
  recordings.set(request, chunks);
  request.push = (chunk: unknown, encoding) => {
    if (Buffer.isBuffer(chunk)) {
      bytes += chunk.length;
      if (bytes <= MOST_BYTES) chunks.push(chunk);
      else chunks.length = 0;
    }
    return push(chunk, encoding);
  };
}

/** Starts recording, for all the servers of this process. */
export function recordFormBodies(): void {
  if (isRecording) return;
  isRecording = true;
  subscribe("http.server.request.start", (message) => {
    const { request } = message as { request: IncomingMessage };
    const isCompressed = !/^(?:identity)?$/i.test(request.headers["content-encoding"] ?? "");
    if (isUrlEncoded(request) && !isCompressed) record(request);
  });
}

/** The text of a request's URL-encoded body. It is empty if that was not recorded. */
export function recordedForm(request: IncomingMessage): string {
  return Buffer.concat(recordings.get(request) ?? []).toString();
}
