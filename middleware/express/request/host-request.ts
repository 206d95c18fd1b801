import type { Request } from "express";
import type { ActorInput, Awaitable, Fields } from "../../../src/adapter/index.js";
import type { Admitted, HostRequest, Sent, SentUpload } from "../../http/host-request.js";
import type { Admission } from "../guard-types.js";
import type { ExpressGuardOptions } from "../options-types.js";
import { bodyOf, isMultipart, parsedBody } from "./body.js";
import { HeldUploads } from "./held-uploads.js";
import { queryOf, searchOf } from "./query.js";

/** The parts of a request as their parsers left them, kept for a later guard once an earlier one has replaced them. */
interface Originals {
  body?: unknown;
  query?: unknown;
  uploads?: HeldUploads | undefined;
  /** Each layer of a router has params of its own, so these count only while `replacement` is in place. */
  params?: { readonly sent: Fields; readonly replacement: unknown };
}

const ORIGINALS = Symbol("fieldgate.originals");

const NOTHING_ADMITTED: Admission = {
  actor: undefined,
  existing: undefined,
  collision: undefined,
  list: undefined,
};

/** Express's request, as the core reads it. What passes is put in place on `req`. */
export class ExpressRequest implements HostRequest {
  readonly #req: Request & { [ORIGINALS]?: Originals };
  readonly #settings: ExpressGuardOptions;
  #admission: Admission | undefined;

  constructor(req: Request, settings: ExpressGuardOptions) {
    this.#req = req;
    this.#settings = settings;
  }

  get native(): Request {
    return this.#req;
  }

  get params(): unknown {
    return this.#req.params;
  }

  get query(): unknown {
    return this.#req.query;
  }

  get method(): string {
    return this.#req.method;
  }

  get search(): string {
    return searchOf(this.#req);
  }

  get #originals(): Originals {
    return (this.#req[ORIGINALS] ??= {});
  }

  actor(): Awaitable<ActorInput> {
    return this.#settings.actor(this.#req);
  }

  context(): ReturnType<HostRequest["context"]> {
    return this.#settings.context?.(this.#req);
  }

  sentParams(): Fields {
    const { params } = this.#originals;
    return params && params.replacement === this.#req.params ? params.sent : this.#req.params;
  }

  sentQuery(): Sent | undefined {
    return queryOf(this.#req, (this.#originals.query ??= this.#req.query ?? {}));
  }

  sentBody(): Sent | undefined {
    const parsed = this.#originalBody();
    return parsed === undefined ? undefined : bodyOf(this.#req, parsed);
  }

  sentUploads(): readonly SentUpload[] {
    return this.#originals.uploads?.sent() ?? [];
  }

  holdUploads(): () => void {
    const uploads = isMultipart(this.#req)
      ? (this.#originals.uploads ??= HeldUploads.of(this.#req))
      : undefined;
    return uploads?.hold() ?? (() => undefined);
  }

  accept(parts: Partial<Admitted>): void {
    const req = this.#req;
    const { params, query, body, uploads, ...admitted } = parts;
    Object.assign(this.#ownAdmission(), admitted);
    if (uploads) this.#originals.uploads!.keep(uploads);
    if ("params" in parts) {
      this.#originals.params = { sent: this.sentParams(), replacement: params };
      req.params = params as Request["params"];
    }
    // In Express 5 `query` is a getter, which parses the URL again on every read.
    if ("query" in parts)
      Object.defineProperty(req, "query", {
        value: query,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    if ("body" in parts && req.body !== body) {
      if (req.body !== undefined) this.#originalBody();
      req.body = body;
    }
  }

  /** Each guard has a `req.fieldgate` of its own, which starts as a copy of the one before it. */
  #ownAdmission(): Admission {
    const earlier = (this.#req.fieldgate as Admission | undefined) ?? NOTHING_ADMITTED;
    if (earlier === this.#admission) return earlier;
    // Not enumerable, so that code which logs or compares `req.fieldgate` sees data alone.
    const admission = { ...earlier };
    Object.defineProperty(admission, "interaction", { value: earlier.interaction, writable: true });
    Object.defineProperty(admission, "respondAs", { value: earlier.respondAs, writable: true });
    return (this.#req.fieldgate = this.#admission = admission);
  }

  #originalBody(): unknown {
    const originals = this.#originals;
    if (originals.body === undefined) originals.body = parsedBody(this.#req);
    return originals.body;
  }
}
