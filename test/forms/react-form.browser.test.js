import { once } from "node:events";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createApp } from "../../examples/react-form/app.ts";
import { inChromium, watchForTrouble } from "./chromium.js";

inChromium("the react-hook-form example", (newPage) => {
  let server;
  beforeAll(() => once((server = createApp().listen(0, "127.0.0.1")), "listening"));
  afterAll(() => void server.close());

  async function open(path, entries) {
    const page = await newPage();
    const trouble = [];
    await watchForTrouble(page, trouble);
    await page.goto(`http://127.0.0.1:${server.address().port}${path}`);
    for (const [label, text] of Object.entries(entries)) await page.getByLabel(label).fill(text);
    const book = () => page.getByRole("button", { name: "Book" }).click();
    const booked = async () => JSON.parse(await page.locator("pre:not(:empty)").textContent());
    return { page, trouble, book, booked };
  }

  test("a guest gets the model's messages, then books with converted values and no discount", async () => {
    const { page, trouble, book, booked } = await open("/", { Name: " Ada ", Email: "ADA@example.com" });
    expect(await page.getByLabel("Discount").count()).toBe(0);
    await book();
    await page.getByText("Seats is required").waitFor();
    expect(await page.getByLabel("Seats").getAttribute("aria-invalid")).toBe("true");

    await page.getByLabel("Seats").fill("2");
    await page.getByLabel("Reminder").uncheck();
    await book();
    expect(await booked()).toEqual({
      name: "Ada",
      email: "ada@example.com",
      seats: 2,
      area: "inside",
      reminder: false,
      discount: 0,
    });
    expect(trouble).toEqual([]);
  });

  test("staff can give a discount, and see the server's refusal at its field", async () => {
    const { page, trouble, book, booked } = await open("/?staff", {
      Name: "Ben",
      Email: "ben@example.com",
      Seats: "4",
      Discount: "10",
    });
    await book();
    expect(await booked()).toMatchObject({ discount: 10, reminder: true });
    await book();
    await page.getByText("Email has a booking already").waitFor();
    expect(await page.getByLabel("Email").inputValue()).toBe("ben@example.com");
    expect(trouble).toEqual([]);
  });
});
