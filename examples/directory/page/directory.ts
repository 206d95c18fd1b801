import type { Entry } from "./api.js";
import { avatar, button, element, withheld } from "./dom.js";
import { reading, writing } from "./interactions.js";
import type { Visitor } from "./visitors.js";

const COLUMNS = { email: "Email", phone: "Phone", desk: "Desk", plan: "Plan", devices: "Devices" } as const;

function textOf(entry: Entry, field: keyof typeof COLUMNS): string {
  if (field !== "devices") return String(entry[field] ?? "");
  const devices = entry.devices ?? [];
  return devices.map(({ name, cost }) => (cost === undefined ? name : `${name} ($${cost})`)).join(", ");
}

/** A field that is not open is masked if it came all the same, and otherwise hidden. */
function cellContent(text: string, isOpen: boolean): Node | string {
  if (isOpen) return text || element("span", { class: "none" }, "none");
  if (!text) return withheld();
  return element("span", { class: "masked" }, element("span", { class: "unseen" }, "masked: "), text);
}

function person({ name = "", team, address, listed }: Entry, isVisitor: boolean): HTMLElement {
  const tags = [isVisitor && "you", listed === false && "unlisted"].filter((tag) => tag !== false);
  const title = element("strong", {}, name);
  const details = element("small", {}, [team, address?.city].filter(Boolean).join(" · "));
  const badges = tags.flatMap((tag) => [" ", element("span", { class: "tag" }, tag)]);
  return element("div", { class: "person" }, avatar(name), element("div", {}, title, ...badges, details));
}

export function directoryRows(
  visitor: Visitor,
  entries: readonly Entry[],
  current: Entry | undefined,
  onEdit: (entry: Entry) => void,
): HTMLElement[] {
  const row = (entry: Entry): HTMLElement => {
    const read = reading(visitor, entry);
    const cells = Object.entries(COLUMNS).map(([field, title]) =>
      element(
        "td",
        { "data-title": title },
        cellContent(textOf(entry, field as keyof typeof COLUMNS), read.can(field)),
      ),
    );
    const edit =
      writing(visitor, entry).can() &&
      button("Edit", { "aria-label": `Edit ${entry.name}` }, () => onEdit(entry));
    return element(
      "tr",
      { "aria-current": entry === current && "true" },
      element("th", { scope: "row" }, person(entry, entry.id === visitor.actor?.id)),
      ...cells,
      element("td", { class: "action" }, edit),
    );
  };
  const titles = ["Person", ...Object.values(COLUMNS), element("span", { class: "unseen" }, "Action")];
  const head = element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, title)));
  return [element("thead", {}, head), element("tbody", {}, ...entries.map(row))];
}
