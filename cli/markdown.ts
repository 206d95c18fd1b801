import type { Sheet } from "./sheet.js";

export function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>|~&]/g, "\\$&");
}

export function markdownOf({ title, rows, notes }: Sheet): string {
  const [heading, ...body] = rows.map((row) => row.map((lines) => lines.map(escapeMarkdown).join("<br>")));
  const table = [heading!, heading!.map(() => "---"), ...body].map((cells) => `| ${cells.join(" | ")} |`);
  return [
    `## ${escapeMarkdown(title)}`,
    "",
    ...table,
    "",
    ...notes.map((note) => `- ${escapeMarkdown(note)}`),
  ].join("\n");
}
