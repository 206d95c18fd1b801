// Collides the arguments of a write, and puts the value in their place.
import { getNullableType, type GraphQLInputType, isListType } from "graphql";
import {
  type AdapterInteraction,
  after,
  type Eventually,
  type Fields,
  type Messages,
  together,
  tooManyItemsAt,
} from "../../../src/adapter/index.js";
import type { Collision, Issue } from "../../../src/index.js";
import { forbidden, refusedInput } from "../errors.js";
import type { AnyField } from "../results.js";
import type { Admitted } from "../types.js";
import { holdsItsDefault, type InputField, inputFieldsOf } from "./input-types.js";
import { type Literal, literalAt } from "./literals.js";
import { type Sent, toModelInput } from "./model-input.js";
import { passedUnder, withoutPassed, withPassed } from "./pass.js";
import { inputOf, type Rule } from "./rule.js";

/** One call of a wrapped resolver, as far as its input goes. */
interface Write {
  readonly rule: Rule;
  readonly field: AnyField;
  readonly interaction: AdapterInteraction;
  readonly messages: Messages | undefined;
  /** Its arguments, as the query spells them. */
  readonly literal: Literal;
}

interface Collided {
  readonly args: Fields;
  readonly collision: Admitted["collision"];
}

function valueOf({ ok, value, issues }: Collision): Fields {
  if (!ok) throw refusedInput(issues);
  return value as Fields;
}

function collideOne(
  write: Write,
  fields: readonly InputField[],
  sent: Sent,
  isDefault = false,
): Eventually<Collision> {
  const { rule, interaction } = write;
  const { root } = rule.definition;
  const value = withoutPassed(sent.value, passedUnder(rule), root);
  const { data, holdsDefault, awaited } = toModelInput(
    root,
    fields,
    { ...sent, value },
    rule.settings.limits.depth,
  );
  if (awaited.length > 0)
    return after(together([...awaited]), () => collideOne(write, fields, sent, isDefault));
  return interaction.collide(data, {
    isImplied: (path) => (isDefault && path.length > 0) || holdsDefault(path),
  });
}

/** The value of a collision, with what `pass` names in the input put back. */
function inputFrom(rule: Rule, collision: Collision, sent: unknown): Fields {
  return withPassed(valueOf(collision), sent, passedUnder(rule), rule.definition.root);
}

/** A list is all or nothing. Each issue's path starts with the index of its item. */
function collideEach(
  write: Write,
  type: GraphQLInputType,
  items: readonly Sent[],
  isDefault: boolean,
): Eventually<Collision[]> {
  const { rule, interaction, messages } = write;
  const { limits } = rule.settings;
  if (interaction.isClosed()) throw forbidden(messages);
  if (items.length > limits.items) throw refusedInput([tooManyItemsAt([], limits.items, messages)]);

  const fields = inputFieldsOf(type);
  // Through `after`, so that an item which is rejected after another has thrown does not end the process.
  const started = items.map((item) =>
    after(collideOne(write, fields, item, isDefault), (collision) => collision),
  );
  return after(together(started), (collisions) => {
    const issues: Issue[] = [];
    for (const [index, collision] of collisions.entries()) {
      if (issues.length >= limits.issues) break;
      issues.push(...collision.issues.map((issue) => ({ ...issue, path: [index, ...issue.path] })));
    }
    if (issues.length > 0) throw refusedInput(issues.slice(0, limits.issues));
    return collisions;
  });
}

function collideArgument(write: Write, name: string, args: Fields): Eventually<Collided> {
  const { rule, field } = write;
  const argument = field.args.find((arg) => arg.name === name);
  const type = argument?.type;
  const isDefault = !!argument && holdsItsDefault(argument, args[name]);
  const literal = literalAt(write.literal, name);
  const outer = type && getNullableType(type);
  if (rule.base === "create" && isListType(outer)) {
    const items = (args[name] ?? []) as readonly unknown[];
    const sent = items.map((value, index) => ({ value, literal: literalAt(literal, index) }));
    return after(collideEach(write, outer.ofType, sent, isDefault), (collision) => ({
      collision,
      args: { ...args, [name]: collision.map((each, index) => inputFrom(rule, each, items[index])) },
    }));
  }
  const sent = { value: args[name] ?? {}, literal };
  return after(collideOne(write, inputFieldsOf(type), sent, isDefault), (collision) => ({
    collision,
    args: { ...args, [name]: inputFrom(rule, collision, args[name]) },
  }));
}

function collideAllArguments(write: Write, args: Fields): Eventually<Collided> {
  const { rule, field, literal } = write;
  const those = (areNamed: boolean): Fields =>
    Object.fromEntries(Object.entries(args).filter(([name]) => rule.named.includes(name) === areNamed));
  const sent = those(false);
  // The value comes last, so that a passed argument never stands in for a fixed field.
  return after(collideOne(write, field.args, { value: sent, literal }), (collision) => ({
    collision,
    args: { ...those(true), ...inputFrom(rule, collision, sent) },
  }));
}

/** The arguments that the resolver may see, or throws their issues. */
export function collideInput(write: Write, args: Fields): Eventually<Collided> {
  const { rule, interaction } = write;
  const input = inputOf(rule);
  if (input === false) return collideAllArguments(write, args);
  if (input !== undefined) return collideArgument(write, input, args);
  if (rule.base === "read") return { args, collision: undefined };
  return after(interaction.collide(undefined), (collision) => {
    valueOf(collision);
    return { args, collision };
  });
}
