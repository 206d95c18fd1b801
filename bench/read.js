import "reflect-metadata";
import { AbilityBuilder, createMongoAbility, subject } from "@casl/ability";
import { permittedFieldsOf } from "@casl/ability/extra";
import { Expose, plainToInstance, Type } from "class-transformer";
import * as v from "valibot";
import { z } from "zod";
import { compare } from "./compare.js";
import { actor, makeUsers, readByHand, User } from "./users.js";

const PUBLIC = ["id", "name", "title", "team", "level", "active", "plan", "joinedAt", "links"];

/** One schema for the owner and one for the others, from the same calls in zod and in valibot. */
function schemas({ object, string, number, boolean, date, array }, oneOf) {
  const shared = {
    id: string(),
    name: string(),
    title: string(),
    team: string(),
    level: number(),
    active: boolean(),
    plan: oneOf(["free", "pro"]),
    joinedAt: date(),
    address: object({ city: string(), country: string() }),
    links: array(object({ id: number(), url: string() })),
  };
  const address = object({ street: string(), city: string(), country: string() });
  return [object(shared), object({ ...shared, address, email: string(), phone: string() })];
}

const [zodOther, zodOwn] = schemas(z, z.enum);
const [compiledOther, compiledOwn] = schemas(z, z.enum).map((schema) => z.compile(schema, { strict: true }));
const [valibotOther, valibotOwn] = schemas(v, v.picklist);

function abilityOf({ id }) {
  const { can, build } = new AbilityBuilder(createMongoAbility);
  can("read", "User", [...PUBLIC, "address.city", "address.country"]);
  can("read", "User", ["address.street", "email", "phone"], { id });
  return build();
}

function readWithCasl(ability, user) {
  const picked = {};
  for (const path of permittedFieldsOf(ability, "read", user, { fieldsFrom: (rule) => rule.fields })) {
    if (path.startsWith("address.")) (picked.address ??= {})[path.slice(8)] = user.address[path.slice(8)];
    else picked[path] = user[path];
  }
  return picked;
}

function exposing(open, own = []) {
  const Shape = class {};
  for (const name of open) Expose()(Shape.prototype, name);
  for (const name of own) Expose({ groups: ["self"] })(Shape.prototype, name);
  return Shape;
}

const [Address, Link] = [exposing(["city", "country"], ["street"]), exposing(["id", "url"])];
const UserShape = exposing([...PUBLIC, "address"], ["email", "phone"]);
Type(() => Address)(UserShape.prototype, "address");
Type(() => Link)(UserShape.prototype, "links");

function readWithClasses(user) {
  return plainToInstance(UserShape, user, {
    excludeExtraneousValues: true,
    groups: user.id === actor.id ? ["self"] : [],
  });
}

/** The least that any library can do without generating code: copy fields by their names, and check nothing. */
function pickByNames(names, record) {
  const picked = {};
  for (const { name, parts } of names) {
    const value = record[name];
    picked[name] = !parts
      ? value
      : Array.isArray(value)
        ? value.map((item) => pickByNames(parts, item))
        : pickByNames(parts, value);
  }
  return picked;
}

function namesIn(value) {
  const isNested = (part) => typeof part === "object" && !(part instanceof Date);
  return Object.entries(value).map(([name, part]) => ({
    name,
    parts: isNested(part) ? namesIn(part[0] ?? part) : undefined,
  }));
}

const users = makeUsers(1000);
const [OTHER_NAMES, OWN_NAMES] = [users[0], users[7]].map((user) => namesIn(readByHand(user, actor)));
// CASL marks its subjects, so it gets rows of its own, marked ahead of time.
const subjects = makeUsers(1000).map((user) => subject("User", user));
const fieldgate = (data) => User.interact({ actor, scope: "read" }).collide(data).value;

if (process.argv.includes("--closures")) {
  await compare("Read a list of 1,000 users, with no generated code", {
    "by hand": () => users.map((user) => readByHand(user, actor)),
    "a loop over names": () =>
      users.map((user) => pickByNames(user.id === actor.id ? OWN_NAMES : OTHER_NAMES, user)),
    fieldgate: () => fieldgate(users),
    zod: () => users.map((user) => (user.id === actor.id ? zodOwn : zodOther).parse(user, { jitless: true })),
  });
} else {
  await compare("Read a list of 1,000 users", {
    "by hand": () => users.map((user) => readByHand(user, actor)),
    fieldgate: () => fieldgate(users),
    "zod, compiled": () =>
      users.map((user) => (user.id === actor.id ? compiledOwn : compiledOther).parse(user)),
    zod: () => users.map((user) => (user.id === actor.id ? zodOwn : zodOther).parse(user)),
    valibot: () => users.map((user) => v.parse(user.id === actor.id ? valibotOwn : valibotOther, user)),
    CASL: () => {
      const ability = abilityOf(actor);
      return subjects.map((user) => readWithCasl(ability, user));
    },
    "class-transformer": () => users.map(readWithClasses),
  });

  const [user] = users;
  await compare("Read one user", {
    "by hand": () => readByHand(user, actor),
    fieldgate: () => fieldgate(user),
    "zod, compiled": () => (user.id === actor.id ? compiledOwn : compiledOther).parse(user),
    zod: () => (user.id === actor.id ? zodOwn : zodOther).parse(user),
    valibot: () => v.parse(user.id === actor.id ? valibotOwn : valibotOther, user),
    CASL: () => readWithCasl(abilityOf(actor), subjects[0]),
    "class-transformer": () => readWithClasses(user),
  });
}
