// Gives each field of a schema the resolver that guards it.
import { defaultFieldResolver, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import { onceBetweenWrites } from "../../operation.js";
import type { Settings } from "../../settings.js";
import type { Resolver } from "../../types.js";
import { wrap } from "../../wrapper/wrap.js";
import type { SchemaDescription } from "../description.js";
import { FieldCall } from "./call.js";
import { copySchema, type FieldResolvers } from "./copy.js";
import { GuardedParent, guardedParent } from "./parent.js";
import { readerFor } from "./reader.js";
import { resolveField } from "./resolve.js";
import { withShortcut } from "./shortcut.js";
import { guardSubscription } from "./subscriptions.js";

export function wrapSchema(settings: Settings, description: SchemaDescription): GraphQLSchema {
  const { types, ownTypes, roots, open, fieldRules, schema } = description;
  const rootReader = onceBetweenWrites((context, info) =>
    readerFor({ settings, context, askActor: () => settings.actorIn(context, info), readers: new Map() }),
  );

  /** A root type starts afresh in `read` wherever it is met, since a query can also ask it directly. */
  function guardRootField(type: GraphQLObjectType, name: string, resolver: Resolver | undefined): Resolver {
    const own = ownTypes.get(type)!;
    return (parent, args, context, info) => {
      const root =
        parent instanceof GuardedParent
          ? new GuardedParent(own, readerFor(parent.$reader.reads), parent.$holder, parent.$isDelegated)
          : new GuardedParent(own, rootReader(context, info), parent, false);
      return resolveField(new FieldCall(own.fields.get(name)!, root, args, context, info), resolver);
    };
  }

  function guardField(type: GraphQLObjectType, name: string, resolver: Resolver | undefined): Resolver {
    const where = `${type.name}.${name}`;
    const guarded: Resolver = (given, args, context, info) => {
      const parent = guardedParent(given, where);
      const call = new FieldCall(parent.$type.fields.get(name)!, parent, args, context, info);
      return resolveField(call, resolver);
    };
    // The type of a container is met outside its record only if it is open.
    const shown = types.filter((each) => each.type === type && (each.container ?? open.has(type.name)));
    return resolver || settings.stored ? guarded : withShortcut(shown, name, guarded);
  }

  return copySchema(schema, (type, name): FieldResolvers => {
    const described = ownTypes.get(type)!.fields.get(name)!;
    if (type === schema.getSubscriptionType())
      return guardSubscription(described, rootReader, (resolver) => guardRootField(type, name, resolver));
    const { resolve } = described.field;
    const rule = fieldRules.get(described.where);
    const resolver = rule ? wrap(rule, resolve ?? defaultFieldResolver) : resolve;
    return { resolve: (roots.has(type) ? guardRootField : guardField)(type, name, resolver) };
  });
}
