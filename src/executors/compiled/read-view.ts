// The code that reads a record through one view. Whatever is not well formed goes to the shared routines.
import { enter } from "../../collide/read/reading.js";
import { listOf, objectOf } from "../../collide/read/structures.js";
import { readField, readValue } from "../../collide/read/value.js";
import type { Definition } from "../../model/definition.js";
import type { Access, View } from "../../plan/view.js";
import { isBareRecord, valueBehind } from "../../rows/row.js";
import { buildObject, isConverted, mapItems } from "./fragments.js";
import { Program, quote } from "./program.js";

/** The object or list whose parts are being read, as code. */
interface Holder {
  /** Gives its place, which is made only when a shared routine needs it. */
  readonly place: string;
  /** A variable that is set once a part is left out or may be a promise. */
  readonly irregular: string;
}

function holderAt(program: Program, enters: string): [Holder, declaration: string] {
  const [place, irregular] = [program.variable("place"), program.variable("irregular")];
  return [{ place: `(${place} ??= ${enters})`, irregular }, `let ${place}, ${irregular} = false;`];
}

/** Replaces the stored object in `value` by what is read of it. */
function readObject(program: Program, access: Access, value: string, enters: string, above?: Holder): string {
  const [holder, declaration] = holderAt(program, enters);
  const names = access.shown.map(({ field }) => field.name);
  const values = access.shown.map(() => program.variable("value"));
  const fields = access.shown.map((part, at) => {
    const { name, storedAs, compute } = part.field;
    if (!compute) {
      const behind = `${value}.constructor === Object ? ${values[at]} : ${program.refer(valueBehind)}(${value}, ${quote(storedAs)}, ${values[at]})`;
      return `let ${values[at]} = ${value}[${quote(storedAs)}];\n${readPart(program, part, values[at]!, quote(name), holder, behind)}`;
    }
    return `const ${values[at]} = ${program.refer(readField)}(run, ${program.refer(part)}, ${value}, ${holder.place});
      ${noteIrregular(values[at]!, holder)}`;
  });
  return `${declaration}
    ${fields.join("\n")}
    if (${holder.irregular} && (${values.map((each) => `${each} instanceof Promise`).join(" || ") || false})) {
      ${value} = ${program.refer(objectOf)}(${program.refer(names)}, [${values.join(", ")}]);
      ${above ? `${above.irregular} = true;` : ""}
    } else ${buildObject(value, names, values, `!${holder.irregular}`)}`;
}

/** Replaces the stored list in `value` by what is read of it. */
function readList(program: Program, { parts }: Access, value: string, enters: string, above: Holder): string {
  const [holder, declaration] = holderAt(program, enters);
  return `${declaration}
    ${mapItems(program, value, (item, index) => readPart(program, parts[0]!, item, index, holder))}
    if (${holder.irregular}) { ${value} = ${program.refer(listOf)}(run, ${value}); ${noteIrregular(value, above)} }`;
}

function noteIrregular(value: string, { irregular }: Holder): string {
  return `if (${value} === undefined || ${value} instanceof Promise) ${irregular} = true;`;
}

/** The test for a well-formed stored value, and the statements that read one. */
function wellFormed(
  program: Program,
  access: Access,
  value: string,
  key: string,
  holder: Holder,
): [string, string] {
  const { field } = access;
  const enters = `${program.refer(enter)}(run, ${holder.place}, ${key})`;
  if (field.get || access.masker || field.isInTree) return ["false", ""];
  switch (field.kind.name) {
    case "container":
      return [isObject(program, value), readObject(program, access, value, enters, holder)];
    case "collection":
      return [`Array.isArray(${value})`, readList(program, access, value, enters, holder)];
    case "date":
      return [`${value}?.constructor === Date && !Number.isNaN(${value}.getTime())`, ""];
    default:
      return [isConverted(program, field, value), ""];
  }
}

/** `isBareRecord`, with its usual case written out, so that V8 learns the shapes of this one field. */
export function isObject(program: Program, value: string): string {
  return `typeof ${value} === "object" && ${value} !== null && (${value}.constructor === Object || ${program.refer(isBareRecord)}(${value}))`;
}

/**
 * Replaces the stored value in `value`, which is at `key` of `holder`, by what is read of it. Where that is not well
 * formed, `behind` gives what its ORM has for it.
 */
function readPart(
  program: Program,
  access: Access,
  value: string,
  key: string,
  holder: Holder,
  behind = value,
): string {
  const [test, statements] = wellFormed(program, access, value, key, holder);
  return `if (${test}) { ${statements} }
    else if (${value} === null || (${value} = ${behind}) == null) { ${access.field.nullable ? `if (${value} === undefined)` : `${value} = undefined;`} ${holder.irregular} = true; }
    else {
      ${value} = ${program.refer(readValue)}(run, ${program.refer(access)}, ${value}, ${holder.place}, ${key});
      ${noteIrregular(value, holder)}
    }`;
}

/** Statements that replace `value`, which is the `record` at `key` of `parent`, by what is read of it through a view. */
export function readThrough(program: Program, definition: Definition, [access]: View): string {
  if (!access.visible) return "value = undefined;";
  const enters = `${program.refer(enter)}(run, parent, key, record, ${program.refer(definition)})`;
  return readObject(program, access, "value", enters);
}
