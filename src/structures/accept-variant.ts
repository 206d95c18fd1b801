import { isOpen, take } from "../collide/write/accept.js";
import { mayStartAnew, storedAt } from "../collide/write/prior.js";
import { fail, hold, makeSlot, settle, type Slot, strip, type Writing } from "../collide/write/slot.js";
import { FORBIDDEN, notAChoice, Refusal } from "../definition/refusal.js";
import { after, type Eventually } from "../support/eventually.js";
import { type Fields, isNothing, ownValue, wireValueOf } from "../support/values.js";
import { sentKey } from "./record.js";
import { tagIn, tagKeyOf, tagOf, untagged, variantOf, without } from "./variants.js";

function refuseTag(slot: Slot, tag: unknown): void {
  const within = [tagKeyOf(slot.field)];
  if (isNothing(tag)) return fail(slot, new Refusal("required", "is required", undefined, within));
  const open = slot.access.parts.filter(({ openWhenNew }) => openWhenNew);
  fail(
    slot,
    notAChoice(
      open.map(({ field }) => tagOf(field)),
      within,
    ),
  );
}

/** Finds the variant that was sent, and merges it with the stored one or starts it anew. */
export function acceptVariant(run: Writing, slot: Slot, sent: Fields): Eventually<unknown> {
  const { field, access, prior } = slot;
  const stored = storedAt(run, slot);
  const storedVariant =
    stored instanceof Refusal ? undefined : variantOf(access, stored && tagIn(field, stored as Fields));
  const tag = wireValueOf(ownValue(sent, tagKeyOf(field)));
  const variant = isNothing(tag) ? storedVariant : variantOf(access, tag);
  if (!variant) return refuseTag(slot, tag);

  const merges = variant === storedVariant;
  const partPrior = merges ? { parent: prior, key: undefined, stored, current: prior!.current } : undefined;
  // An item that becomes another variant keeps its key, whoever may write that.
  const key = prior && !merges ? variant.field.parts.find(({ isKey }) => isKey) : undefined;
  const raw = without(untagged(field, sent), key && sentKey(key, sent));
  const part = makeSlot(slot, variant, undefined, raw, merges ? slot.seen : undefined, partPrior);
  if (!isOpen(part)) return strip(run, slot.parent!, slot.key!);
  if (!merges && !mayStartAnew(slot, stored)) return undefined;
  // An item that the read left out is met by its key by accident, so `delete` is not enough to replace it.
  const isUnseenItem = !!prior && Array.isArray(slot.parent!.seen) && slot.seen === undefined;
  const isRefused = (slot.parent!.merges && !variant.adds) || (isUnseenItem && !access.commands);
  if (!merges && isRefused) return fail(slot, FORBIDDEN);

  slot.merges = merges;
  slot.parts = [part];
  return after(take(run, part, part.raw), () => {
    const keySlot = part.parts?.find((each) => each.field === key);
    if (keySlot) {
      keySlot.origin = "filled";
      settle(keySlot, (prior!.current as Fields | undefined)?.[keySlot.field.name]);
    }
    // The same object, so that the defaults that fill the variant later show in the poly too.
    hold(slot, Object.assign((part.value ?? {}) as Fields, { [tagKeyOf(field)]: tagOf(variant.field) }));
  });
}
