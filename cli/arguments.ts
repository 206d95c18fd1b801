import { parseArgs } from "node:util";
import { suggest } from "../src/adapter/index.js";

export const HELP = `Usage: fieldgate access <module> [options]

Shows who can do what to each field of the models that a module exports.

Options:
  --format FORMAT  table (the default), markdown or json
  --write FILE     Save the access matrix to FILE
  --check FILE     Say what was opened or closed since FILE was saved
  -h, --help       Show this help
  -v, --version    Show the version of fieldgate

Exit status: 0 if all is well, 1 if --check finds a change, 2 on any error.

The module is run, as by import. For TypeScript, use a loader such as tsx:
  NODE_OPTIONS="--import tsx" npx fieldgate access src/models.ts`;

const OPTIONS = {
  format: { type: "string" },
  write: { type: "string" },
  check: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

const FORMATS = ["table", "markdown", "json"] as const;

export type Format = (typeof FORMATS)[number];

export interface AccessRequest {
  readonly module: string;
  readonly format: Format;
  readonly write: string | undefined;
  readonly check: string | undefined;
}

function misuse(cause: string, fix: string): never {
  throw new Error(`${cause}. ${fix}, or see "fieldgate --help".`);
}

/** Checked here and not by `parseArgs`, whose messages suggest nothing, and which lets the last of two win. */
function checkOptions(args: string[]): void {
  const seen = new Set<string>();
  for (const token of parseArgs({ args, options: OPTIONS, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(OPTIONS, name))
      misuse(
        `${rawName} is not an option`,
        suggest(
          rawName,
          Object.keys(OPTIONS).map((each) => `--${each}`),
        ),
      );
    if (seen.has(name)) misuse(`${rawName} is given twice`, "Give it once");
    seen.add(name);
    if (OPTIONS[name as keyof typeof OPTIONS].type === "boolean") {
      if (value !== undefined) misuse(`${rawName} takes no value`, "Leave the value out");
    } else if (!value || (!inlineValue && value.startsWith("-"))) {
      misuse(`${rawName} has no value`, `Write ${rawName} ${name === "format" ? "markdown" : "access.json"}`);
    }
  }
}

/** What the command line asks for. */
export function parseArguments(args: string[]): AccessRequest | "help" | "version" {
  checkOptions(args);
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [command, module, ...more] = positionals;
  if (values.help || command === "help") return "help";
  if (values.version) return "version";

  const example = 'Run "fieldgate access src/models.js"';
  if (command === undefined) misuse("No command is given", example);
  if (command !== "access") misuse(`"${command}" is not a command`, example);
  if (module === undefined) misuse("No module is given", example);
  if (more.length > 0) misuse("More than one module is given", "Export all the models from one");

  const { format = "table", write, check } = values;
  if (!FORMATS.includes(format as Format)) misuse(`"${format}" is not a format`, suggest(format, FORMATS));
  if (write && check) misuse("--write and --check are both given", "Choose one");
  if (write && values.format && format !== "json") misuse("--write always saves JSON", "Leave --format out");
  return { module, format: format as Format, write, check };
}
