// What the core needs of a framework's request. Each adapter implements it.
import type { ActorInput, Awaitable, FormEntries } from "../../src/adapter/index.js";
import type { Collision, Interaction, InteractionOptions } from "../../src/index.js";
import type { ListQuery } from "./request/list-types.js";

/** A body or a query: data as it was parsed, or the named values of a form, which have yet to be nested. */
export type Sent = { readonly data: unknown } | { readonly form: FormEntries };

/** A file of a form. */
export interface SentUpload {
  /** The name of its part, as its client gave it. */
  readonly name: string;
  /** What a `file` takes: a `Blob`, or the result of `markUpload`. */
  readonly value: object;
  /** The `source` that it has once it is accepted. */
  readonly source: object;
}

/** What a handler is given in place of what was sent. */
export interface Admitted {
  readonly actor: ActorInput;
  readonly params: unknown;
  readonly query: unknown;
  readonly list: ListQuery | undefined;
  readonly existing: object | undefined;
  /** With the guard's own model, and with `existing` once that is loaded. */
  readonly interaction: Interaction;
  readonly collision: Collision | undefined;
  readonly body: unknown;
  /** The `source` of each upload that has passed. */
  readonly uploads: ReadonlySet<object>;
  readonly respondAs: (actor: ActorInput) => void;
}

export interface HostRequest {
  /** The framework's own request, for the app's loader and its `messages`. */
  readonly native: unknown;
  /** In capitals. */
  readonly method: string;
  /** The query string, without its `?`. */
  readonly search: string;
  /** The path's parameters and the query: as they have passed, or else as the framework has them. */
  readonly params: unknown;
  readonly query: unknown;
  /** Runs the app's `actor` option. */
  actor(): Awaitable<ActorInput>;
  /** Runs the app's `context` option, if it has one. */
  context(): Awaitable<InteractionOptions["context"]>;
  /** The path's parameters, as they were before any guard. */
  sentParams(): Readonly<Record<string, unknown>>;
  /** Undefined if the host's parser left out a part of it. */
  sentQuery(): Sent | undefined;
  /** Undefined if there is a body that no parser read. No body is `{}`. */
  sentBody(): Sent | undefined;
  /** The files beside a form. It is asked only while they are held. */
  sentUploads(): readonly SentUpload[];
  /**
   * Keeps the uploads from the app, but for those that `accept` is given. It is called only where the body has a
   * `file`. Until the function that it gives is called, none may be discarded.
   */
  holdUploads(): () => void;
  /** Is given each part as soon as it has passed, so that the loader and the hooks that follow can see it. */
  accept(parts: Partial<Admitted>): void;
}

export function isGet({ method }: Pick<HostRequest, "method">): boolean {
  return method === "GET" || method === "HEAD";
}
