// The functions given to `openForm` run in the browser, where the workbench has put the library on `window`.
import { expect, test } from "vitest";
import { inChromium } from "./chromium.js";
import { openForm } from "./open-form.js";

inChromium("a bound form with files, a decimal and a decimal comma", (newPage) => {
  const setUp = () => {
    const scan = file({ types: ["image/*"], set: ({ name }) => name });
    const blueprints = {
      scan,
      scans: collection(scan),
      price: decimal(),
      size: number({ parse: (text) => text.replace(",", ".") }),
    };
    mount(blueprints, {
      existing: { scan: "old", scans: ["old"], price: "1.50", size: 1.5 },
      onSubmit: (value) => void (window.saved = server.collide(value).unwrap()),
    });
  };
  const png = (name) => ({ name, mimeType: "image/png", buffer: Buffer.from("a") });

  test("sends what was chosen and typed, and nothing else", async () => {
    const form = await openForm(newPage, setUp);
    expect(await form.submit()).toEqual({});

    await form.at("scan").setInputFiles(png("a.png"));
    await form.at("scans").setInputFiles([png("b.png"), png("c.png")]);
    await form.at("price").fill("0.10000000000000000001");
    await form.at("size").fill("2,5");
    await form.submit();
    expect(await form.page.evaluate(() => window.saved)).toEqual({
      scan: "a.png",
      scans: ["b.png", "c.png"],
      price: "0.10000000000000000001",
      size: 2.5,
    });
  });

  test("marks a file of another type", async () => {
    const form = await openForm(newPage, setUp);
    await form.at("scan").setInputFiles({ ...png("a.txt"), mimeType: "text/plain" });
    expect(await form.submit()).toBeUndefined();
    expect(await form.marked()).toEqual({ scan: expect.stringContaining("image/*") });
  });
});
