// The functions given to `open` run in the browser, where the workbench has put the library on `window`.
import { describe, expect, test } from "vitest";
import { inChromium } from "./chromium.js";
import { openForm } from "./open-form.js";

inChromium("what bindForm reads from a form", (newPage) => {
  const open = (setUp, argument) => openForm(newPage, setUp, argument);

  test("a form that nobody touches changes nothing, whatever it holds", async () => {
    const form = await open(() => {
      const masked = (masker) => ({ policies: [allow("*", "write"), mask("*", masker)] });
      const unread = { policies: [allow("*", "write")] };
      mount(
        {
          bio: string(),
          padded: string({ validators: [email()] }),
          legacy: string({ required: true, validators: [minLength(10), pattern(/^\d+$/)] }),
          mail: string({ validators: [email()], ...masked(maskEmail()) }),
          token: string({ validators: [minLength(8)], ...masked(redact("set")) }),
          born: day(masked(keepLast(2))),
          pay: number({ validators: [min(1000)], ...masked(() => 0) }),
          password: string({ required: true, ...unread }),
          flagged: boolean({ default: true, ...unread }),
          level: choice([1, 2], { default: 1, ...unread }),
          secrets: collection(container({ id: string() }), { key: "id", ...unread }),
          retired: choice([1, 2]),
          tiny: number(),
          agreed: boolean({ nullable: true }),
          missing: boolean(),
          at: date(),
          utc: date({ assumeUtc: true }),
          meta: json(),
          colours: collection(choice(["red", "green", "blue"])),
          notes: collection(string({ allowBlank: true, nullable: true })),
          rows: collection(container({ id: number(), at: date(), on: boolean() }), { key: "id" }),
          plain: collection(container({ text: string(), at: date() })),
          stock: dictionary(number()),
          pet: poly("kind", { cat: container({ name: string() }), dog: container({ name: string() }) }),
          office: container({
            city: string({ required: true }),
            land: string({ default: "UK" }),
            open: boolean(),
          }),
        },
        {
          existing: {
            bio: "one\r\ntwo\n",
            padded: " åsa@münchen.example ",
            legacy: "old",
            mail: "ada@example.com",
            token: "long-secret",
            born: "1990-04-05",
            pay: 5000,
            password: "hash",
            flagged: false,
            level: 2,
            secrets: [{ id: "s" }],
            retired: 3,
            tiny: 1e-7,
            agreed: null,
            // The second time that the clocks in Berlin showed 02:30 that night.
            at: new Date("2025-10-26T01:30:15.250Z"),
            utc: new Date("2025-06-01T10:00:00Z"),
            meta: { a: [1, null] },
            colours: ["blue", "pink", "red"],
            notes: ["", null, "x"],
            rows: [{ id: 7, at: new Date("2025-10-26T01:30:00Z") }, { on: true }],
            plain: [{ text: "a\nb", at: new Date("2025-10-26T01:30:00Z") }],
            stock: { 42: 1, "a.b": 2, 'q"]': 3 },
            pet: { kind: "dog", name: "Rex" },
          },
        },
      );
    });
    expect(
      await form.page.evaluate(() => [...document.querySelectorAll("form :invalid")].map(({ name }) => name)),
    ).toEqual([]);
    expect(await form.submit()).toEqual({});
  });

  describe("numbers", () => {
    test("a blank number is missing, never 0", async () => {
      const form = await open(() => mount({ qty: number({ required: true }), spare: number() }));
      expect(await form.submit()).toBeUndefined();
      expect(await form.marked()).toEqual({ qty: "is required" });
      await form.at("qty").fill("0");
      expect(await form.submit()).toEqual({ qty: 0 });
    });

    test("text that the browser cannot read as a number is an issue, and does not clear the field", async () => {
      const form = await open(() => mount({ desk: number({ nullable: true }) }, { existing: { desk: 4 } }));
      await form.at("desk").pressSequentially("e");
      expect(await form.submit()).toBeUndefined();
      expect(await form.marked()).toEqual({ desk: "must be a number" });
      await form.at("desk").fill("");
      expect(await form.submit()).toEqual({ desk: null });
    });
  });

  describe("boxes, radio buttons and selects", () => {
    test("an unticked box is false, and a field without a box keeps its default", async () => {
      const form = await open(() =>
        mount(
          {
            news: boolean({ default: true }),
            absent: boolean({ default: true }),
            prefs: container({ sms: boolean() }),
          },
          { html: `<input type="checkbox" name="news" checked><input type="checkbox" name="prefs.sms">` },
        ),
      );
      await form.at("news").uncheck();
      expect(await form.submit()).toEqual({ news: false, prefs: { sms: false } });
      expect(await form.stored()).toMatchObject({ news: false, absent: true });
    });

    test("a box with a hidden twin is read by its tick, and not at all once it is disabled", async () => {
      const form = await open(() =>
        mount(
          { on: boolean() },
          {
            existing: { on: true },
            html: `<input type="hidden" name="on" value="0"><input type="checkbox" name="on" value="agree" checked>`,
          },
        ),
      );
      expect(await form.submit()).toEqual({});
      await form.at("on").uncheck();
      expect(await form.submit()).toEqual({ on: false });
      await form.at("on").evaluate((box) => (box.disabled = true));
      expect(await form.submit()).toEqual({});
    });

    test("a boolean that the actor cannot read can be set to false on purpose", async () => {
      const form = await open(() =>
        mount(
          { vip: boolean({ policies: [allow("*", "write")] }), name: string() },
          { existing: { vip: true } },
        ),
      );
      await form.at("vip").selectOption("No");
      expect(await form.submit()).toEqual({ vip: false });
    });

    test("radio buttons give the one that is picked, and share their issue", async () => {
      const form = await open(() =>
        mount(
          { size: choice([1, 2], { required: true }) },
          { html: `<input type="radio" name="size" value="1"><input type="radio" name="size" value="2">` },
        ),
      );
      expect(await form.submit()).toBeUndefined();
      expect(await form.page.locator("[aria-invalid]").count()).toBe(2);
      await form.at("size").last().check();
      expect(await form.page.locator("[aria-invalid]").count()).toBe(0);
      expect(await form.submit()).toEqual({ size: 2 });
    });

    test("a multiple select keeps the stored order, and with nothing picked empties the list", async () => {
      const form = await open(() =>
        mount({ tags: collection(choice(["a", "b", "c"])) }, { existing: { tags: ["c", "a"] } }),
      );
      await form.at("tags").selectOption(["a", "b", "c"]);
      expect(await form.submit()).toEqual({ tags: ["c", "a", "b"] });
      await form.at("tags").selectOption([]);
      expect(await form.submit()).toEqual({ tags: [] });
    });

    test("a group of boxes keeps the items that have no box, or a disabled one", async () => {
      const form = await open(() => {
        const box = (value, more) => `<input type="checkbox" name="tags[]" value="${value}" checked ${more}>`;
        mount(
          { tags: collection(string()) },
          { existing: { tags: ["a", "b", "c"] }, html: box("a", "") + box("b", "disabled") },
        );
      });
      await form.at("tags[]").first().uncheck();
      expect(await form.submit()).toEqual({ tags: ["b", "c"] });
    });
  });

  describe("times", () => {
    test.each([
      { local: "2030-01-15T09:30", moment: "2030-01-15T08:30:00.000Z" },
      { local: "2030-07-15T09:30", moment: "2030-07-15T07:30:00.000Z" },
    ])("the local time $local gets the offset of its own day", async ({ local, moment }) => {
      const form = await open(() => mount({ at: date(), utc: date({ assumeUtc: true }) }));
      await form.at("at").fill(local);
      await form.at("utc").fill(local);
      expect(await form.submit()).toEqual({ at: moment, utc: `${local}:00.000Z` });
    });

    test("a time that is shown without its seconds keeps them until it is changed", async () => {
      const form = await open(() =>
        mount(
          { at: date() },
          {
            existing: { at: new Date("2030-01-15T08:30:45.120Z") },
            html: `<input type="datetime-local" name="at" value="2030-01-15T09:30">`,
          },
        ),
      );
      expect(await form.submit()).toEqual({});
      await form.at("at").fill("2030-01-15T09:31");
      expect(await form.submit()).toEqual({ at: "2030-01-15T08:31:00.000Z" });
    });

    test("seconds can be taken off a time", async () => {
      const form = await open(() =>
        mount({ at: date() }, { existing: { at: new Date("2030-01-15T08:30:45Z") } }),
      );
      await form.at("at").fill("2030-01-15T09:30");
      expect(await form.submit()).toEqual({ at: "2030-01-15T08:30:00.000Z" });
    });

    test("half a day is an issue, and not an empty field", async () => {
      const form = await open(() => mount({ born: day({ nullable: true }) }, { existing: { born: null } }));
      await form.at("born").pressSequentially("12");
      expect(await form.submit()).toBeUndefined();
      expect(await form.marked()).toEqual({ born: "must be a day such as 2030-12-31" });
    });
  });

  describe("masks and secrets", () => {
    test("a mask that was edited is refused, and a whole new value is taken", async () => {
      const form = await open(() =>
        mount(
          { phone: string({ policies: [allow("*", "write"), mask("*", keepLast(2))] }) },
          { existing: { phone: "12345" } },
        ),
      );
      await form.at("phone").fill("•••46");
      expect(await form.submit()).toBeUndefined();
      expect((await form.marked()).phone).toMatch(/entered in full/);
      await form.at("phone").fill("99999");
      expect(await form.submit()).toEqual({ phone: "99999" });
    });

    test("a password is sent as typed, and kept if its box is emptied again", async () => {
      const form = await open(() =>
        mount(
          { name: string(), password: string({ required: true, policies: [allow("*", "write")] }) },
          { existing: { password: "hash" } },
        ),
      );
      await form.at("password").fill("<Tq7 example ");
      expect(await form.submit()).toEqual({ password: "<Tq7 example " });
      await form.at("password").fill("");
      expect(await form.submit()).toEqual({});
    });
  });

  describe("lists", () => {
    const devices = () =>
      mount(
        {
          devices: collection(
            container({
              id: string({ default: () => "new" }),
              name: string({ required: true }),
              cost: number({ policies: [] }),
            }),
            { key: "id" },
          ),
        },
        { existing: { devices: ["a", "b", "c"].map((id, cost) => ({ id, name: id.toUpperCase(), cost })) } },
      );

    test("keyed items keep their hidden parts when rows are removed, moved, changed and added", async () => {
      const form = await open(devices);
      await form.page.evaluate(() => {
        removeRow("devices.0.");
        window.form.prepend(...window.form.querySelectorAll("[name^='devices.2.']"));
        addRow("devices.9");
      });
      await form.at("devices.1.name").fill("Bee");
      await form.at("devices.9.name").fill("Nine");
      await form.submit();
      expect((await form.stored()).devices).toEqual([
        { id: "c", name: "C", cost: 2 },
        { id: "b", name: "Bee", cost: 1 },
        { id: "new", name: "Nine" },
      ]);
    });

    test("an issue reaches its row though the rows before it are gone", async () => {
      const form = await open(devices);
      await form.page.evaluate(() => removeRow("devices.0."));
      await form.at("devices.2.name").fill("");
      expect(await form.marked()).toEqual({ "devices.2.name": "is required" });
    });

    test("a new row that is left empty adds nothing", async () => {
      const form = await open(devices);
      await form.page.evaluate(() => addRow("devices.3"));
      expect(await form.submit()).toEqual({});
    });

    test("a list whose rows were all removed is emptied, and one with no controls at all is kept", async () => {
      const form = await open(devices);
      await form.page.evaluate(() => removeRow("devices."));
      expect(await form.submit()).toEqual({ devices: [] });
      await form.page.evaluate(() => removeRow("devices"));
      expect(await form.submit()).toEqual({});
    });

    test("a disabled row stays in its list", async () => {
      const form = await open(devices);
      await form.page.$$eval("[name^='devices.0.']", (controls) =>
        controls.forEach((each) => (each.disabled = true)),
      );
      await form.at("devices.1.name").fill("Bee");
      expect(await form.submit()).toEqual({ devices: [{ id: "a" }, { id: "b", name: "Bee" }, { id: "c" }] });
    });

    test("a disabled control in a list that is replaced whole keeps its value", async () => {
      const form = await open(() =>
        mount(
          { links: collection(container({ url: string(), note: string() })) },
          { existing: { links: [{ url: "u", note: "n" }] } },
        ),
      );
      await form.at("links.0.note").evaluate((control) => (control.disabled = true));
      await form.at("links.0.url").fill("v");
      expect(await form.submit()).toEqual({ links: [{ url: "v", note: "n" }] });
    });

    test("an item without a key gains no value for a box that nobody has touched", async () => {
      const form = await open(() =>
        mount(
          { rows: collection(container({ text: string(), on: boolean() })) },
          { existing: { rows: [{ text: "a" }] } },
        ),
      );
      await form.at("rows.0.text").fill("b");
      expect(await form.submit()).toEqual({ rows: [{ text: "b" }] });
    });

    test("in a list of scalars a cleared row is dropped, and the spare row adds one", async () => {
      const form = await open(() =>
        mount(
          { tags: collection(string({ validators: [minLength(2)] })) },
          { existing: { tags: ["aa", "bb"] } },
        ),
      );
      await form.at("tags.0").fill("");
      await form.at("tags.2").fill("c");
      expect(await form.marked()).toEqual({ "tags.2": "must have at least 2 characters" });
      await form.at("tags.2").fill("cc");
      expect(await form.submit()).toEqual({ tags: ["bb", "cc"] });
    });
  });

  describe("other structures", () => {
    test("a dictionary's entries are changed, added and removed, whatever their keys", async () => {
      const form = await open(() =>
        mount({ stock: dictionary(number()) }, { existing: { stock: { 0: 1, "a.b": 2, gone: 3 } } }),
      );
      await form.page.evaluate(() => {
        removeRow("stock.gone");
        addRow(["stock", "42"]);
      });
      await form.at("stock[a.b]").fill("5");
      await form.at('stock["42"]').fill("6");
      await form.submit();
      expect(await form.stored()).toEqual({ stock: { 0: 1, "a.b": 5, 42: 6 } });
    });

    test("a form that shows some entries of a dictionary leaves the others", async () => {
      const form = await open(() =>
        mount(
          { stock: dictionary(number()) },
          { existing: { stock: { 1: 1, 2: 2 } }, html: `<input name="stock.2" value="9">` },
        ),
      );
      expect(await form.submit()).toEqual({ stock: { 2: 9 } });
    });

    test("an entry that has no control is not taken for one that was removed", async () => {
      const form = await open(() => {
        // The text may be changed, but nobody may add the box that holds it.
        const box = container({ text: string({ policies: [allow("*")] }), id: string() });
        mount(
          { pages: dictionary(container({ box })) },
          { policies: [allow("*", "read")], existing: { pages: { full: { box: { text: "a" } }, bare: {} } } },
        );
      });
      await form.at("pages.full.box.text").fill("b");
      expect(await form.submit()).toEqual({ pages: { full: { box: { text: "b" } } } });
    });

    test("choosing a variant enables its controls, and only those are sent", async () => {
      const form = await open(() =>
        mount(
          {
            pay: poly("kind", {
              card: container({ holder: string(), last4: string() }),
              bank: container({ holder: string(), iban: string({ required: true }) }),
            }),
          },
          { existing: { pay: { kind: "card", holder: "Ada", last4: "1234" } } },
        ),
      );
      expect(await form.at("pay.iban").isDisabled()).toBe(true);
      await form.at("pay.kind").selectOption("bank");
      expect(await form.at("pay.last4").isDisabled()).toBe(true);
      expect(await form.submit()).toBeUndefined();
      expect(await form.marked()).toEqual({ "pay.iban": "is required" });
      await form.at("pay.iban").fill("DE1");
      expect(await form.submit()).toEqual({ pay: { kind: "bank", iban: "DE1" } });
      await form.at("pay.kind").selectOption("card");
      expect(await form.submit()).toEqual({});
    });

    test("an optional container stays absent until something is entered in it", async () => {
      const form = await open(() =>
        mount({
          home: container({
            street: string(),
            city: string({ required: true }),
            land: string({ default: "UK" }),
          }),
        }),
      );
      expect(await form.submit()).toEqual({});
      await form.at("home.street").fill("High Street");
      expect(await form.marked()).toEqual({ "home.city": "is required" });
    });

    test("a json field is edited as JSON text", async () => {
      const form = await open(() => mount({ meta: json() }, { existing: { meta: { a: 1 } } }));
      await form.at("meta").fill("{ broken");
      expect((await form.marked()).meta).toMatch(/must be a JSON value/);
      await form.at("meta").fill('{ "a": [2] }');
      expect(await form.submit()).toEqual({ meta: { a: [2] } });
    });
  });

  test("a field in a disabled fieldset is left as it is", async () => {
    const form = await open(() =>
      mount(
        { name: string(), on: boolean(), tags: collection(string()) },
        {
          existing: { name: "Ada", on: true, tags: ["a"] },
          html: `<fieldset disabled><input name="name"><input type="checkbox" name="on"><select multiple name="tags"><option>a</select></fieldset>`,
        },
      ),
    );
    expect(await form.submit()).toEqual({});
  });

  test("a control outside the form, an alias, and a field named elements all count", async () => {
    const form = await open(() => {
      mount(
        {
          elements: string(),
          name: string({ aliases: ["nick"] }),
          far: string({ validators: [minLength(3)] }),
        },
        { html: `<input name="elements" value="e"><input name="nick" value="n">` },
      );
      document.body.insertAdjacentHTML("beforeend", `<input name="far" form="form">`);
    });
    await form.at("far").fill("x");
    expect(await form.marked()).toEqual({ far: "must have at least 3 characters" });
    await form.at("far").fill("xyz");
    expect(await form.submit()).toEqual({ elements: "e", name: "n", far: "xyz" });
  });

  test("posted without bindForm, an untouched form changes nothing and an emptied one empties its lists", async () => {
    const form = await open(() =>
      mount(
        {
          tags: collection(string()),
          links: collection(container({ id: number(), url: string({ required: true }) }), { key: "id" }),
          secrets: collection(container({ id: string() }), { key: "id", policies: [allow("*", "write")] }),
          stock: dictionary(number()),
          at: date({ assumeUtc: true }),
        },
        {
          bind: false,
          existing: {
            tags: ["a"],
            links: [{ id: 1, url: "u" }],
            secrets: [{ id: "s" }],
            stock: { 7: 1 },
            at: new Date(1250),
          },
        },
      ),
    );
    const post = () =>
      form.page.evaluate(() => server.collide(fromFormData(new FormData(window.form))).unwrap());
    expect(await post()).toEqual({});
    await form.page.evaluate(() => ["tags.", "links."].forEach(removeRow));
    expect(await post()).toEqual({ tags: [], links: [] });
  });

  test("the browser's own checks pass whatever the model passes, and catch plain mistakes", async () => {
    const cases = {
      whole: { good: ["1", "9"], bad: ["0", "1.5", "10"] },
      fives: { good: ["5", "10"], bad: ["1"] },
      cents: { good: ["0.07", "19.99"], bad: ["0.001"] },
      free: { good: ["0.123"], bad: [] },
      clamped: { good: ["500"], bad: [] },
      emoji: { good: ["😀😀😀"], bad: ["a"] },
      digit: { good: ["a1b"], bad: ["ab"] },
      either: { good: ["ax", "xb"], bad: ["x"] },
      upper: { good: ["abc"], bad: [] },
      pair: { good: ["😀"], bad: [] },
      from: { good: ["2030-01-01"], bad: ["2029-12-31"] },
      until: { good: ["2030-01-01T00:59:30"], bad: ["2030-01-01T01:01"] },
    };
    const form = await open(() =>
      mount(
        {
          whole: number({ validators: [integer(), positive(), less(10)] }),
          fives: number({ validators: [min(2), multipleOf(5)] }),
          cents: number({ validators: [min(0.01), precision(2)] }),
          free: number(),
          clamped: number({ sanitizers: [clamp(0, 9)], validators: [max(9)] }),
          emoji: string({ validators: [minLength(2), maxLength(3)] }),
          digit: string({ validators: [pattern(/\d/)] }),
          either: string({ validators: [pattern(/^a|b$/)] }),
          upper: string({ sanitizers: [uppercase()], validators: [pattern(/^[A-Z]+$/)] }),
          pair: string({ validators: [pattern(/^..$/)] }),
          from: day({ validators: [min("2030-01-01")] }),
          until: date({ validators: [max(new Date("2030-01-01T00:00:00Z"))] }),
        },
        { bind: false },
      ),
    );
    const passes = async (name, text) => {
      await form.at(name).fill(text);
      expect(await form.at(name).inputValue()).toBe(text);
      return form.at(name).evaluate((control) => control.validity.valid);
    };
    for (const [name, { good, bad }] of Object.entries(cases)) {
      for (const text of [...good, ...bad])
        expect([name, text, await passes(name, text)]).toEqual([name, text, good.includes(text)]);
    }
  });
});
