import fc from "fast-check";

export const RUNS = { seed: Number(process.env.SEED ?? 5), numRuns: Number(process.env.RUNS ?? 300) };

/** Text made mostly of a grammar's own pieces, in any order, with some of everything else. */
export function junk(pieces, maxLength = 10) {
  const piece = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...pieces) },
    { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 2 }) },
  );
  return fc.array(piece, { maxLength, size: "max" }).map((parts) => parts.join(""));
}

// prettier-ignore
export const NAME_PIECES = [
  "links", "stock", "extra", "url", "__proto__", "constructor", "prototype", "length", "toString",
  "[", "]", "[]", ".", '"', '["', '"]', "\\", "\\u00", "%22", "0", "1", "[0]", "-1", "4294967295", " ",
];
