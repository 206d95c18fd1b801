import type { Interaction } from "../../api/interaction-types.js";
import { checkOptionNames } from "../../definition/definition-error.js";
import { isObject } from "../../support/values.js";
import { subjectOf } from "../subject.js";
import { BoundForm } from "./bound-form.js";
import type { FormProblem } from "./problem.js";

export interface BindFormOptions<Value> {
  /**
   * Gets the collision's value once the form is valid. Until what it returns has settled, the form is busy
   * and is not submitted again. If that is a `Response` that is not ok, its problem is shown.
   */
  readonly onSubmit: (value: Value, event: SubmitEvent) => unknown;
}

/** A form under `bindForm`. Its functions need no `this`. */
export interface FormBinding {
  /** Shows every issue, as a submit would, and says whether there is none. */
  readonly validate: () => Promise<boolean>;
  /** Shows a server's issues at their fields, each until its field is changed or the form is submitted again. */
  readonly showProblem: (problem: FormProblem) => void;
  /** Takes away every listener, mark and message, and drops the checks that are still running. */
  readonly unbind: () => void;
}

function misuse(cause: string, fix: string): never {
  throw new TypeError(`bindForm: ${cause}. ${fix}.`);
}

/**
 * Validates a form with an interaction as people type, leave fields and submit, and shows the issues.
 *
 * @example
 * const { unbind } = bindForm(form, editing, {
 *   onSubmit: (patch) => fetch(address, { method: "PATCH", headers, body: JSON.stringify(patch) }),
 * });
 */
export function bindForm<Value>(
  form: HTMLFormElement,
  interaction: Interaction<Value, unknown, false>,
  options: BindFormOptions<NoInfer<Value>>,
): FormBinding {
  // By its tag, since a form in a frame is no instance of this window's class.
  if (form?.localName !== "form") misuse("its first argument is not a form", "Give it the <form> element");
  if (isObject(options)) checkOptionNames(options, ["onSubmit"], misuse);
  if (typeof options?.onSubmit !== "function")
    misuse("it has no onSubmit", "Give it { onSubmit: (value) => … }");

  const bound = new BoundForm(form, subjectOf("bindForm", interaction), (value, event) =>
    options.onSubmit(value as Value, event),
  );
  return {
    validate: async () => (await bound.validate()) !== undefined,
    showProblem: (problem) => bound.showProblem(problem),
    unbind: () => bound.unbind(),
  };
}
