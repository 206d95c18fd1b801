// Every rule of the API: who may do what, what is valid, and what the server fills in.
import { randomBytes, randomUUID } from "node:crypto";
import {
  allow,
  boolean,
  collection,
  date,
  deny,
  email,
  type Hook,
  integer,
  max,
  maxLength,
  min,
  minLength,
  model,
  number,
  only,
  ownedBy,
  pattern,
  ref,
  string,
  trim,
} from "fieldgate";
import { hashPassword, tokenFor } from "./credentials.js";

declare module "fieldgate" {
  interface Register {
    actor: { id: string };
  }
}

/** A follow or a favorite. */
type Link = { userId: string };

const hidden = { policies: [] };
const readOnly = { policies: [allow("*", "read")] };
const hasActor = (links: Link[], { actor }: Hook) => links.some(({ userId }) => userId === actor?.id);

export const User = model({
  name: "User",
  relations: { self: ownedBy("id") },
  policies: [allow("*", "create"), allow("self", ["read", "update"])],
  blueprints: {
    id: string({ fixed: () => randomUUID(), ...hidden }),
    email: string({ required: true, sanitizers: [trim()], validators: [email()] }),
    token: string({ compute: tokenFor }),
    // It is a step of a URL, where dots alone would lead elsewhere.
    username: string({ required: true, sanitizers: [trim()], validators: [maxLength(100), pattern(/[^.]/)] }),
    bio: string({ nullable: true }),
    image: string({ nullable: true }),
    password: string({
      required: true,
      refuseBlank: true,
      validators: [minLength(8)],
      set: hashPassword,
      storedAs: "passwordHash",
      policies: [allow("*", "create"), allow("self", "update")],
    }),
  },
});

export const Credentials = model({
  name: "Credentials",
  policies: [allow("*", "create")],
  blueprints: {
    email: string({ required: true, sanitizers: [trim()], validators: [email()] }),
    password: string({ required: true }),
  },
});

/** A user, as everyone sees one. */
export const Profile = model({
  name: "Profile",
  scopes: { follow: "read" },
  policies: [allow("*", "read"), only("authenticated", "follow")],
  blueprints: {
    username: string(),
    bio: string({ nullable: true }),
    image: string({ nullable: true }),
    following: boolean({ compute: (user: { followers: Link[] }, hook) => hasActor(user.followers, hook) }),
  },
});

/** The random part keeps articles of one title apart. */
function slugOf(title: unknown): string {
  const words = String(title).match(/[\p{L}\p{M}\p{N}]{1,30}/gu) ?? [];
  return [...words.slice(0, 10), randomBytes(4).toString("hex")].join("-").toLowerCase();
}

const authored = {
  authorId: string({ fixed: ({ actor }) => actor.id, ...hidden }),
  author: ref(Profile),
  createdAt: date({ fixed: () => new Date() }),
  updatedAt: date({ stamp: () => new Date() }),
};

export const Article = model({
  name: "Article",
  relations: { author: ownedBy("authorId") },
  scopes: { list: "read", favorite: "read" },
  policies: [
    allow("*", "read"),
    allow("authenticated", "create"),
    allow("author"),
    only("authenticated", "favorite"),
  ],
  blueprints: {
    slug: string({
      stamp: ({ record, existing }) =>
        existing && existing.title === record.title ? undefined : slugOf(record.title),
    }),
    title: string({ required: true, sanitizers: [trim()] }),
    description: string({ required: true }),
    body: string({ required: true, policies: [deny("*", "list")] }),
    tagList: collection(string({ sanitizers: [trim()] }), {
      default: [],
      sanitizers: [(tags) => [...new Set(tags)].sort()],
    }),
    favorited: boolean({
      compute: (article: { favorites: Link[] }, hook) => hasActor(article.favorites, hook),
    }),
    favoritesCount: number({ compute: (article: { favorites: Link[] }) => article.favorites.length }),
    ...authored,
  },
});

export const Comment = model({
  name: "Comment",
  relations: { author: ownedBy("authorId") },
  policies: [allow("*", "read"), allow("authenticated", "create"), allow("author", "delete")],
  blueprints: { id: number(readOnly), body: string({ required: true }), ...authored },
});

export const Page = model({
  name: "Page",
  policies: [allow("*")],
  blueprints: {
    limit: number({ default: 20, validators: [integer(), min(1), max(1000)] }),
    offset: number({ default: 0, validators: [integer(), min(0)] }),
  },
});

export const Search = Page.extend({ blueprints: { tag: string(), author: string(), favorited: string() } });
