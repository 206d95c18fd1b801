import { type Fields, isObject, soleRecordIn } from "../../src/adapter/index.js";
import type { Collision } from "../../src/index.js";
import { applyValue } from "./document-edits.js";
import type { Document } from "./host.js";

/**
 * Sets on a Mongoose document just the leaves that an update changes, and the items of keyed lists in place. So no
 * setter runs twice, and nothing that was not loaded is erased. It throws if the collision is not ok.
 *
 * @example await applyChanges(post, Post.interact({ actor, scope: "update", existing: post }).collide(patch)).save();
 */
export function applyChanges<Doc extends object>(document: Doc, collision: Collision): Doc {
  const given = document as unknown as Document;
  if (!isObject(given) || !given.$__ || typeof given.set !== "function")
    throw new TypeError("applyChanges(): it is not given a Mongoose document. Load one without lean().");
  const patch = soleRecordIn(collision);
  applyValue(given, patch.unwrap() as Fields, patch);
  return document;
}
