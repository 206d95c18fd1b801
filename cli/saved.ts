import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { checkMatrix, claimsToBeMatrix, UnreadableMatrix } from "../src/adapter/index.js";
import type { AccessMatrix } from "../src/inspect/index.js";
import { codeOf, messageOf } from "./errors.js";

/** A matrix as the text of its file: one line for each thing that can change. */
export function matrixText(matrix: AccessMatrix): string {
  // No text in JSON holds a raw line break, so this finds the lists of names and nothing else.
  return JSON.stringify(matrix, undefined, 2).replace(
    /\[\n(.*?)\n *\]/gs,
    (_, names: string) => `[${names.trim().replace(/\n */g, " ")}]`,
  );
}

/** A file's text without its byte-order mark. Undefined if there is no such file. */
function textAt(file: string): string | undefined {
  try {
    const bytes = readFileSync(file);
    // UTF-16 is what `>` writes in Windows PowerShell.
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw new Error(`${file} cannot be read: ${messageOf(error)}. Give the path of a file that can.`);
  }
}

function parse(text: string, file: string): AccessMatrix {
  let matrix: unknown;
  try {
    matrix = JSON.parse(text);
  } catch {
    const cause = /^<{7}/m.test(text) ? "it holds a merge conflict" : "it is not JSON";
    throw new UnreadableMatrix(`${file} is damaged: ${cause}. Restore it, or save it again.`);
  }
  checkMatrix(matrix, file);
  return matrix;
}

export function readSaved(file: string): AccessMatrix {
  const text = textAt(file);
  if (text === undefined) throw new Error(`There is no file ${file}. Save one first, with --write ${file}.`);
  return parse(text, file);
}

/** The matrix that a save would replace. It refuses to lose any other file, or one of a newer release. */
function replacedBy(file: string): AccessMatrix | undefined {
  const text = textAt(file);
  if (!text?.trim()) return undefined;
  if (!claimsToBeMatrix(text))
    throw new Error(
      `${file} is not an access matrix, and was left as it is. Choose another file, or delete it first.`,
    );
  try {
    return parse(text, file);
  } catch (error) {
    if (error instanceof UnreadableMatrix && !error.isNewer) return undefined;
    throw error;
  }
}

/** Saves a matrix, and gives the one that was there, if it could be read. */
export function save(file: string, matrix: AccessMatrix): AccessMatrix | undefined {
  const before = replacedBy(file);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${matrixText(matrix)}\n`);
  } catch (error) {
    throw new Error(`${file} cannot be written: ${messageOf(error)}. Choose another place for it.`);
  }
  return before;
}
