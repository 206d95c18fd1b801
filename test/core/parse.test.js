import { allow, collection, container, date, decimal, keepLast, mask, max, number, string } from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { adminOnly, create, interact, modelOf, outcome, read, refused, taken, update } from "./helpers.js";

// Run twice, it gives another number.
const german = (text) => text.replaceAll(".", "").replace(",", ".");
const price = decimal({ parse: german, validators: [max(5000)] });
const Model = modelOf({
  price,
  history: collection(price),
  lines: collection(container({ price, name: string() })),
  box: container({ price }, { sanitizers: [(box) => box] }),
  sizes: collection(number(), { parse: (text) => text.split(",") }),
});

test("it runs on sent text, once, before conversion and validators", () => {
  const collision = create(Model, {
    price: "1.234,50",
    box: { price: "1,5" },
    sizes: "1, 2",
    history: [1.5],
  });
  expect(collision.value).toEqual({
    price: "1234.50",
    box: { price: "1.5" },
    sizes: [1, 2],
    history: ["1.5"],
  });
  expect(collision.effect("price")).toMatchObject({ raw: "1.234,50", value: "1234.50" });
  expect(outcome(create(Model, { price: "6.000" }))).toEqual(["price: max"]);
});

test("it runs on no blank text, default, stored value or closed field", () => {
  const parse = vi.fn();
  const Spied = modelOf({
    a: number({ parse }),
    b: string({ parse, default: "x" }),
    c: string({ parse, ...adminOnly }),
  });
  expect(create(Spied, { a: " ", c: "x" }).value).toEqual({ b: "x" });
  expect(read(Spied, { a: "1" }).value).toEqual({ a: 1 });
  expect(parse).not.toHaveBeenCalled();
});

test("undefined is no value, and an object counts as its JSON", () => {
  expect(taken(number({ parse: () => undefined, required: true }), "n/a")).toEqual(refused("required"));
  expect(taken(string({ parse: (text) => new URL(text, "https://example.com") }), "/a")).toBe(
    "https://example.com/a",
  );
  expect(taken(date({ parse: (text) => new Date(Number(text)) }), "0")).toEqual(new Date(0));
});

test("one that throws or rejects gives a type issue without the text", async () => {
  const fails = (text) => {
    throw new Error(text);
  };
  for (const parse of [fails, async (text) => fails(text)]) {
    const { issues } = await interact(modelOf({ it: number({ parse }) }), "create").collideAsync({
      it: "secret",
    });
    expect(issues).toEqual([{ code: "type", path: ["it"], message: expect.not.stringContaining("secret") }]);
  }
});

test("a promise needs collideAsync", async () => {
  const creating = interact(
    modelOf({ it: number({ parse: async (text, { path }) => text + path.length }) }),
    "create",
  );
  expect((await creating.collideAsync({ it: "4" })).value).toEqual({ it: 41 });
  expect(() => creating.collide({ it: "4" })).toThrow("parse returned a promise");
});

describe("echoes", () => {
  const row = {
    price: "12.50",
    history: ["1.50", "2.50"],
    lines: [
      { price: "1.50", name: "a" },
      { price: "2.50", name: "b" },
    ],
  };

  test("are found before it and after it", () => {
    expect(update(Model, row, row).value).toEqual({});
    expect(update(Model, row, { price: "12,5", history: ["1,5", "2,5"] }).value).toEqual({});
  });

  test("the items that stay in a list that is replaced are not parsed, wherever they move", () => {
    expect(
      update(Model, row, { history: ["2.50", "3,50"], lines: [{ price: "2.50", name: "c" }] }).value,
    ).toEqual({
      history: ["2.50", "3.50"],
      lines: [{ price: "2.50", name: "c" }],
    });
  });

  test("a stale mask is refused before it could be parsed away", () => {
    const Card = modelOf({
      no: string({
        parse: (text) => text.replace(/\D/g, ""),
        policies: [mask("*", keepLast(2)), allow("*", "write")],
      }),
    });
    expect(update(Card, { no: "1234" }, { no: "••34" }).value).toEqual({});
    expect(outcome(update(Card, { no: "1234" }, { no: "••99" }))).toEqual(["no: masked"]);
  });
});

test("a draft checks the parsed value, and sends on what was sent", () => {
  const sent = { price: "1.234,50", history: [1.5, "2,5"], box: { price: "1,5" }, sizes: "1,2" };
  expect(create(Model, sent, { draft: true }).value).toEqual(sent);
  expect(outcome(create(Model, { price: "6.000" }, { draft: true }))).toEqual(["price: max"]);
});

test("a list's key cannot have one", () => {
  expect(() =>
    modelOf({ it: collection(container({ id: string({ parse: String }) }), { key: "id" }) }),
  ).toThrow("its key has parse");
});
