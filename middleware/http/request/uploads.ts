// Which of a form's uploads reach the app.
import { after, type Eventually, isObject, orElse } from "../../../src/adapter/index.js";
import type { Collision } from "../../../src/index.js";
import type { HostRequest, SentUpload } from "../host-request.js";

/** Runs `judge` with the uploads held back, so that none gets by on a request that is refused or fails. */
export function whileHoldingUploads<Result>(
  host: HostRequest,
  judge: () => Eventually<Result>,
): Eventually<Result> {
  const release = host.holdUploads();
  const judged = orElse(judge, (error) => {
    release();
    throw error;
  });
  return after(judged, (result) => {
    release();
    return result;
  });
}

/** The `source` of each upload that a field took, be it as it came or as a sanitizer replaced it. */
export function passedAmong(uploads: readonly SentUpload[], collision: Collision): Set<object> {
  const taken = new Set<unknown>();
  for (const { raw, value } of collision.ok ? collision.effects : [])
    if (isObject(value)) taken.add(raw).add(value.source);
  const passed = uploads.filter(({ value, source }) => taken.has(value) || taken.has(source));
  return new Set(passed.map(({ source }) => source));
}
