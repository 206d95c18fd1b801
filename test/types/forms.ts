import { sValidator } from "@hono/standard-validator";
import { standardSchemaResolver } from "@hookform/resolvers/standard-schema";
import { Hono } from "hono";
import { useForm } from "react-hook-form";
import { bindForm, blank, describeForm, type FormField, fromFormData } from "../../src/forms/index.js";
import { allow, choice, collection, container, model, number, string } from "../../src/index.js";
import type { Holds, Same } from "./expect.js";

const Profile = model({
  name: "Profile",
  policies: [allow("*")],
  blueprints: {
    id: string({ fixed: () => "new" }),
    name: string({ required: true }),
    age: number(),
    plan: choice(["free", "pro"], { default: "free" }),
    links: collection(container({ url: string({ required: true }) })),
  },
});
const drafting = Profile.interact({ actor: null, scope: "create", draft: true });
const creating = Profile.interact({ actor: null, scope: "create" });
const reading = Profile.interact({ actor: null, scope: "read" });

type Draft = { name: string; age?: number; plan?: "free" | "pro"; links?: { url: string }[] };

const hookForm = useForm({ resolver: standardSchemaResolver(drafting), defaultValues: blank(drafting) });
hookForm.register("links.0.url");
// @ts-expect-error: there is no such field
hookForm.register("nmae");
// @ts-expect-error: a fixed field is no input
hookForm.register("id");
hookForm.handleSubmit((value) => {
  true satisfies Same<typeof value, Draft>;
});

new Hono().post("/", sValidator("json", creating), (c) => {
  const value = c.req.valid("json");
  true satisfies Same<[typeof value.id, typeof value.plan], [string, "free" | "pro"]>;
  return c.json(value);
});

declare const form: HTMLFormElement;

const binding = bindForm(form, drafting, {
  onSubmit(value, event) {
    true satisfies Same<[typeof value, typeof event], [Draft, SubmitEvent]>;
  },
});
binding.showProblem(drafting.collide({}).issues);

const starting = blank(drafting);
const controls = describeForm(drafting, "links.0");
const posted = fromFormData(new FormData(form));
fromFormData(new URLSearchParams());
export type Results = Holds<
  Same<[typeof starting, typeof controls, typeof posted], [Draft, FormField[], Record<string, unknown>]>
>;

// @ts-expect-error: a read has no form
describeForm(reading);
// @ts-expect-error: a model is no interaction
blank(Profile);
// @ts-expect-error: onSubmit is required
bindForm(form, drafting, {});
