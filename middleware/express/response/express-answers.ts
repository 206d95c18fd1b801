// What Express does with a response by itself, once no handler is left.
import { METHODS } from "node:http";
import { hasLeftApp, type Owner } from "./owner.js";

/** A router answers OPTIONS with the text of its `Allow` header. */
function isListOfMethods({ req, res }: Owner, body: unknown): boolean {
  const allow = req.method === "OPTIONS" && res.getHeader("Allow");
  if (typeof allow !== "string" || !(typeof body === "string" || Buffer.isBuffer(body))) return false;
  return String(body) === allow && allow.split(/, ?/).every((method) => METHODS.includes(method));
}

/** The final handler's page for an error, or for a path that no route took. */
function isFinalPage(owner: Owner, status: number): boolean {
  return (
    status >= 400 &&
    hasLeftApp(owner) &&
    owner.res.getHeader("Content-Security-Policy") === "default-src 'none'"
  );
}

/** Whether a body is Express's own, and so holds no record. */
export function isExpressAnswer(owner: Owner, status: number, body: unknown): boolean {
  return isListOfMethods(owner, body) || isFinalPage(owner, status);
}

/**
 * The final handler destroys the socket on an error that follows an answer. Without a guard the answer has left by
 * then, so one that waits for a hook leaves too, and the connection closes after it. Returns the way to stop.
 */
export function keepSocketOpen(owner: Owner): () => void {
  const { res } = owner;
  const { socket } = res;
  // A pipelined response has no socket until its turn.
  if (!socket) return () => {};
  // oxlint-disable-next-line typescript/unbound-method -- it is put back on this same socket
  const { destroy } = socket;
  const stop = (): void => {
    socket.destroy = destroy;
    res.off("finish", stop);
  };
  socket.destroy = (error) => {
    stop();
    if (error || !hasLeftApp(owner) || !socket.readable) return socket.destroy(error);
    res.shouldKeepAlive = false;
    return socket;
  };
  // Before Node hands the socket to the next response.
  res.prependListener("finish", stop);
  return stop;
}
