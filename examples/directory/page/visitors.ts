import { ACTORS, type Person } from "../actors.js";
import { avatar, element } from "./dom.js";

/** Someone to be on this page. */
export interface Visitor {
  readonly name: string;
  readonly standing: string;
  readonly token: string | undefined;
  readonly actor: Person | null;
}

function visitor(name: string, standing: string, token?: string): Visitor {
  return { name, standing, token, actor: ACTORS.get(token ?? "") ?? null };
}

export const VISITORS = [
  visitor("Stranger", "not signed in"),
  visitor("Ada", "employee", "demo-ada"),
  visitor("Benoît", "employee", "demo-ben"),
  visitor("Sam", "support", "demo-support"),
  visitor("Grace", "admin", "demo-admin"),
] as const;

export function visitorChoices(first: Visitor, onChoose: (chosen: Visitor) => void): HTMLElement[] {
  return VISITORS.map((each) => {
    const radio = element("input", { type: "radio", name: "visitor", checked: each === first });
    radio.addEventListener("change", () => onChoose(each));
    const words = [element("strong", {}, each.name), " ", element("small", {}, each.standing)];
    return element("label", {}, radio, avatar(each.actor ? each.name : "?"), element("span", {}, ...words));
  });
}
