// The functions given to `open` run in the browser, where the workbench has put the library on `window`.
import { describe, expect, test } from "vitest";
import { inChromium } from "./chromium.js";
import { openForm } from "./open-form.js";

const signUp = () =>
  mount(
    {
      name: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] }),
      mail: string({ required: true, validators: [email()] }),
    },
    {
      html: `<input name="name" aria-describedby="hint"><p id="hint">In full</p><p data-issue-for="name"></p>
             <input name="mail" type="email">`,
      onSubmit: () => window.answer?.(),
    },
  );

/** A check that waits until the test lets it answer, through `release(text)`. Only "free" passes. */
const slow = () => {
  const waiting = [];
  window.release = async (text) => {
    for (const each of waiting.filter(({ value }) => value === text)) each.resolve(text === "free");
    await new Promise((resolve) => setTimeout(resolve));
  };
  const isFree = (value) => new Promise((resolve) => waiting.push({ value, resolve }));
  mount({ name: string({ validators: [check(isFree, "is taken")] }) });
};

inChromium("how bindForm checks, shows and sends", (newPage) => {
  const open = (setUp) => openForm(newPage, setUp);
  const filledIn = async () => {
    const form = await open(signUp);
    await form.at("name").fill("Ada");
    await form.at("mail").fill("ada@example.com");
    return form;
  };
  const answerWith = (form, body, status) =>
    form.page.evaluate(
      ([text, code]) => void (window.answer = () => new Response(text, { status: code })),
      [body, status],
    );

  describe("issues", () => {
    test("a field is checked as it is typed in, and the others are left in peace", async () => {
      const form = await open(signUp);
      expect(await form.marked()).toEqual({});
      await form.at("name").pressSequentially("A");
      expect(await form.marked()).toEqual({ name: "must have at least 2 characters" });
      await form.page.keyboard.type("d");
      expect(await form.marked()).toEqual({});
    });

    test("a field is checked when it is left", async () => {
      const form = await open(signUp);
      await form.at("name").focus();
      await form.page.keyboard.press("Tab");
      expect(await form.marked()).toEqual({ name: "is required" });
    });

    test("a message goes into its element, which describes the control for as long as it applies", async () => {
      const form = await open(signUp);
      const description = () =>
        form
          .at("name")
          .evaluate((control) => control.ariaDescribedByElements.map((each) => each.textContent));
      await form.at("name").fill("A");
      expect(await description()).toEqual(["must have at least 2 characters", "In full"]);
      await form.at("name").fill("Ada");
      expect(await description()).toEqual(["In full"]);
      expect(await form.page.locator("[data-issue-for=name]").textContent()).toBe("");
    });

    test("Enter on a bad form sends nothing, keeps what was typed, and moves to the first issue", async () => {
      const form = await open(signUp);
      await form.at("mail").fill("not an address");
      await form.page.keyboard.press("Enter");
      expect(await form.marked()).toEqual({ name: "is required", mail: "must be an email address" });
      expect(await form.page.evaluate(() => document.activeElement.name)).toBe("name");
      expect(await form.at("mail").inputValue()).toBe("not an address");
      expect(await form.sent()).toEqual([]);

      await form.page.keyboard.type(" Ada ");
      await form.page.keyboard.press("Tab");
      await form.page.keyboard.type("ada@example.com\n");
      expect(await form.sent()).toEqual([{ name: "Ada", mail: "ada@example.com" }]);
    });

    test("the browser is asked to say a message that has no element", async () => {
      const form = await open(signUp);
      await form.at("name").fill("Ada");
      await form
        .at("mail")
        .evaluate((control) => (control.oninvalid = () => (window.said = control.validationMessage)));
      await form.submit();
      expect(await form.page.evaluate(() => window.said)).toBe("is required");
    });

    test("changing one field clears the issue that it caused at another", async () => {
      const form = await open(() =>
        mount({ low: number(), high: number({ validators: [greater(sibling("low"))] }) }),
      );
      await form.at("low").fill("5");
      await form.at("high").fill("3");
      expect(await form.marked()).toEqual({ high: "must be greater than low" });
      await form.at("low").fill("1");
      expect(await form.marked()).toEqual({});
    });

    test("an issue with no control stops the form, and is said in an alert", async () => {
      const form = await open(() =>
        mount({ name: string(), startDate: day({ required: true }) }, { html: `<input name="name">` }),
      );
      expect(await form.submit()).toBeUndefined();
      expect(await form.page.getByRole("alert").textContent()).toBe("Start date is required");
    });

    test("an issue of the whole record goes to the page's own summary", async () => {
      const form = await open(() =>
        mount(
          { name: string() },
          {
            html: `<input name="name"><div data-issue-for=""></div>`,
            validators: [check(() => false, "Not today")],
          },
        ),
      );
      await form.submit();
      expect(await form.page.locator("[data-issue-for]").allTextContents()).toEqual(["Not today"]);
    });

    test("an issue of a list goes to the list's element, even when it has no rows", async () => {
      const form = await open(() =>
        mount(
          { links: collection(container({ url: string() }), { validators: [minLength(1)] }) },
          { html: `<input type="hidden" name="links[]"><p data-issue-for="links"></p>` },
        ),
      );
      await form.submit();
      expect(await form.page.locator("[data-issue-for]").allTextContents()).toEqual([
        "must have at least 1 item",
      ]);
    });

    test("under reject, a control for a closed field gets the issue", async () => {
      const form = await open(() =>
        mount(
          { name: string(), role: string({ policies: [] }) },
          { html: `<input name="role" value="admin"><input name="x" value="y">` },
        ),
      );
      expect(await form.submit()).toBeUndefined();
      expect(await form.marked()).toEqual({ role: "is not allowed", x: "is not allowed" });
    });

    test("a control that is none of the model's keeps its own constraints", async () => {
      const form = await open(() =>
        mount(
          { name: string() },
          { html: `<input type="checkbox" required><input type="file" name="photo">` },
        ),
      );
      expect(await form.submit()).toBeUndefined();
      await form.page.getByRole("checkbox").check();
      expect(await form.submit()).toEqual({});
    });

    test("messages are translated by the interaction", async () => {
      const form = await open(() =>
        mount({ name: string({ required: true }) }, { messages: ({ code }) => `[${code}]` }),
      );
      await form.submit();
      expect(await form.marked()).toEqual({ name: "[required]" });
    });

    test("validate shows every issue without sending, and a reset takes them away", async () => {
      const form = await open(signUp);
      expect(await form.page.evaluate(() => binding.validate())).toBe(false);
      expect(Object.keys(await form.marked())).toEqual(["name", "mail"]);
      await form.page.evaluate(() => window.form.reset());
      expect(await form.marked()).toEqual({});
      await form.at("name").fill("Ada");
      await form.at("mail").fill("ada@example.com");
      expect(await form.page.evaluate(() => binding.validate())).toBe(true);
      expect(await form.sent()).toEqual([]);
    });
  });

  describe("a server's refusal", () => {
    const taken = JSON.stringify({ title: "Invalid", errors: [{ path: ["mail"], message: "is taken" }] });

    test("stays at its field until that field is changed", async () => {
      const form = await filledIn();
      await answerWith(form, taken, 422);
      await form.submit();
      await form.at("name").fill("Ada L");
      expect(await form.marked()).toEqual({ mail: "is taken" });
      await form.at("mail").fill("other@example.com");
      expect(await form.marked()).toEqual({});
    });

    test("does not keep the same data from being sent again", async () => {
      const form = await filledIn();
      await answerWith(form, taken, 422);
      await form.submit();
      await answerWith(form, "{}", 200);
      expect(await form.submit()).toEqual({ name: "Ada", mail: "ada@example.com" });
      expect(await form.marked()).toEqual({});
    });

    test("is dropped if its field was changed while the request was out", async () => {
      const form = await filledIn();
      await form.page.evaluate(
        () => void (window.answer = () => new Promise((resolve) => (window.reply = resolve))),
      );
      await form.press();
      await form.at("mail").fill("other@example.com");
      await form.page.evaluate((body) => window.reply(new Response(body, { status: 422 })), taken);
      await form.page.locator("form:not([aria-busy])").waitFor();
      expect(await form.marked()).toEqual({});
    });

    test.each([
      { body: JSON.stringify({ title: "Not Found", errors: [] }), said: "Not Found" },
      {
        body: JSON.stringify({ errors: [{ path: ["plan"], message: "<b>no</b>" }] }),
        said: "Plan <b>no</b>",
      },
      { body: "<html>Bad gateway", said: "The form could not be sent. Try again." },
    ])("without a field is said as text in an alert: $said", async ({ body, said }) => {
      const form = await filledIn();
      await answerWith(form, body, 500);
      await form.submit();
      expect(await form.page.getByRole("alert").textContent()).toBe(said);
    });

    test("can be handed over with showProblem, as GraphQL's extensions or as a list", async () => {
      const form = await filledIn();
      await form.page.evaluate(() =>
        binding.showProblem({ issues: [{ path: ["name"], message: "is rude" }] }),
      );
      expect(await form.marked()).toEqual({ name: "is rude" });
      await form.page.evaluate(() => binding.showProblem([]));
      expect(await form.marked()).toEqual({});
    });

    test("an onSubmit that throws is reported, said, and can be tried again", async () => {
      const form = await filledIn();
      await form.page.evaluate(() => void (window.answer = () => Promise.reject(new Error("offline"))));
      await form.submit();
      expect(await form.page.getByRole("alert").textContent()).toMatch(/could not be sent/);
      await expect.poll(() => form.errors).toEqual(["offline"]);
      await answerWith(form, "{}", 200);
      expect(await form.submit()).toBeDefined();
      expect(await form.page.locator("[role=alert]").textContent()).toBe("");
    });
  });

  describe("waiting", () => {
    const release = (form, text) => form.page.evaluate((value) => window.release(value), text);

    test.each([
      { older: "taken", newer: "free", marked: {} },
      { older: "free", newer: "taken", marked: { name: "is taken" } },
    ])(
      "a slow check of $older does not overwrite the result for $newer",
      async ({ older, newer, marked }) => {
        const form = await open(slow);
        await form.at("name").fill(older);
        await form.at("name").fill(newer);
        await release(form, newer);
        await release(form, older);
        expect(await form.marked()).toEqual(marked);
      },
    );

    test("what is typed during a submit's check is checked before anything is sent", async () => {
      const form = await open(slow);
      await form.at("name").fill("free");
      await form.press();
      await form.at("name").fill("taken");
      await release(form, "free");
      await release(form, "taken");
      expect(await form.marked()).toEqual({ name: "is taken" });
      expect(await form.sent()).toEqual([]);
    });

    test("a form is sent once, however often it is submitted while busy", async () => {
      const form = await filledIn();
      await form.page.evaluate(
        () => void (window.answer = () => new Promise((resolve) => (window.reply = resolve))),
      );
      await form.page.getByRole("button").dblclick();
      await form.at("name").press("Enter");
      expect(await form.page.locator("form").getAttribute("aria-busy")).toBe("true");
      await form.page.evaluate(() => window.reply());
      await form.page.locator("form:not([aria-busy])").waitFor();
      expect(await form.sent()).toHaveLength(1);
    });

    test("unbinding during a submit's check sends nothing", async () => {
      const form = await open(slow);
      await form.at("name").fill("free");
      await form.press();
      await form.page.evaluate(() => binding.unbind());
      await release(form, "free");
      expect(await form.sent()).toEqual([]);
      expect(await form.page.locator("[aria-busy]").count()).toBe(0);
    });
  });

  test("unbind leaves the form as it was found, and stops listening", async () => {
    const form = await open(() => {
      const html = `<input name="name" aria-describedby="hint"><p id="said" data-issue-for="name"></p>`;
      mount({ name: string({ required: true }), lost: string({ required: true }) }, { html, bind: false });
      window.before = window.form.outerHTML;
      window.binding = bindForm(window.form, interaction, { onSubmit() {} });
    });
    const isAsBefore = () =>
      form.page.evaluate(() => window.form.outerHTML === window.before && window.form.checkValidity());
    await form.submit();
    expect(await isAsBefore()).toBe(false);
    await form.page.evaluate(() => binding.unbind());
    await form.at("name").fill(" ");
    expect(await isAsBefore()).toBe(true);
  });

  test("a wrong set-up throws at once, and names the fix", async () => {
    const form = await open(signUp);
    const bind = (call) => form.page.evaluate(call);
    await expect(bind(() => bindForm(null, interaction, { onSubmit() {} }))).rejects.toThrow(/not a form/);
    await expect(bind(() => bindForm(window.form, {}, { onSubmit() {} }))).rejects.toThrow(
      /not an interaction/,
    );
    await expect(bind(() => bindForm(window.form, interaction))).rejects.toThrow(/no onSubmit/);
    await expect(bind(() => bindForm(window.form, interaction, { onsubmit() {} }))).rejects.toThrow(
      /Use "onSubmit"/,
    );
  });
});
