type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;
type Child = Node | string | false | undefined;

/** Makes an element. Text goes in as text nodes, so nothing that people type is ever parsed as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) made.setAttribute(name, value === true ? "" : String(value));
  }
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function button(text: string, attributes: Attributes, onClick: () => void): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", onClick);
  return made;
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id)!;
}

export function avatar(name: string): HTMLElement {
  const initials = name.split(" ", 2).map(([first = ""]) => first);
  return element("span", { class: "avatar", "aria-hidden": "true" }, initials.join(""));
}

/** What stands in the place of a value that the server did not send. */
export function withheld(): HTMLElement {
  return element("span", { class: "withheld" }, "hidden");
}
