// Decimals that are stored as text. Patterns compare them digit by digit, so they are exact and serve inside lists.
import {
  columnTypes,
  decimalDigits,
  type Fields,
  type Part,
  type Scalar,
  Untranslatable,
} from "../../src/adapter/index.js";

const { beyondOf, digitsOf } = decimalDigits;

/** The pattern of an order grows with the square of its digits, and MongoDB takes only so much. */
const MOST_DIGITS = 80;

const END = "(?![\\s\\S])";
const PLAIN = `^(?=[+-]?\\d+(?:\\.\\d+)?${END})`;

const signOf = ({ isNegative }: decimalDigits.Digits): string => (isNegative ? "-" : "\\+?");

/** The same digits, with any zeros at the end. Those at the start come before it. */
function sameAs({ whole, fraction }: decimalDigits.Digits): string {
  return whole + (fraction ? `\\.${fraction}0*` : "(?:\\.0+)?");
}

/** For each digit: those before it, a higher one in its place, and what `rest` gives for the count that is left. */
function higherThan(digits: string, rest: (count: number) => string): string[] {
  return Array.from(digits).flatMap((digit, at) =>
    digit === "9" ? [] : `${digits.slice(0, at)}[${+digit + 1}-9]${rest(digits.length - at - 1)}`,
  );
}

function furtherThan({ whole, fraction }: decimalDigits.Digits): string[] {
  const anyFraction = "(?:\\.\\d+)?";
  const fractions = [...higherThan(fraction, () => "\\d*"), `${fraction}0*[1-9]\\d*`];
  return [
    `[1-9]\\d{${whole.length},}${anyFraction}`,
    ...higherThan(whole, (count) => `\\d{${count}}${anyFraction}`),
    `${whole}\\.(?:${fractions.join("|")})`,
  ];
}

function equalTo(text: string): RegExp {
  const digits = digitsOf(text);
  return new RegExp(`${PLAIN}${text === "0" ? "[+-]?" : signOf(digits)}0*${sameAs(digits)}${END}`);
}

/** `test` makes the filter that puts operators to the text. */
export function decimalText(test: (operators: Fields) => Part<Fields>): Scalar<Fields> {
  const isPlain = { $regex: new RegExp(PLAIN) };
  return {
    type: columnTypes.DECIMAL,
    exists: () => test(isPlain),
    oneOf: (texts) => test({ $in: texts.map(equalTo) }),
    noneOf: (texts) => test({ ...isPlain, $nin: texts.map(equalTo) }),
    compare(order, bound) {
      const { digits, orAt, holds } = beyondOf(order, bound as string);
      if (digits.whole.length + digits.fraction.length > MOST_DIGITS)
        throw new Untranslatable("is text, which cannot be compared with so long a number");
      const magnitudes = [...furtherThan(digits), ...(orAt ? [sameAs(digits)] : [])];
      const beyond = `${signOf(digits)}0*(?:${magnitudes.join("|")})${END}`;
      return test({ $regex: new RegExp(`${PLAIN}(?${holds ? "=" : "!"}${beyond})`) });
    },
  };
}
