import type { Path } from "fieldgate";
import type { Entry } from "./api.js";
import { element, withheld } from "./dom.js";
import { type Report, REPORT_HEADER } from "./report-header.js";

function part(
  kind: string,
  title: string,
  explanation: string,
  ...content: (Node | undefined)[]
): HTMLElement {
  const heading = [element("h3", {}, title), element("p", { class: "hint" }, explanation)];
  return element(
    "div",
    { class: `part ${kind}`, role: "group", "aria-label": title },
    ...heading,
    ...content,
  );
}

const sentPart = (content?: Node): HTMLElement =>
  part("sent", "Sent", "The body of the request. What you left alone is not in it.", content);
const strippedPart = (content?: Node): HTMLElement =>
  part("stripped", "Stripped", "What you may not write, or the model does not know.", content);
const changedPart = (content?: Node): HTMLElement =>
  part("changed", "Changed", "What was stored, as far as you may read it.", content);

function listOf(items: readonly (Node | string)[][]): HTMLElement {
  if (items.length === 0) return element("p", { class: "none" }, "Nothing");
  return element("ul", {}, ...items.map((content) => element("li", {}, ...content)));
}

function pathName(path: Path): HTMLElement {
  return element("code", { class: "path" }, path.join("."));
}

function valueAt(entry: Entry | undefined, path: Path): unknown {
  return path.reduce<unknown>(
    (holder, step) => (holder as Record<string, unknown> | undefined)?.[step],
    entry,
  );
}

/** A list gets a line for each item, and an object its values in a row. */
function spell(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.map(spell).join("\n") || "[]";
  return typeof value === "object" && value ? Object.values(value).join(" · ") : JSON.stringify(value);
}

/** Both values are from reads by this visitor, so they show nothing that the directory would not. */
function change(path: Path, before: Entry | undefined, after: Entry): (Node | string)[] {
  const [old, now] = [valueAt(before, path), valueAt(after, path)].map(spell);
  const removed =
    old !== undefined && now !== undefined
      ? [element("del", {}, old), old.includes("\n") ? "\n" : " → "]
      : [];
  return [
    pathName(path),
    " ",
    element(
      "span",
      { class: "values" },
      ...removed,
      now === undefined ? withheld() : element("ins", {}, now),
    ),
  ];
}

function body(sent: object): HTMLElement {
  // Others may be looking at this screen.
  const text = JSON.stringify(sent, (key, value: unknown) => (key === "password" ? "(not shown)" : value), 2);
  return element("pre", {}, text);
}

export function emptyReport(): HTMLElement[] {
  return [
    element("p", { class: "verdict" }, "Save the form to follow its request."),
    sentPart(),
    strippedPart(),
    changedPart(),
  ];
}

export function refusedReport(sent: object, { status }: Response): HTMLElement[] {
  const verdict = element(
    "p",
    { class: "verdict refused" },
    `Refused by the server (${status}). Nothing was stored.`,
  );
  return [verdict, sentPart(body(sent))];
}

export function savedReport(
  sent: object,
  response: Response,
  before: Entry | undefined,
  after: Entry,
): HTMLElement[] {
  const verdict = element("p", { class: "verdict saved" }, `Saved (${response.status})`);
  const header = response.headers.get(REPORT_HEADER);
  if (header === null) return [verdict, sentPart(body(sent))];
  const { stripped, changed } = JSON.parse(decodeURIComponent(header)) as Report;
  // A new record has no changes to list: all that got through is new.
  const passed = Object.keys(sent).filter((key) => !stripped.some((path) => path.join(".") === key));
  const paths = before ? changed : passed.map((key) => [key]);
  return [
    verdict,
    sentPart(body(sent)),
    strippedPart(listOf(stripped.map((path) => [pathName(path)]))),
    changedPart(listOf(paths.map((path) => change(path, before, after)))),
  ];
}
