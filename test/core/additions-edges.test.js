import { collection, container, dictionary, number, string } from "fieldgate";
import { describe, expect, test } from "vitest";
import { modelOf, outcome, readOnly, update } from "./helpers.js";

describe("requiredWith", () => {
  test("blank text in a list that is replaced does not count as the value that was there", () => {
    const line = container({ price: number(), reason: string({ requiredWith: ["price"] }) });
    const Order = modelOf({ lines: collection(line) });
    const existing = { lines: [{ price: 1, reason: "sale" }] };
    expect(outcome(update(Order, existing, { lines: [{ price: 2, reason: "" }] }))).toEqual([
      "lines.0.reason: required",
    ]);
  });

  test("a draft sends an unchanged structure along without the keys that it stripped", () => {
    const address = container({ city: string(), zone: string(readOnly) }, { requiredWith: ["name"] });
    const Shop = modelOf({ name: string(), address });
    const existing = { name: "Corner", address: { city: "Leeds", zone: "a" } };
    const draft = update(Shop, existing, { name: "Nook", address: { zone: "b" } }, { draft: true });
    expect(outcome(update(Shop, existing, draft.value, { unauthorized: "reject" }))).toEqual({
      name: "Nook",
    });
  });
});

describe("transient", () => {
  const login = container({ name: string(), code: string({ transient: true }) });

  test.each([
    ["container", container({ main: login })],
    ["dictionary", dictionary(login)],
  ])("a part that lies deep in a %s does not bring that into being", (_, logins) => {
    const Account = modelOf({ logins, version: number({ stamp: () => 2 }) });
    expect(outcome(update(Account, { version: 1 }, { logins: { main: { code: "1234" } } }))).toEqual({});
    expect(
      outcome(update(Account, { version: 1 }, { logins: { main: { name: "a", code: "1234" } } })),
    ).toEqual({
      logins: { main: { name: "a" } },
      version: 2,
    });
  });
});
