import { checkCount } from "../definition-error.js";
import type { Field } from "../field.js";
import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

type Sized = string | readonly unknown[] | Readonly<Record<string, unknown>>;

/** Whether there are at least `count` code points, items or entries. */
function reaches(value: Sized, count: number): boolean {
  if (typeof value !== "string") return (Array.isArray(value) ? value : Object.keys(value)).length >= count;
  // A code point takes one or two units, so most text needs no counting.
  return value.length >= count && (value.length >= 2 * count || Array.from(value).length >= count);
}

function lengthValidator(
  bound: "min" | "max",
  count: number,
  message: string | undefined,
  test: (value: Sized) => boolean,
): Validator<Sized> {
  const code = `${bound}Length`;
  checkCount(code, count);
  const fit = ({ holds }: Pick<Field, "holds">): Validator<Sized> => {
    const unit = `${holds === "text" ? "character" : "item"}${count === 1 ? "" : "s"}`;
    const keyword = holds === "text" ? "Length" : holds === "list" ? "Items" : "Properties";
    return {
      code,
      message: message ?? `must have at ${bound === "min" ? "least" : "most"} ${count} ${unit}`,
      test,
      params: { [bound]: count },
      jsonSchema: { [bound + keyword]: count },
    };
  };
  return builtInValidator(fit({ holds: "text" }), { suits: ["text", "list", "dictionary"], fit });
}

/** At least `count` characters (code points), items or entries. */
export function minLength(count: number, message?: string): Validator<Sized> {
  return lengthValidator("min", count, message, (value) => reaches(value, count));
}

/** At most `count` characters (code points), items or entries. */
export function maxLength(count: number, message?: string): Validator<Sized> {
  return lengthValidator("max", count, message, (value) => !reaches(value, count + 1));
}
