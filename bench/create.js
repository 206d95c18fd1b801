// CASL and class-transformer do not validate, so they sit this one out.
import {
  allow,
  choice,
  collection,
  container,
  email,
  integer,
  lowercase,
  maxLength,
  min,
  minLength,
  model,
  number,
  string,
  trim,
} from "fieldgate";
import * as v from "valibot";
import { z } from "zod";
import { compare } from "./compare.js";

const SignUp = model({
  name: "SignUp",
  roles: ["admin"],
  policies: [allow("*", "create")],
  blueprints: {
    name: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] }),
    email: string({ required: true, sanitizers: [trim(), lowercase()], validators: [email()] }),
    password: string({ required: true, validators: [minLength(8)] }),
    age: number({ validators: [integer(), min(13)] }),
    address: container({
      street: string({ required: true, sanitizers: [trim()] }),
      city: string({ required: true, sanitizers: [trim()] }),
    }),
    tags: collection(string({ sanitizers: [trim()] }), { validators: [maxLength(10)] }),
    plan: choice(["free", "pro"], { policies: [allow("admin")] }),
  },
});

const WithHook = SignUp.extend({ blueprints: { source: string({ fixed: () => "web" }) } });

const zodSchema = () =>
  z.object({
    name: z.string().trim().min(2),
    email: z.string().trim().toLowerCase().check(z.email()),
    password: z.string().min(8),
    age: z.number().int().min(13).optional(),
    address: z.object({ street: z.string().trim().min(1), city: z.string().trim().min(1) }).optional(),
    tags: z.array(z.string().trim().min(1)).max(10).optional(),
  });
const plain = zodSchema();
const compiled = z.compile(zodSchema(), { strict: true });

const filled = v.pipe(v.string(), v.trim(), v.minLength(1));
const valibot = v.object({
  name: v.pipe(v.string(), v.trim(), v.minLength(2)),
  email: v.pipe(v.string(), v.trim(), v.toLowerCase(), v.email()),
  password: v.pipe(v.string(), v.minLength(8)),
  age: v.optional(v.pipe(v.number(), v.integer(), v.minValue(13))),
  address: v.optional(v.object({ street: filled, city: filled })),
  tags: v.optional(v.pipe(v.array(filled), v.maxLength(10))),
});

function must(isValid) {
  if (!isValid) throw new Error("not valid");
}

function text(value, least) {
  must(typeof value === "string");
  const trimmed = value.trim();
  must(trimmed.length >= least);
  return trimmed;
}

function byHand(body) {
  const { password, age, address, tags } = body;
  const mail = text(body.email, 1).toLowerCase();
  must(/^[^\s@]+@[^\s@]+\.[a-z]{2,}$/.test(mail));
  must(typeof password === "string" && password.length >= 8);
  must(age === undefined || (Number.isInteger(age) && age >= 13));
  must(tags === undefined || (Array.isArray(tags) && tags.length <= 10));
  return {
    name: text(body.name, 2),
    email: mail,
    password,
    age,
    address: address && { street: text(address.street, 1), city: text(address.city, 1) },
    tags: tags?.map((tag) => text(tag, 1)),
  };
}

// Through JSON, so that they are the objects and strings that a body parser makes.
const bodies = JSON.parse(
  JSON.stringify(
    Array.from({ length: 100 }, (_, at) => ({
      name: `  Person ${at} `,
      email: ` Person.${at}@Example.com`,
      password: `correct horse ${at}`,
      age: 20 + (at % 50),
      address: { street: `${at} Mill Lane `, city: "Leeds" },
      tags: ["maths ", "engines", " poetry"],
      plan: "pro",
    })),
  ),
);

await compare("Create from 100 sign-up bodies", {
  "by hand": () => bodies.map(byHand),
  fieldgate: () =>
    bodies.map((body) => SignUp.interact({ actor: null, scope: "create" }).collide(body).value),
  "zod, compiled": () => bodies.map((body) => compiled.safeParse(body).data),
  zod: () => bodies.map((body) => plain.safeParse(body).data),
  valibot: () => bodies.map((body) => v.safeParse(valibot, body).output),
});

await compare("The same, with a fixed field", {
  "by hand": () => bodies.map((body) => Object.assign(byHand(body), { source: "web" })),
  fieldgate: () =>
    bodies.map((body) => WithHook.interact({ actor: null, scope: "create" }).collide(body).value),
});
