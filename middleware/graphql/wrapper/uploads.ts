// The files of upload parsers that give no `Blob`. Each is known by its methods, which no JSON or literal has.
import { after, type Eventually, isObject, isPlainObject, markUpload } from "../../../src/adapter/index.js";

/** What GraphQL Yoga gives on Node: a `File` of a class of its own. */
interface OwnFile extends Pick<Blob, "type" | "size" | "arrayBuffer"> {
  readonly name?: unknown;
}

/** What the promise of graphql-upload gives. Its content is in a temporary file, and can be read many times. */
interface StreamedFile {
  readonly filename?: unknown;
  readonly mimetype: string;
  createReadStream(): AsyncIterable<Uint8Array<ArrayBuffer>>;
}

function isOwnFile(value: unknown): value is OwnFile {
  if (!isObject(value) || isPlainObject(value as unknown) || value instanceof Blob) return false;
  return (
    typeof value.arrayBuffer === "function" &&
    typeof value.type === "string" &&
    Number.isSafeInteger(value.size)
  );
}

function isStreamedFile(value: unknown): value is StreamedFile {
  return (
    isObject(value) && typeof value.createReadStream === "function" && typeof value.mimetype === "string"
  );
}

function uploadOf(
  source: object,
  givenName: unknown,
  type: string,
  size: number,
  read: () => Promise<ArrayBuffer>,
): unknown {
  const name = typeof givenName === "string" ? givenName : "";
  // A file input in which nothing was chosen.
  if (size === 0 && name === "") return "";
  const bytes = async (): Promise<Uint8Array> => {
    const content = await read();
    // The `map` of a multipart request can also set a file's properties, and so swap what `maxBytes` has judged.
    if (content.byteLength !== size) throw new Error("The content of an upload does not have its size.");
    return new Uint8Array(content);
  };
  return markUpload({ name, type, size, bytes, source });
}

/** Only the stream tells the size. It is counted and not kept, so a file that is refused costs no memory. */
async function fromStream(file: StreamedFile): Promise<unknown> {
  let size = 0;
  for await (const chunk of file.createReadStream()) size += chunk.byteLength;
  return uploadOf(file, file.filename, file.mimetype, size, async () => {
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    for await (const chunk of file.createReadStream()) chunks.push(chunk);
    return new Blob(chunks).arrayBuffer();
  });
}

function fromArrived(given: unknown): Eventually<unknown> {
  if (isOwnFile(given)) return uploadOf(given, given.name, given.type, given.size, () => given.arrayBuffer());
  return isStreamedFile(given) ? fromStream(given) : given;
}

const promised = /* @__PURE__ */ new WeakMap<Promise<unknown>, Eventually<unknown>>();

/** What a `file` takes for a host's upload; any other value as it is. Once a promise has settled, there is no wait. */
export function takeUpload(given: unknown): Eventually<unknown> {
  // Where the scalar has no resolver, graphql-upload's promise is still in the object that holds it.
  const promise = isObject(given) && given.promise instanceof Promise ? given.promise : given;
  if (!(promise instanceof Promise)) return isOwnFile(given) ? fromArrived(given) : given;
  if (!promised.has(promise))
    promised.set(
      promise,
      after(after(promise, fromArrived), (upload) => (promised.set(promise, upload), upload)),
    );
  return promised.get(promise);
}
