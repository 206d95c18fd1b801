import { spawnSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";

/** Prints what a read gives, and whether generated code fetched the field. */
const PROGRAM = `import { allow, email, model, string } from "fieldgate";
  const User = model({ name: "User", policies: [allow("*")], blueprints: { mail: string({ validators: [email()] }) } });
  let stack;
  const row = { hidden: 1, get mail() { stack = new Error().stack; return "é@example.com"; } };
  const { value } = User.interact({ actor: null, scope: "read", stored: globalThis.stored }).collide(row);
  console.log(JSON.stringify({ value, generated: stack.includes("fieldgate-generated") }));`;

const value = { mail: "é@example.com" };

test.each([
  { flags: [], generated: true },
  { flags: ["--disallow-code-generation-from-strings"], generated: false },
])("Node with the flags $flags reads with generated code: $generated", ({ flags, generated }) => {
  const { stdout } = spawnSync(process.execPath, [...flags, "--input-type=module", "-e", PROGRAM], {
    encoding: "utf8",
  });
  expect(JSON.parse(stdout)).toEqual({ value, generated });
});

test.each([
  { platform: "browser", conditions: undefined },
  { platform: "neutral", conditions: [] },
  { platform: "node", conditions: ["workerd"] },
  { platform: "node", conditions: ["edge-light"] },
])(
  "a bundle for $platform with the conditions $conditions works, and holds no code generation",
  async (target) => {
    const contents = `${PROGRAM}; globalThis.all = [await import("fieldgate"), await import("fieldgate/forms"), await import("fieldgate/inspect")];`;
    const { outputFiles } = await build({
      ...target,
      stdin: { contents, resolveDir: "." },
      bundle: true,
      format: "esm",
      write: false,
    });
    const code = outputFiles[0].text;
    expect(code).not.toMatch(/\bFunction\(|\beval\(|node:/);

    const printed = [];
    const sandbox = { stored: "check", console: { log: (line) => printed.push(JSON.parse(line)) } };
    await runInNewContext(`(async () => { ${code} })()`, sandbox, {
      contextCodeGeneration: { strings: false },
    });
    expect(printed).toEqual([{ value, generated: false }]);
  },
);
