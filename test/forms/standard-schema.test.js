import { sValidator } from "@hono/standard-validator";
import { standardSchemaResolver } from "@hookform/resolvers/standard-schema";
import { allow, check, collection, container, minLength, model, number, string, trim, url } from "fieldgate";
import { Hono } from "hono";
import { describe, expect, test } from "vitest";

const Profile = model({
  name: "Profile",
  roles: ["admin"],
  policies: [allow("*")],
  blueprints: {
    name: string({
      required: true,
      sanitizers: [trim()],
      validators: [minLength(2), check(async (name) => name !== "root", "is taken")],
    }),
    age: number(),
    karma: number({ policies: [allow("admin")] }),
    links: collection(container({ url: string({ validators: [url()] }) })),
  },
});
const creating = Profile.interact({ actor: null, scope: "create" });

describe("react-hook-form's resolver", () => {
  const resolve = (values) =>
    standardSchemaResolver(creating)(values, undefined, { fields: {}, shouldUseNativeValidation: false });

  test("gives the converted value, without blank and closed fields", async () => {
    expect(await resolve({ name: " Ada ", age: "", karma: "9" })).toEqual({
      values: { name: "Ada" },
      errors: {},
    });
  });

  test("puts each message at its field, nested and async ones too", async () => {
    const { errors } = await resolve({
      name: "root",
      links: [{ url: "https://example.com" }, { url: "no" }],
    });
    expect(errors.name.message).toBe("is taken");
    expect(errors.links[0]).toBeUndefined();
    expect(errors.links[1].url.message).toMatch(/must be a URL/);
  });
});

describe("Hono's standard validator", () => {
  const app = new Hono()
    .post("/json", sValidator("json", creating), (c) => c.json(c.req.valid("json")))
    .post("/form", sValidator("form", creating), (c) => c.json(c.req.valid("form")));
  const post = (body) =>
    app.request("/json", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    });

  test("hands the handler the collision's value", async () => {
    expect(await (await post({ name: " Ada ", karma: 9 })).json()).toEqual({ name: "Ada" });
    const posted = await app.request("/form", {
      method: "POST",
      body: new URLSearchParams("name=Ada&age=36"),
    });
    expect(await posted.json()).toEqual({ name: "Ada", age: 36 });
  });

  test("refuses a bad body with the issues", async () => {
    const response = await post({ name: "A" });
    expect(response.status).toBe(400);
    expect((await response.json()).error).toMatchObject([{ code: "minLength", path: ["name"] }]);
  });
});
