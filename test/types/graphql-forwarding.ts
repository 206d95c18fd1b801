// Resolvers that pass graphql's four arguments on.
import { allow, model, string } from "fieldgate";
import { graphqlGuard, type Resolver } from "fieldgate/graphql";
import type { GraphQLFieldResolver, GraphQLResolveInfo } from "graphql";
import type { Same } from "./expect.js";

const Note = model({ name: "Note", policies: [allow("*")], blueprints: { text: string() } });

interface Context {
  language: string;
}

const guard = graphqlGuard({ actor: (_context: Context) => null });

declare const inner: GraphQLFieldResolver<unknown, Context, object, { text: string }>;
declare const stream: Resolver<unknown, object, Context, AsyncIterable<string>>;
declare function logged<Args extends unknown[], Result>(
  resolver: (...args: Args) => Result,
): (...args: Args) => Result;

declare function signedIn<Parent, Args, Result>(
  resolver: Resolver<Parent, Args, Context, Result>,
): Resolver<Parent, Args, Context, Result>;
declare function timed<Fn extends (...args: never[]) => unknown>(resolver: Fn): Fn;

const forwarded = guard(Note, { scope: "read" }, (...all) => inner(...all));
true satisfies Same<Awaited<ReturnType<typeof forwarded>>, { text: string }>;

guard(Note, { scope: "create" }, async (parent, ...rest) => {
  true satisfies Same<(typeof rest)["length"], 3>;
  rest[0].input.text satisfies string | null | undefined;
  return inner(parent, ...rest);
});

guard(Note, { scope: "read" }, (...all: [unknown, object, Context, GraphQLResolveInfo]) => inner(...all));
guard(Note, { scope: "read" }, logged(inner));
guard(
  Note,
  { scope: "create" },
  logged((_, { input }) => input.text),
);
guard(Note, { scope: "read" }, { subscribe: (...all) => stream(...all), resolve: (...all) => inner(...all) });
guard(
  Note,
  { scope: "create" },
  signedIn((_, _args, context) => context.language),
);
guard(
  Note,
  { scope: "create" },
  timed((_, { input }) => input.text),
);
guard(Note, { scope: "read" }, timed(inner));
guard(Note, { scope: "read" }, function (parent: { id: string }, { first }: { first: number }) {
  return [parent.id, first];
});
guard(Note, { scope: "read" }, <Parent>(parent: Parent) => parent);
