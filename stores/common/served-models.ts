// The models that a store serves, each checked against its table once.
import {
  checked,
  checkNatives,
  checkOptionNames,
  checkRowConditions,
  createInteractionIn,
  type Definition,
  definitionOf,
  isPlainObject,
  isWritable,
  purposeOf,
  type Report,
  translate,
  Untranslatable,
} from "../../src/adapter/index.js";
import type { Interaction } from "../../src/index.js";
import { isOneOf } from "./conditions.js";
import type { Orm } from "./orm.js";
import type { ReadyStoreCall, ReadyStoreOptions } from "./types.js";

type Options = ReadyStoreOptions<string, unknown>;

/** `loading` is the ORM's own word for loading refs. */
export function checkStoreOptions(callee: string, options: Options, loading: string): void {
  checked((reportAt) => {
    const report = reportAt(`${callee}()`);
    if (!isPlainObject(options)) return report("its options are not an object", "Give it an object");
    checkOptionNames(options, ["id", "relations", "softDelete", "model", loading], report);
    checkNatives(options.relations, report);
    if (options.model !== undefined && !definitionOf(options.model))
      report('"model" is not a model', "Give it what model() returned");
  });
}

export class ServedModels<Db, Condition> {
  readonly #served = new Set<Definition>();
  readonly idKey: string;

  constructor(
    private readonly callee: string,
    private readonly orm: Orm<Db, Condition>,
    private readonly options: Options,
  ) {
    this.idKey = options.id ?? orm.defaultId;
    checked((reportAt) => this.#checkColumns(reportAt(`${callee}(${orm.name})`)));
    if (options.model) this.serve(definitionOf(options.model)!, [["read"]]);
  }

  serve(definition: Definition, readScopes: readonly (readonly string[])[]): void {
    const { softDelete, relations } = this.options;
    checked((reportAt) => {
      const report = reportAt(`${this.callee}(${definition.name})`);
      for (const scopes of readScopes) {
        for (const { cause, fix } of checkRowConditions(definition, scopes, this.orm.table.target, relations))
          report(cause, fix);
      }
      if (
        softDelete !== undefined &&
        !this.#served.has(definition) &&
        isWritable(definition, (key) => (this.orm.storedKeyOf?.(key) ?? key) === softDelete)
      )
        report(
          `input can write "${softDelete}", and so delete without the right to`,
          "Close its field to create and update",
        );
    });
    this.#served.add(definition);
  }

  /** The model of a call. Another's policies would be put to this table's rows. */
  modelOf(call: ReadyStoreCall | undefined): Definition {
    const definition = call?.interaction
      ? purposeOf(call.interaction).definition
      : definitionOf(this.options.model);
    if (definition && this.#served.has(definition)) return definition;
    const own = definitionOf(this.options.model)?.name;
    const cause = own
      ? `it serves the model ${own}, and was given the call of another, ${definition!.name}. That serves only to insert a ${own} that its body created, and not one that it took as a patch`
      : "it is used outside a resource of its own. Give it the option model";
    throw new TypeError(`${this.callee}(${this.orm.name}): ${cause}.`);
  }

  /** The call by which a record is inserted. A guard of another model may have taken it in its body. */
  insertCallOf(call: ReadyStoreCall | undefined): ReadyStoreCall | undefined {
    const interaction = createInteractionIn(call?.collision, definitionOf(this.options.model));
    return interaction ? { interaction, collision: call!.collision } : call;
  }

  /** The interaction by which a call reads. Undefined if it names neither one nor an actor. */
  readerOf(call: ReadyStoreCall | undefined): Interaction | undefined {
    if (call?.interaction || !call || !("actor" in call)) return call?.interaction;
    const { interact } = this.options.model as unknown as { interact: (options: object) => Interaction };
    return interact({ actor: call.actor, context: call.context, scope: "read" });
  }

  #checkColumns(report: Report): void {
    const { orm, idKey } = this;
    const { softDelete } = this.options;
    if (!orm.hasColumn(idKey))
      return report(`there is no column "${idKey}"`, "Name the unique key in the option id");
    try {
      translate(isOneOf(idKey, ["1"]), orm.table.target, undefined);
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      report(`the id "${idKey}" ${error.message}`, "Name another unique key in the option id");
    }
    if (softDelete !== undefined && !(orm.hasColumn(softDelete) && orm.stampFor(softDelete) !== undefined))
      report(`"${softDelete}" is no column that can hold a moment and null`, "Name one in softDelete");
  }
}
