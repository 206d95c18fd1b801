import fc from "fast-check";
import { allow, model, ownedBy, string } from "fieldgate";
import { accessMatrix, diffAccess } from "fieldgate/inspect";
import { expect, test } from "vitest";
import { junk, RUNS } from "../support/junk.js";

const saved = accessMatrix(
  model({
    name: "Note",
    roles: ["admin", "night shift"],
    relations: { owner: ownedBy("ownerId") },
    scopes: { audit: "read" },
    policies: [allow("admin")],
    blueprints: { text: string() },
  }),
);

/** Either "read", or the message of the error. */
function outcomeOf(condition, more) {
  const edited = structuredClone(saved);
  Object.assign(edited.models.Note.fields.text, { read: condition }, more);
  try {
    diffAccess(saved, edited);
    return "read";
  } catch (error) {
    return error.message;
  }
}

const DAMAGED =
  /^diffAccess: after is damaged: Note\.fields\.text\.read [^]+\. Restore it, or save it again\.$/;

// prettier-ignore
const PIECES = [
  "admin ", "owner ", '"night shift"', "authenticated ", "anyone ", "nobody ", "audit ", "constructor ",
  "and ", "or ", "not ", "in ", "scope ", "unknown ", "(", ")", '"', "\\", "\n",
];

test("any text is a condition, or an error that says where the matrix is damaged", () => {
  const outcomes = new Set();
  const holds = fc.property(junk(PIECES, 6), (condition) => {
    const outcome = outcomeOf(condition);
    expect(outcome === "read" || DAMAGED.test(outcome)).toBe(true);
    outcomes.add(outcome === "read");
  });
  fc.assert(holds, { ...RUNS, numRuns: RUNS.numRuns * 10 });
  expect(outcomes.size).toBe(2);
});

test.each([
  { what: "brackets", condition: "(".repeat(1_000_000) },
  { what: "open quotes", condition: '"\\'.repeat(1_000_000) },
  { what: "a quoted name", condition: `"${"a\\n".repeat(5_000_000)}"` },
  { what: "nots", condition: "not ".repeat(1_000_000) },
])("a million $what are that error too", ({ condition }) => {
  expect(outcomeOf(condition).slice(0, 70)).toContain("is damaged: Note.fields.text.read");
});

test("a condition of 200,000 terms is read, and can be worded", () => {
  const condition = `owner and (${"admin or ".repeat(200_000)}admin)`;
  expect(outcomeOf(condition, { ref: "Note" })).toBe("read");
});
