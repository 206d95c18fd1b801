import {
  allow,
  choice,
  collection,
  container,
  dictionary,
  number,
  recursive,
  reserve,
  string,
} from "fieldgate";
import { toJsonSchema } from "fieldgate/inspect";
import { describe, expect, test } from "vitest";
import { interact, modelOf, outcome, readOnly, update } from "./helpers.js";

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

describe("reserve", () => {
  test("the schema of an update lets a list be sent back with the reserved value that it must keep", () => {
    const policies = [reserve("admin", "pinned")];
    const Post = modelOf({
      tags: collection(choice(["news", "pinned"]), { policies }),
      place: choice(["news", "pinned"], { policies }),
    });
    const offered = (scope) => {
      const { tags, place } = toJsonSchema(interact(Post, scope)).properties;
      return [tags.items.enum, place.enum];
    };
    expect(offered("update")).toEqual([["news", "pinned"], ["news"]]);
    expect(offered("create")).toEqual([["news"], ["news"]]);
  });
});

describe("recursive", () => {
  test("a tree of nothing but keys is not emptied by an actor whom its policies only let read", () => {
    const id = string({ policies: [allow("*")] });
    const outline = recursive((self) => collection(container({ id, below: self }), { key: "id" }));
    const existing = { outline: [{ id: "a", below: [{ id: "b" }] }] };
    const emptying = (...policies) =>
      outcome(update(modelOf({ outline }, { policies }), existing, { outline: [] }));
    expect(emptying(allow("*", "read"))).toEqual(["outline: forbidden"]);
    expect(emptying(allow("*", ["read", "update"]))).toEqual({ outline: [] });
  });
});
