import { createRequire } from "node:module";
import { checkMatrix } from "../src/adapter/index.js";
import { type AccessChange, type AccessMatrix, diffAccess } from "../src/inspect/index.js";
import { type AccessRequest, type Format, HELP, parseArguments } from "./arguments.js";
import { messageOf } from "./errors.js";
import { loadMatrix } from "./load.js";
import { escapeMarkdown, markdownOf } from "./markdown.js";
import { matrixText, readSaved, save } from "./saved.js";
import { sheetsOf } from "./sheet.js";
import { tableOf } from "./table.js";

/** What the command prints, and how it exits. */
export interface Outcome {
  readonly status: 0 | 1 | 2;
  readonly output?: string;
  readonly error?: string;
}

function show(matrix: AccessMatrix, format: Format): string {
  if (format === "json") return matrixText(matrix);
  const columns = process.stdout.columns || Math.trunc(Number(process.env.COLUMNS)) || 80;
  return sheetsOf(matrix)
    .map((sheet) => (format === "markdown" ? markdownOf(sheet) : tableOf(sheet, columns)))
    .join("\n\n");
}

/** What was opened comes first, since that is what a reviewer must not miss. */
function listed(changes: readonly AccessChange[], format: Format): string[] {
  return (["opened", "changed", "closed"] as const).flatMap((type) => {
    const messages = changes.filter((change) => change.type === type).map(({ message }) => message);
    const heading = `${type[0]!.toUpperCase()}${type.slice(1)}:`;
    const lines = messages.map((message) =>
      format === "markdown" ? `- ${escapeMarkdown(message)}` : `  ${message}`,
    );
    return lines.length > 0 ? [[heading, ...lines].join("\n")] : [];
  });
}

function checkAgainst(file: string, matrix: AccessMatrix, format: Format): Outcome {
  const changes = diffAccess(readSaved(file), matrix);
  const status = changes.length > 0 ? 1 : 0;
  if (format === "json") return { status, output: JSON.stringify(changes, undefined, 2) };
  if (status === 0) return { status, output: `Access is as saved in ${file}.` };
  const advice = `Access differs from ${file}. If that is meant, save it again with --write.`;
  return { status, output: [...listed(changes, format), advice].join("\n\n") };
}

async function access({ module, format, write, check }: AccessRequest): Promise<Outcome> {
  const matrix = await loadMatrix(module);
  // The module's own copy of fieldgate made it, and may be of a later release than this command.
  checkMatrix(matrix, `The matrix of ${module}`);
  if (check) return checkAgainst(check, matrix, format);
  if (!write) return { status: 0, output: show(matrix, format) };
  const before = save(write, matrix);
  const changes = before ? listed(diffAccess(before, matrix), "table") : [];
  return { status: 0, output: [...changes, `Saved ${write}.`].join("\n\n") };
}

export async function run(args: string[]): Promise<Outcome> {
  try {
    const request = parseArguments(args);
    if (request === "help") return { status: 0, output: HELP };
    if (request !== "version") return await access(request);
    const { version } = createRequire(import.meta.url)("fieldgate/package.json") as { version: string };
    return { status: 0, output: version };
  } catch (error) {
    return { status: 2, error: `fieldgate: ${messageOf(error)}` };
  }
}
