// Reads the declarations that users can reach. It relies on tsc's layout: a statement starts at the margin.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const DECLARATION = /^(?:export )?(?:declare )?(?:abstract )?(?:function|const|class|interface|type) (\w+)/;
const BINDINGS = /^(import|export) (?:type )?\{([^}]*)\} from "(\.[^"]+)\.js"/;

function parse(file) {
  const text = readFileSync(file, "utf8").replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, "");
  const module = { declared: new Map(), borrowed: new Map(), exported: [], augmentations: [] };
  for (const statement of text.trim().split(/\n(?=\w)/)) {
    const name = DECLARATION.exec(statement)?.[1];
    const [, verb, bindings, from] = BINDINGS.exec(statement) ?? [];
    if (name)
      module.declared.set(name, [...(module.declared.get(name) ?? []), statement.replace(/^export /, "")]);
    if (name && statement.startsWith("export")) module.exported.push(name);
    if (/^declare (global|module)/.test(statement)) module.augmentations.push(statement);
    for (const binding of bindings?.split(",") ?? []) {
      const [original, local = original] = binding
        .trim()
        .replace(/^type /, "")
        .split(" as ");
      if (original) module.borrowed.set(local, [join(dirname(file), `${from}.d.ts`), original]);
      if (original && verb === "export") module.exported.push(local);
    }
  }
  return module;
}

/** The names that an entry point exports, and the text of every declaration that they lead to. */
export function declarationsOf(entry) {
  const modules = new Map();
  const found = new Set();
  const include = (file, statement) => {
    if (found.has(statement)) return;
    found.add(statement);
    const names = statement.replace(/"[^"]*"/g, "").match(/\b[A-Z]\w*|(?<=typeof )\w+/g) ?? [];
    for (const name of names) follow(file, name);
  };
  const follow = (file, name) => {
    if (!modules.has(file)) modules.set(file, parse(file));
    const { declared, borrowed, augmentations } = modules.get(file);
    for (const statement of [...augmentations, ...(declared.get(name) ?? [])]) include(file, statement);
    if (borrowed.has(name)) follow(...borrowed.get(name));
  };
  const exported = [...new Set(parse(entry).exported)].toSorted((a, b) => (a < b ? -1 : 1));
  for (const name of exported) follow(entry, name);
  return { exported, statements: [...found] };
}
