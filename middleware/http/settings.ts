// The options that an app sets for all its routes, and that a route may set for itself.
import { isPlainObject, type Limits, limitsOf, type Report } from "../../src/adapter/index.js";
import type { Issue } from "../../src/index.js";
import { A_FLAG, A_FUNCTION, checkOptions, type Expectation, reporting, STRIP_OR_REJECT } from "./options.js";

/** The options that an app, a guard and a resource all take. `Request` is the framework's. */
export interface SharedOptions<Request> {
  /** What becomes of closed and unknown keys in a body. They are stripped unless this is `"reject"`. */
  readonly unauthorized?: "strip" | "reject" | undefined;
  /** A stranger gets 401 before anything is loaded. */
  readonly signedIn?: boolean | undefined;
  /** The `WWW-Authenticate` of a 401, such as `"Bearer"`. With it, a stranger's 403 is a 401 too. */
  readonly challenge?: string | undefined;
  /** Words the issues of a problem another way. Undefined keeps the message. */
  readonly messages?: ((issue: Issue, request: Request) => string | undefined) | undefined;
  /** How much each collide takes on. */
  readonly limits?: Partial<Limits> | undefined;
  /** Also sanitize and validate responses: fail on a bad value (`"check"`), or replace it with its default (`"heal"`). */
  readonly stored?: "check" | "heal" | undefined;
}

/** Those of an app and a guard. A resource has no `query`, and no list in a body. */
export interface SharedGuardOptions<Request> extends SharedOptions<Request> {
  /** Keys that a `query` drops instead of refusing, such as `"utm_*"`. */
  readonly ignoreQuery?: readonly string[] | undefined;
  /** The most records in a body's `[Model]`. 1,000 unless set. */
  readonly maxItems?: number | undefined;
}

/** An app's options. Their functions take the host's objects, so the adapter calls them. */
export interface Settings extends SharedGuardOptions<never> {
  readonly actor: unknown;
  readonly context?: unknown;
  readonly onProblem?: unknown;
}

/** The shared options as they hold for one route. */
export interface RouteSettings extends Pick<SharedOptions<unknown>, "challenge" | "messages" | "stored"> {
  readonly unauthorized: "strip" | "reject";
  readonly signedIn: boolean;
  readonly limits: Limits;
  readonly ignoreQuery: readonly string[];
  /** No more than `limits.items`. */
  readonly maxItems: number;
}

export const SHARED_OPTIONS: Record<keyof SharedOptions<never>, Expectation> = {
  unauthorized: STRIP_OR_REJECT,
  signedIn: A_FLAG,
  challenge: [
    (value) => typeof value === "string" && /^[!-~][ -~]*$/.test(value),
    'the value of a WWW-Authenticate header, such as "Bearer"',
  ],
  messages: A_FUNCTION,
  limits: [isPlainObject, "an object, such as { items: 1000 }"],
  stored: [(value) => value === "check" || value === "heal", '"check" or "heal"'],
};

export const SHARED_GUARD_OPTIONS: Record<keyof SharedGuardOptions<never>, Expectation> = {
  ...SHARED_OPTIONS,
  ignoreQuery: [
    (value) => Array.isArray(value) && value.every((each) => typeof each === "string" && each !== ""),
    'a list of keys, such as ["utm_*"]',
  ],
  maxItems: [(value) => Number.isSafeInteger(value) && (value as number) > 0, "a whole number, 1 or more"],
};

const OPTIONS: Record<keyof Settings, Expectation> = {
  actor: A_FUNCTION,
  context: A_FUNCTION,
  onProblem: A_FUNCTION,
  ...SHARED_GUARD_OPTIONS,
};

/** Throws every mistake in the options of `callee`, such as `expressGuard()`. */
export function checkSettings(callee: string, settings: Settings): void {
  reporting(callee, (report) => {
    checkOptions(settings, OPTIONS, report);
    if (settings.actor === undefined) report('"actor" is missing', "Give it one, such as (req) => req.user");
    if (isPlainObject(settings.limits)) limitsOf(settings.limits, report);
  });
}

/** A route's own options take the place of the app's, and its limits do so one by one. */
export function routeSettings(app: Settings, own: SharedGuardOptions<never>, report: Report): RouteSettings {
  const ownLimits = Object.entries(own.limits ?? {}).filter(([, limit]) => limit !== undefined);
  const limits = limitsOf({ ...app.limits, ...Object.fromEntries(ownLimits) }, report);
  return {
    unauthorized: own.unauthorized ?? app.unauthorized ?? "strip",
    signedIn: own.signedIn ?? app.signedIn ?? false,
    challenge: own.challenge ?? app.challenge,
    messages: (own.messages ?? app.messages) as RouteSettings["messages"],
    limits,
    stored: own.stored ?? app.stored,
    ignoreQuery: [...(own.ignoreQuery ?? app.ignoreQuery ?? [])],
    maxItems: Math.min(own.maxItems ?? app.maxItems ?? 1000, limits.items),
  };
}
