import type { InteractionState } from "../../api/interaction.js";
import type { Terms } from "../../collide/terms.js";
import type { Field } from "../../definition/field.js";
import type { Definition } from "../../model/definition.js";
import { rolesNamedBy } from "../../plan/actor.js";
import type { Plan } from "../../plan/plan.js";
import { linkedPlan, targetOf } from "../../structures/ref.js";
import type { JsonSchema } from "./keywords.js";
import { isEverOpen, outlookOf } from "./outlook.js";
import { readSchema } from "./read-schema.js";
import type { LevelLink, Tag } from "./shapes.js";
import { writeSchema } from "./write-schema.js";

function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** The named schemas of one document. Each is written once, so that refs may lead in circles. */
export class Catalog {
  readonly #prefix: string;
  readonly #schemas = new Map<string, JsonSchema>();
  readonly #addresses = new Map<Definition, Map<string, string>>();

  /** `prefix` is the address under which the document keeps its named schemas. */
  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  get schemas(): Record<string, JsonSchema> {
    return Object.fromEntries(this.#schemas);
  }

  /** The schema of an interaction's record, as the top of the document. */
  top(state: InteractionState): JsonSchema {
    const { terms } = state;
    this.#addressesOf(terms.plan.definition).set(Catalog.#keyOf(terms), "#");
    return this.inline(state);
  }

  /** The schema of an interaction's record, which the document does not keep under a name. */
  inline({ terms, readPlan }: InteractionState): JsonSchema {
    const { plan, rejects } = terms;
    if (plan.base === "delete" || !isEverOpen(plan)) return { not: {} };
    return plan.base === "read"
      ? this.#read(terms, plan)
      : writeSchema({
          plan: outlookOf(plan),
          readPlan: outlookOf(readPlan),
          rejects,
          linkToLevel: this.#levelLink(terms, plan),
        });
  }

  /** A `$ref` to the schema of an interaction's record. */
  refTo(state: InteractionState): JsonSchema {
    return this.#named(state.terms, state.terms.plan, undefined, [], () => this.inline(state));
  }

  /** Keeps a schema that is no model's. Call it first, while the name is free. */
  add(name: string, schema: JsonSchema): void {
    this.#schemas.set(name, schema);
  }

  static #keyOf({ plan, rejects, stored, actor }: Terms, use?: unknown): string {
    const roles = actor == null ? null : rolesNamedBy(actor).map(String);
    return JSON.stringify([plan.scopes, plan.base === "read" ? stored === "heal" : rejects, roles, use]);
  }

  #addressesOf(definition: Definition): Map<string, string> {
    if (!this.#addresses.has(definition)) this.#addresses.set(definition, new Map());
    return this.#addresses.get(definition)!;
  }

  #read(terms: Terms, plan: Plan, tag?: Tag): JsonSchema {
    const linkTo = (ref: Field, variant?: Tag): JsonSchema | undefined => {
      const linked = linkedPlan(terms.plan, targetOf(ref), terms.actor);
      if (!isEverOpen(linked)) return undefined;
      const words = variant ? ["as", String(variant.value)] : [];
      return this.#named(terms, linked, variant, words, () => this.#read(terms, linked, variant));
    };
    return readSchema(
      {
        plan: outlookOf(plan),
        heals: terms.stored === "heal",
        linkTo,
        linkToLevel: this.#levelLink(terms, plan),
      },
      tag,
    );
  }

  #levelLink(terms: Terms, plan: Plan): LevelLink {
    return ({ index, path }, use, write) =>
      this.#named(terms, plan, [index, use], path.split("."), () => write() ?? { not: {} });
  }

  /** `use` tells the schemas of one model and one interaction apart, and `more` their names. */
  #named(
    terms: Terms,
    { definition }: Plan,
    use: unknown,
    more: readonly string[],
    write: () => JsonSchema,
  ): JsonSchema {
    const addresses = this.#addressesOf(definition);
    const key = Catalog.#keyOf(terms, use);
    if (!addresses.has(key)) {
      const words = [...terms.plan.scopes.filter((scope) => scope !== "read"), ...more];
      // OpenAPI allows no other characters in a name, and these need no escape in an address.
      const stem = (definition.name + words.map(capitalized).join("")).replace(/[^\w.-]/g, "_");
      let name = stem;
      for (let count = 2; this.#schemas.has(name); count++) name = `${stem}${count}`;
      addresses.set(key, this.#prefix + name);
      this.#schemas.set(name, {}).set(name, { title: definition.name, ...write() });
    }
    return { $ref: addresses.get(key) };
  }
}
