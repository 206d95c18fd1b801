import { expect, test } from "vitest";
import { declarationsOf } from "./declarations.js";
import { ENTRY_POINTS } from "./tools.js";

const entries = ENTRY_POINTS.map(([name, file]) => ({ name, ...declarationsOf(file) }));

test("the exports and their declarations are those of the snapshot", async () => {
  const shown = new Set();
  const sections = entries.map(({ name, exported, statements }) => {
    const fresh = statements.filter((each) => !shown.has(each) && shown.add(each));
    const sorted = fresh.toSorted((a, b) => (a < b ? -1 : 1));
    return [`==== ${name}`, exported.join("\n"), ...sorted].join("\n\n");
  });
  await expect(`${sections.join("\n\n")}\n`).toMatchFileSnapshot("public-api.txt");
});

test.each(entries)("$name has no any in its declarations", ({ statements }) => {
  expect(statements.filter((each) => /\bany\b(?!\??:)/.test(each.replace(/"[^"]*"/g, "")))).toEqual([]);
});

test.each(entries)(
  "$name exports at run time just the functions and classes that it declares",
  async ({ name, exported, statements }) => {
    const values = exported.filter((each) =>
      statements.some((text) => new RegExp(`^declare \\w+ ${each}\\b`).test(text)),
    );
    expect(new Set(Object.keys(await import(name)))).toEqual(new Set(values));
  },
);
