import type { Field, ReportAt } from "../../../src/adapter/index.js";

const NAME = /^(?!__)[_A-Za-z]\w*$/;
const BUILT_IN = ["String", "Int", "Float", "Boolean", "ID", "Query", "Mutation", "Subscription"];

export function isEnumValue(value: unknown): boolean {
  return typeof value === "string" && NAME.test(value) && !["true", "false", "null"].includes(value);
}

/** `home_address` as `HomeAddress`. */
export function pascal(name: string): string {
  return name.replace(/(?:^|[^A-Za-z\d]+)([A-Za-z\d]?)/g, (_, first: string) => first.toUpperCase());
}

/** One field of a type. */
export interface Line {
  readonly name: string;
  readonly type: string;
  /** The blueprint that it stands for. */
  readonly field: Field;
}

/** The definitions of one piece of SDL, in the order in which they are begun. */
export class Document {
  readonly #definitions = new Map<string, { owner: unknown; text: string }>();
  readonly reportAt: ReportAt;

  constructor(reportAt: ReportAt) {
    this.reportAt = reportAt;
  }

  /** Defines a type once, and gives its name. `owner` is the field that it is for, if it is not shared. */
  define(name: string, owner: Field | undefined, write: () => string): string {
    const known = this.#definitions.get(name);
    const report = this.reportAt(owner?.where ?? name);
    const fix = "Rename a field, or name the types yourself, as in toTypeDefs({ Profile: User })";
    if (!NAME.test(name)) report(`"${name}" is not a name that GraphQL allows`, fix);
    if (BUILT_IN.includes(name) || (known && known.owner !== owner))
      report(`the name "${name}" is taken`, fix);
    if (!known) {
      // It is there before it is written, so that a type can lead back to itself.
      const definition = { owner, text: "" };
      this.#definitions.set(name, definition);
      definition.text = write();
    }
    return name;
  }

  defineFields(keyword: "type" | "input", name: string, owner: Field, lines: () => readonly Line[]): string {
    return this.define(
      name,
      owner,
      () =>
        `${keyword} ${name} {\n${lines()
          .map((line) => this.#print(line))
          .join("")}}`,
    );
  }

  defineEnum(name: string, owner: Field, values: readonly unknown[]): string {
    return this.define(name, owner, () => `enum ${name} {\n  ${values.join("\n  ")}\n}`);
  }

  defineScalar(name: "DateTime" | "JSON"): string {
    return this.define(name, undefined, () => `scalar ${name}`);
  }

  #print({ name, type, field }: Line): string {
    if (!NAME.test(name))
      this.reportAt(field.where)(
        `"${name}" is not a name that GraphQL allows`,
        "Rename it, and keep the old name in storedAs",
      );
    const description = name === field.name ? (field.options.description ?? field.options.label) : undefined;
    return `${description ? `  ${JSON.stringify(description)}\n` : ""}  ${name}: ${type}\n`;
  }

  toString(): string {
    return [...this.#definitions.values()].map(({ text }) => `${text}\n`).join("\n");
  }
}
