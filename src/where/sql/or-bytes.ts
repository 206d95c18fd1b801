// A `string` may be stored in a binary column, whose text to a relation is its hex. Only the database can tell.
import type { Part, Scalar } from "../target.js";
import type { Dialect } from "./dialect.js";
import { type Sql, sql, sqlLogic } from "./fragment.js";

const { all, any } = sqlLogic;

const isHex = (text: string): boolean => /^(?:[\da-f]{2})*$/.test(text);

/** The tests of `asText` where the column holds text, and the same of its hex where it holds bytes. */
export function orBytes(dialect: Dialect, column: Sql, asText: Scalar<Sql>): Scalar<Sql> {
  const { bytes } = dialect;
  const isBinary = bytes.areIn(column);
  const ifText = (test: Part<Sql>): Part<Sql> => all([test, sql`not (${isBinary})`]);
  const hexAmong = (hexes: readonly string[], is: boolean): Sql =>
    dialect.exactlyOneOf(dialect.exactText(bytes.hex(column), true), hexes, is);

  return {
    ...asText,
    oneOf(texts) {
      const hexes = texts.filter(isHex);
      const asBytes =
        hexes.length > 0 &&
        all([
          bytes.roughlyOneOf(column, hexes),
          sql`case when ${isBinary} then ${hexAmong(hexes, true)} end`,
        ]);
      return any([ifText(asText.oneOf(texts)), asBytes]);
    },
    noneOf(texts) {
      const hexes = texts.filter(isHex);
      const asBytes =
        hexes.length > 0 ? sql`case when ${isBinary} then ${hexAmong(hexes, false)} end` : isBinary;
      return any([ifText(asText.noneOf(texts)), all([asText.exists(), asBytes])]);
    },
    // Bytes have no order, even where they spell a number or a date.
    readAs(sort) {
      const read = asText.readAs!(sort);
      return {
        ...read,
        exists: () => ifText(read.exists()),
        compare: (order, bound) => ifText(read.compare(order, bound)),
      };
    },
  };
}
