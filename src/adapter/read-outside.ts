// Reads a structure or a ref without going inside, for a host that asks for the parts one by one.
import type { Place, Reading } from "../collide/read/reading.js";
import { readValue, replaceStored } from "../collide/read/value.js";
import { Refusal } from "../definition/refusal.js";
import type { Access } from "../plan/view.js";
import { after, type Eventually } from "../support/eventually.js";

const outsides = /* @__PURE__ */ new WeakMap<Access, Access>();

const leaveUnread = (_run: Reading, _access: Access, value: unknown): unknown => value;

function outsideOf(access: Access): Access {
  let outside = outsides.get(access);
  if (!outside) {
    const { kind: own } = access.field;
    const kind = own.read ? { ...own, read: leaveUnread } : own;
    // It is not `open`, so that no sanitizer or validator is given the unread value.
    outsides.set(access, (outside = { ...access, open: false, field: { ...access.field, kind } }));
  }
  return outside;
}

/** The value after `get`, with its outer shape checked: a value, undefined to leave it out, or a `Refusal`. */
export function readOutside(
  run: Reading,
  access: Access,
  stored: unknown,
  parent: Place,
  key: string | number,
): Eventually<unknown> {
  const outside = outsideOf(access);
  if (!run.terms.stored || access.field.rules.length === 0)
    return readValue(run, outside, stored, parent, key);

  // The structure's own validators need all of it. Its parts are judged again when they are asked for.
  const checking: Reading = { ...run, terms: { ...run.terms, stored: "check" } };
  return after(readValue(checking, access, stored, parent, key), (whole) =>
    whole instanceof Refusal
      ? replaceStored(run, outside, whole, parent, key)
      : readValue(run, outside, stored, parent, key),
  );
}
