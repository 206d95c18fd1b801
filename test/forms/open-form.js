import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const file = (path) => fileURLToPath(new URL(path, import.meta.url));

let bundling;

async function workbench() {
  bundling ??= build({
    entryPoints: [file("workbench.js")],
    bundle: true,
    write: false,
    alias: { fieldgate: file("../../src/index.ts"), "#executor": file("../../src/executors/closures.ts") },
  });
  return (await bundling).outputFiles[0].text;
}

/** Runs `setUp` in a new tab that has the workbench, and gives what a test does to the form. */
export async function openForm(newPage, setUp, argument) {
  const page = await newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.addScriptTag({ content: await workbench() });
  await page.evaluate(setUp, argument);

  const at = (name) => page.locator(`[name='${name}']:not([type=hidden])`);
  const sent = () => page.evaluate(() => window.sent);
  const press = () => page.getByRole("button", { name: "Save" }).click();
  return {
    page,
    errors,
    at,
    sent,
    press,
    /** Presses the button, and gives what `onSubmit` got, or undefined. */
    async submit() {
      const before = (await sent()).length;
      await press();
      await page.locator("form:not([aria-busy])").waitFor();
      return (await sent())[before];
    },
    /** The record once the server has taken the last patch. */
    stored: () =>
      page.evaluate(() =>
        JSON.parse(
          JSON.stringify({ ...window.existing, ...window.server.collide(window.sent.at(-1)).unwrap() }),
        ),
      ),
    /** By name, the message of each control that is marked invalid. */
    marked: () =>
      page.$$eval("[aria-invalid=true]", (controls) =>
        Object.fromEntries(controls.map((control) => [control.name, control.validationMessage])),
      ),
  };
}
