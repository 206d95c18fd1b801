let programs = 0;

/** A name as a string literal. Nothing else that comes from a model is ever written into code. */
export function quote(name: string): string {
  return JSON.stringify(name);
}

/** The code of one function, with the values that it refers to. */
export class Program {
  readonly #values = new Map<unknown, string>();
  #variables = 0;

  /** The name by which the code refers to a value. */
  refer(value: unknown): string {
    let name = this.#values.get(value);
    if (!name) this.#values.set(value, (name = `$${this.#values.size}`));
    return name;
  }

  /** A variable name that is not yet in use. */
  variable(stem: string): string {
    return `${stem}${this.#variables++}`;
  }

  /** Runs `body`, and gives what it returns. */
  build<Result>(body: string): Result {
    const constants = [...this.#values.values()].map((name, at) => `const ${name} = values[${at}];`);
    // The number keeps equal code apart: V8 would share it between plans, and then optimize for none.
    const source = `"use strict";\n${constants.join("\n")}\n${body}\n//# sourceURL=fieldgate-generated-${programs++}.js`;
    // oxlint-disable-next-line typescript/no-implied-eval -- generating code is this folder's job
    return new Function("values", source)([...this.#values.keys()]) as Result;
  }
}

/** False under `--disallow-code-generation-from-strings`. */
export function canGenerate(): boolean {
  try {
    return new Program().build<boolean>("return true;");
  } catch {
    return false;
  }
}
