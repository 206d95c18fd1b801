// A field's `parse`, which makes something of the text that was sent.
import { wrongType } from "../../definition/refusal.js";
import { after, type Eventually } from "../../support/eventually.js";
import { wireValueOf } from "../../support/values.js";
import { attempt } from "../run.js";
import { hookAt, type Slot, type Writing } from "./slot.js";

// Not the error's own message, which may quote the value.
const UNPARSED = wrongType("must be written in the form that is expected");

/** What the field's `parse` makes of text: a value as it might have been sent, or a `Refusal`. */
export function parsed(run: Writing, slot: Slot, text: string): Eventually<unknown> {
  const { options, where } = slot.field;
  if (slot.isReadInList?.(slot.field, text)) return text;
  const call = (): unknown => options.parse!(text, hookAt(run, slot));
  return after(
    attempt(run, call, { name: "parse", where }, () => UNPARSED),
    wireValueOf,
  );
}
