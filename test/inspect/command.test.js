// The command runs as users run it: built, as a process of its own, in a project that has fieldgate installed.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, describe, expect, test } from "vitest";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const bin = resolve(manifest.bin.fieldgate);
const withTsx = ["--import", pathToFileURL(resolve("node_modules/tsx/dist/loader.mjs")).href];
const root = mkdtempSync(join(tmpdir(), "fieldgate-"));
afterAll(() => rmSync(root, { recursive: true }));

const IMPORTS = "{ allow, keepLast, mask, model, ownedBy, string }";
const userText = (phonePolicy = 'mask("support", keepLast(4))') => `model({
  name: "User",
  roles: ["support", "admin"],
  relations: { self: ownedBy("id") },
  policies: [allow("*", "read"), allow("admin")],
  blueprints: { name: string(), phone: string({ tags: ["pii"], policies: [allow(["self", "admin"], "read"), ${phonePolicy}] }) },
})`;
const moduleText = (phonePolicy) =>
  `import ${IMPORTS} from "fieldgate";\nexport const User = ${userText(phonePolicy)};\n`;

/** A project with these files, and with this checkout as its fieldgate, or else a copy of it. */
function project(files = {}, { copy = false } = {}) {
  const folder = mkdtempSync(join(root, "project-"));
  const write = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  const all = { "package.json": '{ "type": "module" }', "models.js": moduleText(), ...files };
  for (const [name, text] of Object.entries(all)) write(name, text);
  mkdirSync(join(folder, "node_modules"));
  const link = (from, name) => symlinkSync(resolve(from), join(folder, "node_modules", name), "junction");
  if (copy)
    for (const name of ["package.json", "dist"])
      cpSync(name, join(folder, "node_modules/fieldgate", name), { recursive: true });
  else link(".", "fieldgate");
  link("node_modules/validator", "validator");
  return {
    write,
    read: (name) => readFileSync(join(folder, name), "utf8"),
    run: (line, options) => run(line, { cwd: folder, ...options }),
  };
}

function run(line, { cwd, node = [], columns = 80 } = {}) {
  const env = { ...process.env, COLUMNS: String(columns), NODE_OPTIONS: "" };
  return new Promise((done) => {
    execFile(
      process.execPath,
      [...node, bin, ...line.split(" ").filter(Boolean)],
      { cwd, env, timeout: 50_000 },
      (error, stdout, stderr) => done({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
}

const refusal = (message) => ({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
const keysIn = ({ stdout, stderr }) => (stdout ? Object.keys(JSON.parse(stdout).models) : stderr);

describe("fieldgate access", () => {
  test("is a script for Node, with help and a version", async () => {
    expect(readFileSync(bin, "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
    expect(await run("access --help")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Usage: .*--format.*--write.*--check/s),
    });
    expect((await run("--version")).stdout).toBe(`${manifest.version}\n`);
  });

  test("prints a table", async () => {
    expect(await project().run("access models.js")).toStrictEqual({
      status: 0,
      stderr: "",
      stdout: `User

Field         Read                            Create  Update
------------  ------------------------------  ------  ------
(the record)  anyone                          admin   admin
name          anyone                          admin   admin
phone #pii    admin or self                   nobody  nobody
              masked by keepLast(4): support

Delete: admin
Relations: self is ownedBy("id")
`,
    });
  });

  test("the table fits a narrow terminal, and loses nothing", async () => {
    const [narrow, wide] = await Promise.all(
      [44, 400].map((columns) => run("access test/inspect/fixtures/ticket.js", { columns })),
    );
    const longest = ({ stdout }) => Math.max(...stdout.split("\n").map(({ length }) => length));
    const letters = ({ stdout }) =>
      stdout
        .match(/[^\s-]/g)
        .sort()
        .join("");
    expect(longest(narrow)).toBeLessThanOrEqual(44);
    expect(longest(wide)).toBeGreaterThan(80);
    expect(letters(narrow)).toBe(letters(wide));
  });

  test("prints Markdown, with its marks escaped", async () => {
    const { stdout } = await project({
      "models.js": moduleText().replace("name: string()", '"a|b": string()'),
    }).run("access models.js --format markdown");
    expect(stdout).toContain("## User\n\n| Field | Read | Create | Update |\n| --- | --- | --- | --- |\n");
    expect(stdout).toContain(
      "| a\\|b | anyone | admin | admin |\n| phone #pii | admin or self<br>masked by keepLast(4): support |",
    );
  });

  test("--write saves what --format json prints, and --check says what was opened or closed since", async () => {
    const app = project();
    expect(await app.run("access models.js --write docs/access.json")).toMatchObject({
      status: 0,
      stdout: "Saved docs/access.json.\n",
    });
    expect(app.read("docs/access.json")).toBe((await app.run("access models.js --format json")).stdout);
    expect(app.read("docs/access.json")).toContain('\n      "roles": ["admin", "support"],\n');
    const check = (more = "") => app.run(`access models.js --check docs/access.json ${more}`);
    expect(await check()).toMatchObject({ status: 0, stdout: "Access is as saved in docs/access.json.\n" });

    app.write(
      "models.js",
      moduleText('allow("support", "read")').replace('allow("admin")', 'allow("admin", "write")'),
    );
    const changes =
      "Opened:\n  support can now read User.phone unmasked\n\nClosed:\n  admin can no longer delete User records\n\n";
    expect(await check()).toMatchObject({
      status: 1,
      stdout: `${changes}Access differs from docs/access.json. If that is meant, save it again with --write.\n`,
    });
    expect(JSON.parse((await check("--format json")).stdout)).toMatchObject([
      { type: "closed" },
      { type: "opened" },
    ]);
    expect((await check("--format markdown")).stdout).toContain("Opened:\n- support can now read");
    expect((await app.run("access models.js --write docs/access.json")).stdout).toBe(
      `${changes}Saved docs/access.json.\n`,
    );
    expect((await check()).status).toBe(0);
  });

  const saved = readFileSync("test/inspect/fixtures/version-1.json", "utf8");
  const tickets = (file) =>
    project({ "models.js": readFileSync("test/inspect/fixtures/ticket.js"), "access.json": file });

  test.each([
    ["a byte-order mark and Windows line ends", `\ufeff${saved.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${saved}`, "utf16le")],
    ["no spaces", JSON.stringify(JSON.parse(saved))],
  ])("a file with %s reads the same", async (_, file) => {
    expect(await tickets(file).run("access models.js --check access.json")).toMatchObject({
      status: 0,
      stderr: "",
    });
  });

  const newer = saved.replace('"version": 1', '"version": 2');
  const conflicted = saved.replace('  "models"', '<<<<<<< HEAD\n  "models"');
  test.each([
    [
      "access.json has format version 2, and this release of fieldgate reads up to version 1. Upgrade fieldgate.",
      newer,
    ],
    ["access.json is damaged: it holds a merge conflict. Restore it, or save it again.", conflicted],
    ["access.json is damaged: it is not JSON", saved.slice(0, 200)],
    [
      "access.json is damaged: Ticket.record.delete names boss",
      saved.replace('"delete": "lead"', '"delete": "boss"'),
    ],
    ["access.json is not an access matrix", "{}"],
  ])("--check refuses where %s", async (message, file) => {
    expect(await tickets(file).run("access models.js --check access.json")).toStrictEqual(refusal(message));
  });

  test("--write mends a damaged matrix, but leaves a newer one and any other file as they are", async () => {
    const app = tickets(conflicted);
    app.write("newer.json", newer);
    expect((await app.run("access models.js --write access.json")).status).toBe(0);
    expect(JSON.parse(app.read("access.json")).format).toBe("fieldgate-access");
    expect(await app.run("access models.js --write newer.json")).toStrictEqual(refusal("Upgrade fieldgate"));
    expect(await app.run("access models.js --write package.json")).toStrictEqual(
      refusal("was left as it is"),
    );
    expect([app.read("newer.json"), app.read("package.json")]).toStrictEqual([newer, '{ "type": "module" }']);
  });

  const faulty = project({
    "empty.js": "export const answer = 42;",
    "throws.js": 'throw new Error("DATABASE_URL is not set");',
    "slip.js": moduleText('allow("suport")'),
    "models.ts": `enum Plan { Free }\n${moduleText()}`,
  });
  test.each([
    ["", 'No command is given. Run "fieldgate access src/models.js"'],
    ["acess models.js", '"acess" is not a command'],
    ["access", "No module is given"],
    ["access models.js empty.js", "Export all the models from one"],
    ["access models.js --chek a.json", '--chek is not an option. Use "--check"'],
    ["access models.js --check", "--check has no value"],
    ["access models.js --check=", "--check has no value"],
    ["access models.js --check a --check b", "--check is given twice"],
    ["access models.js --check a --write a", "Choose one"],
    ["access models.js --format markdwn", 'Use "markdown"'],
    ["access models.js --write a.md --format markdown", "--write always saves JSON"],
    [
      "access models.js --check access.json",
      "There is no file access.json. Save one first, with --write access.json.",
    ],
    ["access models.js --check node_modules", "node_modules cannot be read"],
    ["access model.js", "There is no file model.js. Give the path of the module"],
    ["access empty.js", "empty.js exports no model. Export each one"],
    ["access throws.js", "throws.js failed to load. Mend this first:\nError: DATABASE_URL is not set"],
    ["access slip.js", 'User.phone: role or relation "suport" is not declared'],
    ["access models.ts", 'NODE_OPTIONS="--import tsx" npx fieldgate access models.ts'],
  ])("%j exits 2, with the fix", async (line, message) => {
    expect(await faulty.run(line)).toStrictEqual(refusal(message));
  });

  test("loads TypeScript under tsx, also in a CommonJS project", async () => {
    const files = { "models.ts": `enum Plan { Free }\n${moduleText()}` };
    for (const app of [project(files), project({ ...files, "package.json": "{}" }, { copy: true })])
      expect(keysIn(await app.run("access models.ts --format json", { node: withTsx }))).toStrictEqual([
        "User",
      ]);
  });

  test("finds models under their export names, in a default export and in CommonJS", async () => {
    const app = project({
      "named.js": `${moduleText()}export const Card = User.pick(["name"]);\nexport default User;`,
      "default.js": 'import { User } from "./models.js";\nexport default User.pick(["name"]);',
      "common.cjs": `const ${IMPORTS} = require("fieldgate");\nObject.assign(module.exports, { Person: ${userText()} });`,
    });
    const found = await Promise.all(
      ["named.js", "default.js", "common.cjs"].map((name) => app.run(`access ${name} --format json`)),
    );
    expect(found.map(keysIn)).toStrictEqual([["Card", "User"], ["User"], ["Person"]]);
  });

  test("ends although the module keeps the process alive", async () => {
    const app = project({ "models.js": `${moduleText()}setInterval(() => {}, 1000);` });
    expect((await app.run("access models.js")).status).toBe(0);
  });

  test("reads models through the project's own copy of fieldgate", async () => {
    expect(keysIn(await project({}, { copy: true }).run("access models.js --format json"))).toStrictEqual([
      "User",
    ]);
  });

  test("says so where a copy that it cannot reach made some of the models", async () => {
    const stdin = { contents: moduleText(), resolveDir: resolve(".") };
    const bundle = buildSync({ stdin, bundle: true, format: "esm", write: false }).outputFiles[0].text;
    const app = project({
      "bundle.js": bundle,
      "both.js": 'export * from "./models.js";\nexport { User as Other } from "./bundle.js";',
    });
    for (const name of ["bundle.js", "both.js"])
      expect(await app.run(`access ${name}`)).toStrictEqual(
        refusal("were made by another copy of fieldgate"),
      );
  });

  test("the example's saved matrix is up to date", async () => {
    const line = "access examples/directory/server-model.ts --check examples/directory/access.json";
    expect(await run(line, { node: withTsx })).toStrictEqual({
      status: 0,
      stdout: "Access is as saved in examples/directory/access.json.\n",
      stderr: "",
    });
  });
});
