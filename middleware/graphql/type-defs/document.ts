import type { Field, ReportAt } from "../../../src/adapter/index.js";
import { mergeTwins, type Rename, type Written } from "./twins.js";

const NAME = /^(?!__)[_A-Za-z]\w*$/;
const BUILT_IN = ["String", "Int", "Float", "Boolean", "ID", "Query", "Mutation", "Subscription"];

export function isEnumValue(value: unknown): boolean {
  return typeof value === "string" && NAME.test(value) && !["true", "false", "null"].includes(value);
}

/** One field of a type. */
export interface Line {
  readonly name: string;
  readonly type: string;
  /** The blueprint that it stands for. */
  readonly field: Field;
}

function printLine({ name, type, field }: Line, rename: Rename): string {
  const description = name === field.name ? (field.options.description ?? field.options.label) : undefined;
  return `${description ? `  ${JSON.stringify(description)}\n` : ""}  ${name}: ${type.replace(/\w+/, rename)}\n`;
}

/** The definitions of one piece of SDL, in the order in which they are begun. */
export class Document {
  readonly #types = new Map<string, Written>();
  readonly reportAt: ReportAt;

  constructor(reportAt: ReportAt) {
    this.reportAt = reportAt;
  }

  defineObject(name: string, owner: Field, lines: () => readonly Line[]): string {
    return this.#define(name, owner, "type", () => this.#printerOf("type", name, lines()));
  }

  /** `name` is that of the object type, such as `User` for `CreateUserInput`. */
  defineInput(verb: string, name: string, owner: Field, lines: () => readonly Line[]): string {
    const own = `${verb}${name}Input`;
    return this.#define(own, owner, `${verb}Input`, () => this.#printerOf("input", own, lines()));
  }

  defineUnion(name: string, owner: Field, members: () => readonly string[]): string {
    return this.#define(name, owner, "union", () => {
      const names = members();
      return (rename) => `union ${rename(name)} = ${[...new Set(names.map(rename))].join(" | ")}`;
    });
  }

  defineEnum(name: string, owner: Field, values: readonly unknown[]): string {
    return this.#define(
      name,
      owner,
      "enum",
      () => (rename) => `enum ${rename(name)} {\n  ${values.join("\n  ")}\n}`,
    );
  }

  defineScalar(name: "DateTime" | "JSON" | "Upload"): string {
    return this.#define(name, undefined, "scalar", () => () => `scalar ${name}`);
  }

  /** Defines a type once, and gives its name. `write` may define others. */
  #define(name: string, owner: Field | undefined, role: string, write: () => Written["print"]): string {
    const known = this.#types.get(name);
    const report = this.reportAt(owner?.where ?? name);
    const fix = "Rename a field, or name the types yourself, as in toTypeDefs({ Profile: User })";
    if (!NAME.test(name)) report(`"${name}" is not a name that GraphQL allows`, fix);
    if (BUILT_IN.includes(name) || (known && known.owner !== owner))
      report(`the name "${name}" is taken`, fix);
    if (!known) {
      // It is there before it is written, so that a type can lead back to itself.
      this.#types.set(name, { owner, role, print: () => "" });
      this.#types.set(name, { owner, role, print: write() });
    }
    return name;
  }

  #printerOf(keyword: "type" | "input", name: string, lines: readonly Line[]): Written["print"] {
    for (const line of lines.filter((each) => !NAME.test(each.name)))
      this.reportAt(line.field.where)(
        `"${line.name}" is not a name that GraphQL allows`,
        "Rename it, and keep the old name in storedAs",
      );
    return (rename) =>
      `${keyword} ${rename(name)} {\n${lines.map((line) => printLine(line, rename)).join("")}}`;
  }

  toString(): string {
    const rename = mergeTwins(this.#types);
    const kept = [...this.#types].filter(([name]) => rename(name) === name);
    return kept.map(([, { print }]) => `${print(rename)}\n`).join("\n");
  }
}
