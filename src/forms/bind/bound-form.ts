// When a bound form is checked, which of its issues are due to be shown, and when it is sent.
import { Refusal } from "../../definition/refusal.js";
import type { Collision } from "../../result/collision.js";
import { issueFrom } from "../../result/issue.js";
import { after, type Eventually } from "../../support/eventually.js";
import type { Subject } from "../subject.js";
import { type Control, followVariants, textsOf } from "./controls.js";
import { Display, locate, type Notice } from "./display.js";
import { type Complaint, complaintsIn, complaintsInResult } from "./problem.js";
import { readForm, type Snapshot } from "./read-form.js";

const UNSENT = /* @__PURE__ */ new Refusal("unsent", "The form could not be sent. Try again.");

type Submit = (value: unknown, event: SubmitEvent) => unknown;

interface Checked {
  readonly snapshot: Snapshot;
  readonly collision: Collision;
}

function contentOf(control: Control): string {
  return JSON.stringify(textsOf(control));
}

export class BoundForm {
  readonly #form: HTMLFormElement;
  readonly #subject: Subject;
  readonly #display: Display;
  readonly #removeListeners: (() => void)[] = [];
  readonly #hadNoValidate: boolean;

  #isBound = true;
  /** The controls that someone has changed, each with what it held after its last change. */
  #edited = new WeakMap<Control, string>();
  #visited = new WeakSet<Control>();
  /** Set by a submit: from then on every issue is shown, touched or not. */
  #showsAll = false;
  #ownNotices: Notice[] = [];
  #serverNotices: Notice[] = [];
  /** Count checks and edits, so that a slow check can tell that it is out of date. */
  #checks = 0;
  #edits = 0;
  /** While a submit is under way: the controls that were changed since its data was read. */
  #editedInFlight: Set<Control> | undefined;

  constructor(form: HTMLFormElement, subject: Subject, onSubmit: Submit) {
    this.#form = form;
    this.#subject = subject;
    this.#display = new Display(form);
    this.#hadNoValidate = form.noValidate;
    // Else the browser would stop a submit before the model, which has the last word, is asked.
    form.noValidate = true;

    this.#onControls("input", (control) => this.#onEdit(control));
    // Scripts often fire this one alone. After an input event it brings no news.
    this.#onControls(
      "change",
      (control) => this.#edited.get(control) === contentOf(control) || this.#onEdit(control),
    );
    this.#onControls("focusout", (control) => this.#onLeave(control));
    this.#listen(form, "reset", (event) => this.#onReset(event));
    this.#listen(form, "submit", (event) => void this.#onSubmit(event as SubmitEvent, onSubmit));
    followVariants(form);
  }

  #listen(target: EventTarget, type: string, listener: (event: Event) => void): void {
    target.addEventListener(type, listener);
    this.#removeListeners.push(() => target.removeEventListener(type, listener));
  }

  #onControls(type: string, handle: (control: Control) => void): void {
    const form = this.#form;
    this.#listen(form, type, ({ target }) => handle(target as Control));
    // The events of a control that joins by its `form` attribute do not pass through the form.
    this.#listen(form.ownerDocument, type, ({ target }) => {
      if ((target as Control).form === form && !form.contains(target as Node)) handle(target as Control);
    });
  }

  #read(): Snapshot {
    return readForm(this.#form, this.#subject, (control) => this.#edited.has(control));
  }

  #render(): void {
    const isDue = (notice: Notice): boolean =>
      this.#showsAll ||
      this.#serverNotices.includes(notice) ||
      notice.controls.some((each) => this.#visited.has(each));
    this.#display.show([...this.#ownNotices, ...this.#serverNotices], isDue);
  }

  /** Collides the form as it is now, and shows the result unless a newer check has started since. */
  #check(): Eventually<Checked> {
    const turn = ++this.#checks;
    const snapshot = this.#read();
    return after(this.#subject.state.collide(snapshot.data, true), (collision) => {
      if (turn === this.#checks) this.#adopt({ snapshot, collision });
      return { snapshot, collision };
    });
  }

  #adopt({ snapshot, collision }: Checked): void {
    this.#ownNotices = collision.issues.map((issue) => locate(issue, snapshot));
    this.#render();
  }

  /** Nothing waits for this check, so a hook that throws shows as an unhandled rejection. */
  async #checkAside(): Promise<void> {
    await this.#check();
  }

  #onEdit(control: Control): void {
    this.#edits++;
    this.#edited.set(control, contentOf(control));
    this.#visited.add(control);
    this.#editedInFlight?.add(control);
    this.#serverNotices = this.#serverNotices.filter(
      ({ controls }) => !controls.includes(control) && controls.every(({ isConnected }) => isConnected),
    );
    followVariants(this.#form);
    void this.#checkAside();
  }

  #onLeave(control: Control): void {
    // Half a date fires no input event, so leaving a field checks it too.
    if (!control.name || (this.#visited.has(control) && !/date|time/.test(control.type))) return;
    this.#visited.add(control);
    void this.#checkAside();
  }

  #onReset(event: Event): void {
    if (event.defaultPrevented) return;
    // The controls only get their old values back after this event.
    setTimeout(() => this.#isBound && followVariants(this.#form));
    this.#checks++;
    this.#edits++;
    this.#edited = new WeakMap();
    this.#visited = new WeakSet();
    this.#showsAll = false;
    this.#ownNotices = [];
    this.#serverNotices = [];
    this.#render();
  }

  /** Shows every issue. Gives the form as it is when the check ends, if it is valid and still bound. */
  async validate(): Promise<Checked | undefined> {
    if (!this.#isBound) return undefined;
    this.#showsAll = true;
    const edits = this.#edits;
    const checked = await this.#check();
    if (!this.#isBound || !this.#showsAll) return undefined;
    if (edits !== this.#edits) return this.validate();
    this.#adopt(checked);
    this.#display.lead(this.#ownNotices);
    if (!checked.collision.ok) return undefined;
    // A control that the model knows nothing of keeps the constraints that the page gave it.
    return checked.snapshot.foreign.every((control) => control.reportValidity?.() ?? true)
      ? checked
      : undefined;
  }

  async #onSubmit(event: SubmitEvent, onSubmit: Submit): Promise<void> {
    event.preventDefault();
    if (this.#editedInFlight) return;
    const editedInFlight = (this.#editedInFlight = new Set());
    this.#serverNotices = [];
    this.#form.setAttribute("aria-busy", "true");
    try {
      const checked = await this.validate();
      if (!checked) return;
      editedInFlight.clear();
      const result = await onSubmit(checked.collision.value, event);
      const complaints = await complaintsInResult(result, this.#unsent());
      if (complaints.length > 0) this.#showFromServer(complaints, checked.snapshot);
    } catch (error) {
      this.#showFromServer([this.#unsent()], this.#read());
      throw error;
    } finally {
      this.#editedInFlight = undefined;
      if (this.#isBound) this.#form.removeAttribute("aria-busy");
    }
  }

  #unsent(): Complaint {
    return issueFrom({ path: [], refusal: UNSENT }, this.#subject.state.messages);
  }

  #showFromServer(complaints: readonly Complaint[], snapshot: Snapshot): void {
    if (!this.#isBound) return;
    // An answer about text that has been changed in the meantime is out of date.
    this.#serverNotices = complaints
      .map((complaint) => locate(complaint, snapshot))
      .filter(({ controls }) => !controls.some((control) => this.#editedInFlight?.has(control)));
    this.#render();
    this.#display.lead(this.#serverNotices);
  }

  showProblem(problem: unknown): void {
    this.#showFromServer(complaintsIn(problem, this.#unsent()), this.#read());
  }

  unbind(): void {
    if (!this.#isBound) return;
    this.#isBound = false;
    for (const remove of this.#removeListeners) remove();
    this.#checks++;
    this.#display.remove();
    this.#form.noValidate = this.#hadNoValidate;
    if (this.#editedInFlight) this.#form.removeAttribute("aria-busy");
  }
}
