import { allow, container, model, string } from "fieldgate";
import { expect, test } from "vitest";

const password = (more) =>
  string({ required: true, refuseBlank: true, policies: [allow("authenticated", "write")], ...more });
const Account = model({
  name: "Account",
  policies: [allow("*")],
  blueprints: { password: password(), card: container({ name: string(), pin: password() }) },
});
const updateBy = (actor) =>
  Account.interact({
    actor,
    scope: "update",
    existing: { password: "hash", card: { pin: "1" } },
    unauthorized: "reject",
  });

test.each([[""], [" "], [null]])(
  "%j for a field that the actor cannot read is an issue, at any depth",
  (blank) => {
    const { issues } = updateBy({}).collide({ password: blank, card: { pin: blank } });
    expect(issues.map(({ path, code }) => `${path.join(".")} ${code}`)).toStrictEqual([
      "password required",
      "card.pin required",
    ]);
  },
);

test("it may be left out, and where it is closed it is like an unknown key", () => {
  expect(updateBy({}).collide({ card: {} }).value).toStrictEqual({});
  expect(updateBy(null).collide({ password: "", unknown: "" }).value).toStrictEqual({});
});

test.each([[{ required: false }], [{ nullable: true }], [{ allowBlank: true }]])(
  "it does not go with %j",
  (more) => {
    expect(() => Account.extend({ blueprints: { other: password(more) } })).toThrow("refuseBlank is for");
  },
);
