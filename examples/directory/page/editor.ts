import { bindForm, describeForm } from "fieldgate/forms";
import { type Entry, saveEntry } from "./api.js";
import { controlsFor } from "./controls.js";
import { element } from "./dom.js";
import { everything, type Writing, writing } from "./interactions.js";
import type { Visitor } from "./visitors.js";

/** What someone might add to a request by hand, hoping that the server stores whatever it gets. */
function tampering(interaction: Writing, entry: Entry | undefined): object {
  const plan = entry?.plan === "pro" ? "free" : "pro";
  return { ...(!interaction.can("plan") && { plan }), roles: ["admin"] };
}

/** One box for all forms, so that it stays ticked from one to the next. */
const tamper = element("input", { type: "checkbox" });

function closedFields(interaction: Writing): HTMLElement | false {
  const closed = describeForm(everything).filter(({ name }) => !interaction.can(name.replace("[]", "")));
  const chips = closed.flatMap(({ label }) => [" ", element("span", { class: "withheld" }, label)]);
  return closed.length > 0 && element("p", { class: "hint closed" }, "Not yours to write:", ...chips);
}

export interface Editor {
  readonly form: HTMLFormElement;
  readonly close: () => void;
}

/** A form that updates `entry`, or signs someone up if there is none. */
export function openEditor(
  visitor: Visitor,
  entry: Entry | undefined,
  onAnswer: (sent: object, response: Response) => Promise<void>,
): Editor {
  const interaction = writing(visitor, entry);
  const extra = tampering(interaction, entry);
  const tamperWords = ["Tamper with the request: add ", element("code", {}, JSON.stringify(extra))];
  const form = element(
    "form",
    { "aria-labelledby": "form-title", autocomplete: "off" },
    element("h3", { id: "form-title", tabindex: -1 }, entry?.name ?? "Sign up"),
    element(
      "p",
      { class: "hint" },
      "Made by ",
      element("code", {}, "describeForm"),
      `, with only the fields that ${visitor.actor ? visitor.name : "a stranger"} may write.`,
    ),
    ...controlsFor(interaction),
    closedFields(interaction),
    element("p", { class: "issue summary", "data-issue-for": "", role: "alert" }),
    element(
      "div",
      { class: "card-foot" },
      element("label", { class: "tamper" }, tamper, element("span", {}, ...tamperWords)),
      element("button", { class: "primary", id: "save" }, entry ? "Save" : "Sign up"),
    ),
  );

  const { unbind } = bindForm(form, interaction, {
    async onSubmit(value) {
      const sent = tamper.checked ? { ...value, ...extra } : value;
      const response = await saveEntry(visitor, entry, sent);
      await onAnswer(sent, response.clone());
      // If it is a refusal, bindForm shows it at the fields.
      return response;
    },
  });
  return { form, close: unbind };
}
