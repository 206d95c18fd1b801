// Puts issues on the page, and takes them off again.
import { inWords } from "../describe-control.js";
import { nameOf } from "../names.js";
import { type Control, isEnabled, isHidden } from "./controls.js";
import type { Complaint } from "./problem.js";
import type { Snapshot } from "./read-form.js";

/** An issue, with the controls that it is about. */
export interface Notice extends Complaint {
  /** Those that someone can change. There may be none. */
  readonly controls: readonly Control[];
  /** The name under which the page may have an element for the message. */
  readonly name: string;
}

export function locate({ path, message }: Complaint, snapshot: Snapshot): Notice {
  const within = path.length > 0 ? snapshot.controlsAt(path) : [];
  const usable = within.filter((control) => isEnabled(control) && !isHidden(control));
  // An issue about a whole structure goes to its first control. Radio buttons share a name, and the issue.
  const controls = usable.filter(({ name }) => name === usable[0]!.name);
  const isOneField = within.length > 0 && within.every(({ name }) => name === within[0]!.name);
  return { path, message, controls, name: isOneField ? within[0]!.name.replace(/\[\]$/, "") : nameOf(path) };
}

function sentenceFor({ path, message }: Notice): string {
  const words = path.map((step) => (typeof step === "number" ? step + 1 : inWords(step)));
  return [...words, message].join(" ");
}

let elementsNamed = 0;

export class Display {
  readonly #form: HTMLFormElement;
  /** Each takes back one mark on a control. */
  #undo: (() => void)[] = [];
  #written = new Set<HTMLElement>();
  #ownSummary: HTMLElement | undefined;

  constructor(form: HTMLFormElement) {
    this.#form = form;
  }

  #slot(name: string | undefined): HTMLElement | undefined {
    const slots = this.#form.querySelectorAll<HTMLElement>("[data-issue-for]");
    return Array.from(slots).find(({ dataset }) => dataset.issueFor === name);
  }

  #slotFor({ name, controls }: Notice): HTMLElement | undefined {
    return (name !== "" && (this.#slot(name) ?? this.#slot(controls[0]?.name))) || undefined;
  }

  /** Where the issues go that have no other place. A refusal must never go unseen, so one is made if need be. */
  #summary(): HTMLElement {
    const found = this.#slot("");
    if (found) return found;
    const summary = (this.#ownSummary = this.#form.ownerDocument.createElement("p"));
    summary.dataset.issueFor = "";
    summary.setAttribute("role", "alert");
    summary.style.whiteSpace = "pre-line";
    this.#form.prepend(summary);
    return summary;
  }

  #mark(control: Control, slot: HTMLElement | undefined): void {
    control.setAttribute("aria-invalid", "true");
    this.#undo.push(() => control.removeAttribute("aria-invalid"));
    if (!slot) return;
    const id = (slot.id ||= `fieldgate-issue-${++elementsNamed}`);
    const ids = (): string[] => control.getAttribute("aria-describedby")?.match(/\S+/g) ?? [];
    if (ids().includes(id)) return;
    control.setAttribute("aria-describedby", [id, ...ids()].join(" "));
    this.#undo.push(() => {
      const others = ids().filter((each) => each !== id);
      if (others.length > 0) control.setAttribute("aria-describedby", others.join(" "));
      else control.removeAttribute("aria-describedby");
    });
  }

  /** Every notice makes its controls invalid. Only those that are due are pointed out. */
  show(notices: readonly Notice[], isDue: (notice: Notice) => boolean): void {
    for (const undo of this.#undo.splice(0)) undo();
    const texts = new Map<HTMLElement, Set<string>>();
    // Backwards, so that a control is left with its first issue.
    for (const { controls, message } of notices.toReversed()) {
      for (const control of controls) {
        control.setCustomValidity?.(message);
        this.#undo.push(() => control.setCustomValidity?.(""));
      }
    }
    for (const notice of notices.filter(isDue)) {
      const slot = this.#slotFor(notice);
      for (const control of notice.controls) this.#mark(control, slot);
      if (!slot && notice.controls.length > 0) continue;
      const element = slot ?? this.#summary();
      texts.set(
        element,
        (texts.get(element) ?? new Set<string>()).add(slot ? notice.message : sentenceFor(notice)),
      );
    }
    for (const element of new Set([...this.#written, ...texts.keys()])) {
      const text = [...(texts.get(element) ?? [])].join("\n");
      // A screen reader reads a live region out each time that it is written to.
      if (element.textContent !== text) element.textContent = text;
    }
    this.#written = new Set(texts.keys());
  }

  /** Takes the person to the first issue in the page. The browser says it, where the page has no element for it. */
  lead(notices: readonly Notice[]): void {
    const [first] = notices
      .filter(({ controls }) => controls.length > 0)
      .sort(({ controls: [a] }, { controls: [b] }) =>
        a!.compareDocumentPosition(b!) & a!.DOCUMENT_POSITION_PRECEDING ? 1 : -1,
      );
    if (!first) return [...this.#written][0]?.scrollIntoView({ block: "nearest" });
    first.controls[0]!.focus();
    if (!this.#slotFor(first)) first.controls[0]!.reportValidity?.();
  }

  remove(): void {
    this.show([], () => false);
    this.#ownSummary?.remove();
  }
}
