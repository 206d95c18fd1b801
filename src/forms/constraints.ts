// The attributes that let a browser refuse what the model would. Where the two could disagree, there is none.
import type { Field } from "../definition/field.js";
import { clockTime } from "./control-value.js";
import type { FormField } from "./form-field.js";

type Attributes = FormField["attributes"];

/** What the field's validators give for one JSON Schema keyword. */
export function keywordsOf<Value>({ rules }: Field, keyword: string): Value[] {
  return rules.flatMap(({ jsonSchema }) => (jsonSchema?.[keyword] as Value | undefined) ?? []);
}

const NEVER_LENGTHEN = ["trim", "collapseSpaces", "stripControls"];

// A browser compiles a pattern with the `v` flag. These are the parts that may then match less.
const READ_DIFFERENTLY = /[^ -~]|\[\^|&&|--|\\[BDSWpPqu]|(?<!\\)(?:\\\\)*\.(?![^[]*\])|\(\?<?!/;

function patternFor(source: string): string | undefined {
  if (READ_DIFFERENTLY.test(source)) return undefined;
  try {
    RegExp(source, "v");
  } catch {
    return undefined;
  }
  // A browser matches the whole text, and the model any part of it.
  return /^\^[^|]*(?<!\\)\$$/.test(source) ? source : `.*(?:${source}).*`;
}

// There is no `maxlength`: it counts an emoji as two characters, and cuts pasted text short without a word.
function textConstraints(field: Field): Attributes {
  const { sanitizers } = field;
  const keepsShort = sanitizers.every((each) => NEVER_LENGTHEN.includes(each.builtIn?.name ?? ""));
  const minlength = keepsShort ? Math.max(0, ...keywordsOf<number>(field, "minLength")) : 0;
  const [pattern] = keywordsOf<string>(field, "pattern").flatMap((source) => patternFor(source) ?? []);
  return { ...(minlength > 0 && { minlength }), ...(pattern && sanitizers.length === 0 && { pattern }) };
}

function numberConstraints(field: Field): Attributes {
  const isWhole = keywordsOf(field, "type").includes("integer");
  const bounds = (keyword: string, toWhole: (bound: number) => number): number[] =>
    keywordsOf<number>(field, keyword).map((bound) => (isWhole ? toWhole(bound) : bound));
  const min = Math.max(
    ...bounds("minimum", Math.ceil),
    ...bounds("exclusiveMinimum", (n) => Math.floor(n) + 1),
  );
  const max = Math.min(
    ...bounds("maximum", Math.floor),
    ...bounds("exclusiveMaximum", (n) => Math.ceil(n) - 1),
  );
  const steps = [...keywordsOf<number>(field, "multipleOf"), ...(isWhole ? [1] : [])];
  // A browser counts its steps from `min`, and the model from zero.
  const step = steps.find((size) => min === -Infinity || Number.isInteger(+(min / size).toPrecision(15)));
  return { ...(min > -Infinity && { min }), ...(max < Infinity && { max }), step: step ?? "any" };
}

/** JSON Schema has no keywords for limits in time, so they are taken from the issues that they would give. */
function timeConstraints(field: Field): Attributes {
  const limits = (...codes: string[]): string[] =>
    field.rules
      .flatMap(({ refusal: { code, params }, builtIn }) =>
        builtIn && codes.includes(code) ? ((params?.[code] as string | undefined) ?? []) : [],
      )
      .map((limit) => (field.holds === "date" ? clockTime(field, new Date(limit)) : limit))
      .sort();
  const [min, max] = [limits("min", "greater").at(-1), limits("max", "less")[0]];
  return { ...(min && { min }), ...(max && { max }), ...noConstraints(field) };
}

/** What it takes for a browser to refuse nothing: by default it wants whole numbers and whole minutes. */
export function noConstraints({ kind }: Field): Attributes {
  return kind.name === "number" || kind.name === "date" ? { step: "any" } : {};
}

export function constraintsOf(field: Field): Attributes {
  const { kind, sanitizers } = field;
  if (kind.name === "string") return textConstraints(field);
  if (kind.name === "decimal") return { inputmode: "decimal" };
  if (kind.name === "file")
    return field.options.types ? { accept: (field.options.types as string[]).join(",") } : {};
  // A sanitizer, such as `clamp`, may mend what the validators would refuse.
  if (sanitizers.length > 0) return noConstraints(field);
  if (kind.name === "number") return numberConstraints(field);
  return kind.name === "day" || kind.name === "date" ? timeConstraints(field) : {};
}
