// The dotted names in `pass`: what they lead to is kept from the checks, and put back for the resolver.
import { type Field, type Fields, isObject, isRecord } from "../../../src/adapter/index.js";
import { inputOf, type Rule } from "./rule.js";

type Steps = readonly string[];

/** The passed names that lead into the input, from the input down. */
export function passedUnder(rule: Rule): readonly Steps[] {
  const input = inputOf(rule);
  if (input === false) return rule.passInside;
  return rule.passInside.filter(([first]) => first === input).map((steps) => steps.slice(1));
}

function without(sent: unknown, [step, ...rest]: Steps, holder: Field | undefined): unknown {
  if (Array.isArray(sent)) return sent.map((item) => without(item, [step!, ...rest], holder));
  if (!isRecord(sent) || !Object.hasOwn(sent, step!)) return sent;
  const { [step!]: inner, ...others } = sent;
  if (rest.length === 0) return others;
  const part = holder?.inputs.get(step!);
  const left = without(inner, rest, part);
  // An object that held nothing but passed values is no attempt to write, nor is null in its place.
  const isEmptied = inner === null || (isObject(left) && Object.keys(left).length === 0);
  return isEmptied && !part ? others : { ...sent, [step!]: left };
}

/** `holder` is the blueprint that takes what was sent, if one does. */
export function withoutPassed(sent: unknown, passed: readonly Steps[], holder?: Field): unknown {
  return passed.reduce((left, steps) => without(left, steps, holder), sent);
}

function putBack(value: Fields, sent: unknown, [step, ...rest]: Steps, holder: Field | undefined): Fields {
  if (!isRecord(sent) || !Object.hasOwn(sent, step!)) return value;
  if (rest.length === 0) {
    // A passed value never stands in for one that the model gave, such as a fixed field.
    const isModels = Object.hasOwn(value, step!) && holder?.parts.some(({ storedAs }) => storedAs === step);
    return isModels ? value : { ...value, [step!]: sent[step!] };
  }
  const part = holder?.inputs.get(step!);
  const key = part?.storedAs ?? step!;
  // A container that is closed or unchanged is not in the value. A part of one would overwrite the whole.
  const inner = value[key] ?? (part || !isRecord(sent[step!]) ? undefined : {});
  return isRecord(inner) ? { ...value, [key]: putBack(inner, sent[step!], rest, part) } : value;
}

export function withPassed(value: Fields, sent: unknown, passed: readonly Steps[], holder: Field): Fields {
  return passed.reduce((whole, steps) => putBack(whole, sent, steps, holder), value);
}
