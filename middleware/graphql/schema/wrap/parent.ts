import type { Access, Fields, Place } from "../../../../src/adapter/index.js";
import type { DescribedType } from "../description.js";
import type { Reader } from "./reader.js";

/**
 * What graphql holds in place of an object: the object at one place in a response, with all that was decided
 * on the way there. So an object that two records share is judged apart in each. Resolvers never see one.
 * Its members start with `$`, which no GraphQL name can, so that no default resolver finds one of them.
 */
export class GuardedParent {
  /** The access to each field, if the holder has their values under their stored keys. */
  readonly $storedParts: readonly Access[] | undefined;

  constructor(
    readonly $type: DescribedType,
    readonly $reader: Reader,
    /** The object itself, whole. */
    readonly $holder: unknown,
    /** It is another schema's answer, whose keys the client chose. */
    readonly $isDelegated: boolean,
    /** For a record or a container: what the actor may see of it. */
    readonly $access?: Access,
    private $knownPlace?: Place,
  ) {
    this.$storedParts = $isDelegated ? undefined : $access?.parts;
  }

  /** Built lazily: most rows of a long list never need it. */
  get $place(): Place {
    return (this.$knownPlace ??= this.$reader.fields.enterRecord(
      this.$type.definition!,
      this.$holder as Fields,
    ));
  }

  /** What an error of graphql's would print. */
  toJSON(): string {
    return "[guarded]";
  }
}

/** A resolver's parent. Anything else has not been judged, so nothing of it is served. */
export function guardedParent(parent: unknown, where: string): GuardedParent {
  if (parent instanceof GuardedParent) return parent;
  throw new Error(
    `${where}: its parent did not come through the guard. Make guard.schema the last change to the schema.`,
  );
}
