// Draws what `describeForm` describes. Nothing here knows the name of a field.
import { describeForm, type FormField } from "fieldgate/forms";
import { button, element } from "./dom.js";
import type { Writing } from "./interactions.js";

function control({ name, type, required, attributes, options = [], value }: FormField): HTMLElement {
  const common = { id: `field-${name}`, name, required, ...attributes };
  if (type === "textarea") return element("textarea", common, String(value));
  if (type === "checkbox") return element("input", { ...common, type, checked: value === true });
  const placeholder = type === "password" && !required && "Unchanged";
  if (type !== "select") return element("input", { ...common, type, value: String(value), placeholder });
  const offered = attributes.multiple ? options : [{ value: "", label: "None" }, ...options];
  const isPicked = (option: unknown): boolean => [value].flat().some((each) => each === option);
  return element(
    "select",
    common,
    ...offered.map((each) =>
      element("option", { value: String(each.value), selected: isPicked(each.value) }, each.label),
    ),
  );
}

/** `bindForm` writes the message into this, and ties it to the control. */
function issueFor(name: string): HTMLElement {
  return element("p", { class: "issue", "data-issue-for": name, "aria-live": "polite" });
}

function labelled(field: FormField): HTMLElement {
  const { name, label, description, required, type } = field;
  const input = control(field);
  if (type === "hidden") return input;
  const hint = description !== undefined && element("p", { class: "hint", id: `hint-${name}` }, description);
  if (hint) input.setAttribute("aria-describedby", hint.id);
  const star = required && element("span", { class: "star", "aria-hidden": "true" }, " *");
  const title = element("label", { for: input.id }, label, star);
  return element("div", { class: `field ${type}` }, title, input, issueFor(name), hint);
}

/** A list of containers: a row for each item, and buttons as far as the actor may add and remove. */
function list(interaction: Writing, head: FormField, fields: readonly FormField[]): HTMLElement {
  const path = head.name.replace("[]", "");
  const rows = element("div");
  const addRow = (index: number): HTMLElement => {
    const parts = describeForm(interaction, [path, index]);
    const title = `${head.label} ${index + 1}`;
    const key = parts.find(({ type }) => type === "hidden");
    const row = element("div", { class: "row", role: "group", "aria-label": title }, ...parts.map(labelled));
    if (key) {
      const shown = element("code", {}, String(key.value));
      row.prepend(element("div", { class: "field key" }, element("span", {}, key.label), shown));
    }
    const remove = (): void => {
      row.remove();
      group.focus();
      // So that the form is checked again.
      group.dispatchEvent(new Event("input", { bubbles: true }));
    };
    if (head.removable || !key)
      row.append(button("Remove", { class: "quiet", "aria-label": `Remove ${title}` }, remove));
    return rows.appendChild(row);
  };

  let count = 0;
  while (fields.some(({ name }) => name.startsWith(`${path}.${count}.`))) addRow(count++);
  const mayAdd = describeForm(interaction, [path, count]).length > 0;
  const add = (): void => addRow(count++).querySelector("input")?.focus();
  const group = element(
    "fieldset",
    { tabindex: -1 },
    element("legend", {}, head.label),
    control(head),
    rows,
    issueFor(path),
    mayAdd && button("+ Add", { "aria-label": `Add to ${head.label}` }, add),
  );
  return group;
}

function grid(fields: readonly FormField[]): HTMLElement {
  return element("div", { class: "grid" }, ...fields.map(labelled));
}

/** The top-level fields first, then a fieldset for each container and each list. */
export function controlsFor(interaction: Writing): HTMLElement[] {
  const fields = describeForm(interaction);
  const groups = new Set(fields.flatMap(({ name }) => /^[^.[]+(?=[.[])/.exec(name) ?? []));
  const fieldsets = [...groups].map((path) => {
    const [first, ...rest] = describeForm(interaction, path);
    if (first!.name.endsWith("[]")) return list(interaction, first!, rest);
    return element("fieldset", {}, element("legend", {}, path), grid([first!, ...rest]));
  });
  return [grid(fields.filter(({ name }) => !/[.[]/.test(name))), ...fieldsets];
}
