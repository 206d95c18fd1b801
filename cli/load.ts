import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Fields, isObject, isPlainObject } from "../src/adapter/index.js";
import type { AnyModel } from "../src/index.js";
import * as ownLibrary from "../src/inspect/index.js";
import { codeOf, messageOf } from "./errors.js";

type Library = typeof ownLibrary;

const TYPESCRIPT = /\.[cm]?tsx?\b/;

/** Whether Node stumbled over TypeScript: it knows none, or can only strip types, and finds no `.js` twins. */
function needsLoader(error: unknown, module: string): boolean {
  const code = String(codeOf(error));
  if (code.includes("TYPESCRIPT") || code.includes("TYPE_STRIPPING")) return true;
  if (code === "ERR_UNKNOWN_FILE_EXTENSION") return TYPESCRIPT.test(messageOf(error));
  const hasLoader = /--(?:import|require|loader)\b/.test(
    [...process.execArgv, process.env.NODE_OPTIONS].join(" "),
  );
  const missesFile = code === "ERR_MODULE_NOT_FOUND" && messageOf(error).startsWith("Cannot find module");
  return !hasLoader && missesFile && TYPESCRIPT.test(module);
}

async function importModule(module: string): Promise<Fields> {
  const stats = statSync(module, { throwIfNoEntry: false });
  if (!stats?.isFile()) {
    const cause = stats ? `${module} is not a file` : `There is no file ${module}`;
    throw new Error(`${cause}. Give the path of the module that exports your models, with its extension.`);
  }
  try {
    return (await import(pathToFileURL(resolve(module)).href)) as Fields;
  } catch (error) {
    if (!needsLoader(error, module)) {
      const hasUsefulStack = error instanceof Error && error.name !== "DefinitionError" && !codeOf(error);
      throw new Error(
        `${module} failed to load. Mend this first:\n${hasUsefulStack ? error.stack : messageOf(error)}`,
      );
    }
    throw new Error(
      `Node ${process.versions.node} cannot load the TypeScript of ${module}: ${messageOf(error)}\n` +
        `Give the compiled JavaScript, or install tsx and run:\n` +
        `  NODE_OPTIONS="--import tsx" npx fieldgate access ${module}`,
    );
  }
}

/** By its shape, since only the copy of fieldgate that made a model can tell for sure. */
function looksLikeModel(value: unknown): value is AnyModel {
  return (
    isObject(value) && [value.interact, value.extend, value.pick].every((each) => typeof each === "function")
  );
}

/** The models among a module's exports, also those in a default export, which is where CommonJS puts them. */
function modelsIn(exported: Fields): [key: string, model: AnyModel][] {
  const { default: main, "module.exports": _, ...named } = exported;
  const inside = looksLikeModel(main)
    ? [[main.name, main] as const]
    : isPlainObject(main)
      ? modelsIn(main)
      : [];
  const models = new Map(
    Object.entries(named).filter((entry): entry is [string, AnyModel] => looksLikeModel(entry[1])),
  );
  for (const [key, model] of inside) {
    if (![...models.values()].includes(model)) models.set(models.has(key) ? `default.${key}` : key, model);
  }
  return [...models];
}

/** The copy of fieldgate that made all the models: this one, or the one that the module's folder resolves. */
async function libraryOf(models: readonly AnyModel[], module: string): Promise<Library | undefined> {
  const require = createRequire(resolve(module));
  const loaders = [
    () => ownLibrary,
    () => import(pathToFileURL(require.resolve("fieldgate/inspect")).href),
    // A loader that compiles to CommonJS makes a second instance of the very same files.
    (): unknown => require("fieldgate/inspect"),
  ];
  for (const load of loaders) {
    try {
      const library = (await load()) as Library;
      for (const model of models) library.explain(model.interact({ actor: null, scope: "delete" }));
      return library;
    } catch {
      // That copy is not there, or refuses the interactions of another.
    }
  }
  return undefined;
}

/** The access matrix of the models that a module exports. */
export async function loadMatrix(module: string): Promise<ownLibrary.AccessMatrix> {
  const models = modelsIn(await importModule(module));
  if (models.length === 0)
    throw new Error(`${module} exports no model. Export each one, as in: export const User = model({ … })`);
  const library = await libraryOf(
    models.map(([, model]) => model),
    module,
  );
  if (!library) {
    throw new Error(
      `The models of ${module} were made by another copy of fieldgate, or by more than one, and cannot be read. ` +
        `Give a module that imports fieldgate, not a bundle that holds it, and see that "npm ls fieldgate" lists one copy.`,
    );
  }
  return library.accessMatrix(Object.fromEntries(models));
}
