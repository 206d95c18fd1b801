import type { Sheet } from "./sheet.js";

const GAP = "  ";
const INDENT = "  ";
const LEAST_WIDTH = 40;

/** East Asian characters and emoji take two columns of a terminal, and accents none. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return Array.from(text.replace(/\p{M}/gu, "")).length + (wide?.length ?? 0);
}

/** Breaks text after spaces and dots, and elsewhere only where it must. Lines that go on are indented. */
function wrap(text: string, width: number): string[] {
  const pieces = text
    .split(/(?<=[ .])/)
    .flatMap((word) => (widthOf(word.trimEnd()) > width - INDENT.length ? Array.from(word) : [word]));
  const lines = [""];
  for (const piece of pieces) {
    if (widthOf((lines.at(-1) + piece).trimEnd()) > width) lines.push(INDENT);
    lines[lines.length - 1] += piece;
  }
  return lines.map((line) => line.trimEnd());
}

/** Each column as wide as it needs to be, with the widest ones narrowed until all fit. */
function columnWidths({ rows }: Sheet, width: number): number[] {
  const needed = rows[0]!.map((_, column) => Math.max(...rows.flatMap((row) => row[column]!.map(widthOf))));
  const widths = needed.map((each) => Math.min(each, width));
  while (widths.reduce((sum, each) => sum + GAP.length + each) > width)
    widths[widths.lastIndexOf(Math.max(...widths))]!--;
  return widths;
}

/** A sheet as plain text, with no line longer than `columns`. */
export function tableOf(sheet: Sheet, columns: number): string {
  const width = Math.max(columns, LEAST_WIDTH);
  const widths = columnWidths(sheet, width);
  const [heading, ...body] = sheet.rows;
  const lines = [heading!, widths.map((each) => ["-".repeat(each)]), ...body].flatMap((row) => {
    const cells = row.map((texts, column) => texts.flatMap((text) => wrap(text, widths[column]!)));
    return Array.from({ length: Math.max(...cells.map(({ length }) => length)) }, (_, line) =>
      cells
        .map(({ [line]: text = "" }, column) => text + " ".repeat(widths[column]! - widthOf(text)))
        .join(GAP)
        .trimEnd(),
    );
  });
  return [
    ...wrap(sheet.title, width),
    "",
    ...lines,
    "",
    ...sheet.notes.flatMap((note) => wrap(note, width)),
  ].join("\n");
}
