import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
];

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = process.env.CHROMIUM_PATH || onPath.find((file) => existsSync(file));
const NONE = "There is no Chromium on PATH or in CHROMIUM_PATH";

/** A suite with a browser. `define` gets a function that opens a tab, which is closed after the test. */
export function inChromium(title, define) {
  if (!executablePath && process.env.CI) throw new Error(`${NONE}, and CI must run "${title}".`);
  if (!executablePath) console.warn(`${NONE}: skipping "${title}".`);
  describe.runIf(executablePath)(`in Chromium: ${title}`, () => {
    let browser;
    beforeAll(async () => void (browser = await chromium.launch({ executablePath, args: FLAGS })));
    afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
    afterAll(() => browser?.close());

    define(async (options) => {
      // East of UTC and with summer time, so that a lost offset shows.
      const page = await browser.newPage({ timezoneId: "Europe/Berlin", locale: "en-GB", ...options });
      page.setDefaultTimeout(20_000);
      return page;
    });
  });
}

/** Adds the page's uncaught errors, and the directive of each Content-Security-Policy violation, to `trouble`. */
export async function watchForTrouble(page, trouble) {
  page.on("pageerror", (error) => trouble.push(error.message));
  await page.exposeFunction("noteViolation", (directive) => trouble.push(directive));
  await page.addInitScript(() =>
    document.addEventListener("securitypolicyviolation", (event) =>
      window.noteViolation(event.effectiveDirective),
    ),
  );
}
