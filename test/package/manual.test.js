// A page's ```ts blocks, in order, are one module, which is compiled and run. In it, `value; // => literal`
// is an assertion. A block that is marked `browser` is a module of its own, and is only compiled.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { declarationsOf } from "./declarations.js";
import { ENTRY_POINTS, failureOf, TSC } from "./tools.js";

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
].map((path) => ({ path, text: readFileSync(path, "utf8") }));

/** Turns each statement that ends in `// => literal` into an assertion, however many lines it takes. */
function withAssertions(code) {
  const lines = code.split("\n");
  lines.forEach((line, last) => {
    const [, head, expected] = /^(.*); \/\/ => (.*)$/.exec(line) ?? [];
    if (head === undefined) return;
    let first = last;
    while (first > 0 && !/(?:;(?: \/\/.*)?|^\s*(?:\/\/.*)?|^}|^(?:try|} catch.*) {)$/.test(lines[first - 1]))
      first--;
    lines[last] = `${head}, ${expected});`;
    lines[first] = `assertSample(${lines[first]}`;
  });
  const header = `import { deepStrictEqual } from "node:assert";
    const assertSample: (actual: unknown, expected: unknown) => void = deepStrictEqual;`;
  return `${header}\n${lines.join("\n")}`;
}

test.each(pages.filter(({ text }) => text.includes("```ts")))(
  "the samples of $path compile and run",
  async ({ path, text }) => {
    const folder = join(".cache/samples", basename(path, ".md"));
    const blocks = [...text.matchAll(/^```(tsx?)( browser)?\n([\s\S]*?)^```/gm)];
    const runnable = blocks.filter(([, , browser]) => !browser).map(([, , , code]) => code);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "page.ts"), withAssertions(runnable.join("\n")));
    for (const [at, [, extension, browser, code]] of blocks.entries()) {
      if (browser) writeFileSync(join(folder, `browser-${at}.${extension}`), `${code}\nexport {};`);
    }
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      target: "es2023",
      module: "nodenext",
      jsx: "react-jsx",
      types: ["node"],
    };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));

    expect(await failureOf(TSC, "-p", folder)).toBe("");
    expect(await failureOf("--import", "tsx", join(folder, "page.ts"))).toBe("");
  },
);

test.each(ENTRY_POINTS)("the manual names every export of %s", (_name, file) => {
  const code = pages
    .flatMap(({ text }) => text.replace(/^```[\s\S]*?^```/gm, "").match(/`[^`]+`/g) ?? [])
    .join(" ");
  expect(declarationsOf(file).exported.filter((name) => !new RegExp(`\\b${name}\\b`).test(code))).toEqual([]);
});

test.each(pages)("the links of $path lead somewhere", ({ path, text }) => {
  const anchorsOf = (file) =>
    readFileSync(file, "utf8")
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .replace(/^#+ |[^\w -]/g, "")
          .toLowerCase()
          .replaceAll(" ", "-"),
      );
  const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, target, anchor]) => {
      const file = target ? join(dirname(path), target) : path;
      return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
