import { A_FUNCTION, checkOptions, type Expectation, reporting, STRIP_OR_REJECT } from "./options.js";

/** The options that every route of an app shares. Their functions take the host's objects, so the adapter calls them. */
export interface Settings {
  readonly actor: unknown;
  readonly context?: unknown;
  readonly unauthorized?: "strip" | "reject" | undefined;
  readonly onProblem?: unknown;
}

const OPTIONS: Record<keyof Settings, Expectation> = {
  actor: A_FUNCTION,
  context: A_FUNCTION,
  unauthorized: STRIP_OR_REJECT,
  onProblem: A_FUNCTION,
};

/** Throws every mistake in the options of `callee`, such as `expressGuard()`. */
export function checkSettings(callee: string, settings: Settings): void {
  reporting(callee, (report) => {
    checkOptions(settings, OPTIONS, report);
    if (settings.actor === undefined) report('"actor" is missing', "Give it one, such as (req) => req.user");
  });
}
