// All that a kind of blueprint brings along. The core calls these members and imports no kind, so a bundle holds
// only the kinds that its models use.
import type { Destination, Followed } from "../collide/can.js";
import type { Change } from "../collide/outcome.js";
import type { Place, Reading } from "../collide/read/reading.js";
import type { Run } from "../collide/run.js";
import type { Differences } from "../collide/write/echo.js";
import type { Slot, Writing } from "../collide/write/slot.js";
import type { Definition } from "../model/definition.js";
import type { Question } from "../plan/judge.js";
import type { FullVerdict } from "../plan/verdicts.js";
import type { Access } from "../plan/view.js";
import type { Eventually } from "../support/eventually.js";
import type { Meter } from "../support/limits.js";
import type { Fields } from "../support/values.js";
import type { Recipe } from "./blueprint.js";
import type { BlueprintKind } from "./blueprint-types.js";
import type { Holds } from "./built-in.js";
import type { Report } from "./definition-error.js";
import type { Field, Mutable, Position, Source } from "./field.js";

interface Common<Name extends BlueprintKind> {
  readonly name: Name;
  readonly holds: Holds;
  /** The options that it takes besides the common ones. */
  readonly options?: readonly string[];
  /**
   * Gives a value, never null or undefined, in this kind's own form, or a `Refusal`. A structure looks at
   * the outer shape alone. `depth` is the length of the value's path.
   */
  convert(value: unknown, field: Field, source: Source, meter: Meter, depth: number): unknown;
  /** What a stored object stands for in a scalar of this kind alone, if anything. */
  readonly fromDriver?: (stored: object) => unknown;
  /** Whether a value only repeats `seen`, which is undefined where the actor reads nothing. Without it, `===` tells. */
  isEcho?(field: Field, value: never, seen: unknown, whole: boolean, known?: Differences): boolean;
  /** Whether a field of this recipe is transient without saying so. */
  storesNothing?(recipe: Recipe): boolean;
  /** What equality goes by, where one value has several spellings. */
  identityOf?(value: never): string;
  /** Checks what only this kind knows about a field, and completes it. Its parts are ready by then. */
  prepare?(field: Mutable<Field>, report: Report): void;
}

/** What only some kinds have. A `value` has been through the kind's `convert`. */
interface Members {
  /** The JSON Schema of a scalar's value. */
  readonly jsonSchema: Readonly<Fields>;
  /** How a structure's parts sit in it. */
  readonly partsAre: Position;

  /** Reads a value that is found at `key` of `parent`. */
  read(
    run: Reading,
    access: Access,
    value: never,
    parent: Place,
    key: string | number | undefined,
  ): Eventually<unknown>;
  /** The parts of a value that `read` gave. */
  partsOf(field: Field, value: never): [key: string | number, field: Field, value: unknown][];
  /** Where the path `steps` leads from here. */
  follow(access: Access, steps: readonly string[], stored: unknown, followed?: Followed): Destination[];
  /** Whether the path `steps` is open in the linked record `stored`, which is undefined if it is not at hand. */
  canInside(run: Run, field: Field, steps: readonly string[], stored: unknown): boolean;

  /** Makes the slot's parts from a value, and accepts each. */
  take(run: Writing, slot: Slot, value: never): Eventually<unknown>;
  /** The structure, from `values` for its changed parts: as a client would send it, or else to be stored. */
  join(run: Writing, slot: Slot, values: ReadonlyMap<Slot, unknown>, toStore: boolean): unknown;
  /** On an update: marks it, and the structures inside it, as transient where only transient parts change. */
  markTransient(run: Writing, slot: Slot): void;
  /** What changes in a structure that changes. */
  changesIn(run: Writing, slot: Slot): Change[];
  /** A stored value of any shape as plain data, with the instances that its blueprints describe opened up. */
  copy(field: Field, stored: unknown): unknown;
  /** The verdicts of an update, for a model that has structures. */
  judgeUpdates(definition: Definition, question: Question): FullVerdict[];
}

/** These members, and none of the others. */
type Having<Name extends keyof Members> = Pick<Members, Name> & {
  readonly [Other in Exclude<keyof Members, Name>]?: undefined;
};

type StructureName = "container" | "collection" | "dictionary" | "poly";
type RecordMembers = "partsAre" | "partsOf" | "follow" | "take" | "join" | "changesIn";

/** A single value, which can be masked and queried. */
export type ScalarKind = Common<Exclude<BlueprintKind, StructureName | "ref" | "json" | "file">> &
  Having<"jsonSchema">;

/** A value that is judged and replaced as a whole, but is no scalar. */
export type WholeKind = Common<"json" | "file"> & Having<never>;

export type StructureKind = Common<StructureName> &
  Required<Pick<Common<StructureName>, "isEcho">> &
  Having<RecordMembers | "read" | "copy" | "markTransient" | "judgeUpdates">;

/** The top of a model. It needs less than a container does. */
export type RecordKind = Common<"container"> & Having<RecordMembers>;

export type RefKind = Common<"ref"> & Having<"read" | "partsOf" | "follow" | "canInside">;

export type Kind = ScalarKind | WholeKind | StructureKind | RecordKind | RefKind;
