// None of the peers merges a patch into a stored record.
import { compare } from "./compare.js";
import { actor, makeLinks, makeUsers, User } from "./users.js";

const update = (existing, patch) => User.interact({ actor, scope: "update", existing }).collide(patch).value;

function text(value) {
  if (typeof value !== "string") throw new Error("not valid");
  return value;
}

function patchByHand(user, { title, address }) {
  if (user.id !== actor.id) throw new Error("forbidden");
  return { title: text(title), address: { ...user.address, city: text(address.city) } };
}

function reorderByHand(user, { links }) {
  if (user.id !== actor.id) throw new Error("forbidden");
  const stored = new Map(user.links.map((link) => [link.id, link]));
  return { links: links.map(({ id, url }) => ({ ...stored.get(id), url: text(url) })) };
}

const own = makeUsers(8)[7];
const patch = { title: "Lead", address: { city: "York" }, salary: 1 };
await compare("Update with a nested patch", {
  "by hand": () => patchByHand(own, patch),
  fieldgate: () => update(own, patch),
});

const linked = { ...own, links: makeLinks(1000) };
const reversed = { links: makeLinks(1000).reverse() };
await compare("Update a keyed list of 1,000 items, reversed", {
  "by hand": () => reorderByHand(linked, reversed),
  fieldgate: () => update(linked, reversed),
});
