import { type Entry, listEntries } from "./api.js";
import { directoryRows } from "./directory.js";
import { byId } from "./dom.js";
import { type Editor, openEditor } from "./editor.js";
import { writing } from "./interactions.js";
import { emptyReport, refusedReport, savedReport } from "./report.js";
import { type Visitor, visitorChoices, VISITORS } from "./visitors.js";

let editor: Editor | undefined;
let editedId: string | undefined;
/** Counts loads, so that a slow answer for one visitor is never shown to the next. */
let loads = 0;

/** Shows the directory, with a form for `entry`, or for signing up if there is none. */
function show(visitor: Visitor, entries: readonly Entry[], entry: Entry | undefined): void {
  const edit = (chosen: Entry | undefined): void => {
    byId("report").replaceChildren(...emptyReport());
    show(visitor, entries, chosen);
    byId("form-title").focus();
  };
  byId("directory").replaceChildren(...directoryRows(visitor, entries, entry, edit));
  byId("count").textContent =
    `${entries.length} people, as ${visitor.actor ? visitor.name : "a stranger"} sees them`;
  byId("sign-up").onclick = () => edit(undefined);

  editor?.close();
  const opened = openEditor(visitor, entry, async (sent, response) => {
    const saved = response.ok ? ((await response.json()) as Entry) : undefined;
    if (editor !== opened) return;
    byId("report").replaceChildren(
      ...(saved ? savedReport(sent, response, entry, saved) : refusedReport(sent, response)),
    );
    // A form is about the record as it was read, so a saved record gets a new one.
    if (!saved || !(await load(visitor))) return;
    byId("save").focus({ preventScroll: true });
    byId("report").scrollIntoView({ block: "nearest" });
  });
  [editor, editedId] = [opened, entry?.id];
  byId("editor").replaceChildren(opened.form);
}

/** Says whether the directory was shown. `pick` chooses the record for the form, among those that may be edited. */
async function load(
  visitor: Visitor,
  pick = (editable: Entry[]): Entry | undefined => editable.find(({ id }) => id === editedId),
): Promise<boolean> {
  const turn = ++loads;
  const entries = await listEntries(visitor).catch(() => undefined);
  if (turn !== loads) return false;
  byId("failure").textContent = entries
    ? ""
    : "The directory could not be loaded. Is the server still running?";
  byId("results").inert = !entries;
  if (entries) show(visitor, entries, pick(entries.filter((entry) => writing(visitor, entry).can())));
  return entries !== undefined;
}

function become(visitor: Visitor): void {
  // Until the answer comes, what is on the page belongs to someone else.
  editor?.close();
  editor = undefined;
  byId("results").inert = true;
  byId("report").replaceChildren(...emptyReport());
  // The same record if possible, so that the two forms can be compared.
  const pick = (editable: Entry[]): Entry | undefined =>
    editable.find(({ id }) => id === editedId) ?? editable[0];
  void load(visitor, pick);
}

const [, first] = VISITORS;
byId("people").append(...visitorChoices(first, become));
become(first);
