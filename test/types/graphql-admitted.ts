import { type Actor, allow, type Collision, type Creatable, model, string, type Updatable } from "fieldgate";
import { type Admitted, type FieldRule, graphqlGuard, type Resolver } from "fieldgate/graphql";
import { buildSchema } from "graphql";
import type { Same } from "./expect.js";

const Note = model({ name: "Note", policies: [allow("*")], blueprints: { id: string(), text: string() } });

interface Context {
  language: string;
}
interface Row {
  id: string;
}
declare const find: (id: string) => Promise<Row | undefined>;

const guard = graphqlGuard({
  actor: (_context: Context) => null,
  messages: (issue, context) => (context.language === "fr" ? issue.code : undefined),
  limits: { items: 100 },
  stored: "heal",
});

guard(
  Note,
  { scope: "update", existing: (_, { id }: Row) => find(id) },
  (_, _args, _context, _info, admitted) => {
    true satisfies Same<typeof admitted.existing, Row>;
    true satisfies Same<typeof admitted.collision, Collision<Updatable<typeof Note>>>;
    true satisfies Same<typeof admitted.actor, Actor | null | undefined>;
    admitted.sent.id satisfies string;
    admitted.interaction.can("text") satisfies boolean;
    admitted.respondAs({ id: "ada", roles: [] });
    admitted.respondAs(null);
    // @ts-expect-error An actor is an object.
    admitted.respondAs("ada");
  },
);

guard(
  Note,
  { scope: "create" },
  (_, { input }: { input: Creatable<typeof Note>[] }, _context, _info, { collision }) => {
    true satisfies Same<typeof collision, readonly Collision<Creatable<typeof Note>>[]>;
    return input.map(({ text }) => text);
  },
);

guard(Note, { scope: "read" }, (_, _args, _context, _info, { existing }) => {
  // @ts-expect-error Nothing was loaded.
  existing satisfies object;
});

// A loader may give records of several types, now or later.
guard(Note, { scope: "delete", existing: (_, { id }: Row) => (id ? find(id) : { draft: true }) }, () => true);
// @ts-expect-error A record is an object.
guard(Note, { scope: "delete", existing: () => "row" }, () => true);

declare const plain: Resolver<unknown, Row, Context>;
guard(Note, { scope: "read" }, plain);
guard(Note, { scope: "create" }, (_, _args, _context, _info, { respondAs }: Admitted) => respondAs(null));
// @ts-expect-error The fifth argument would take the place of this parameter.
guard(Note, { scope: "read" }, (_, _args, _context, _info, limit?: number) => limit ?? 10);

const rule = guard(Note, { scope: "update", pass: "input.id", existing: (_, { id }: Row) => find(id) });
true satisfies Same<typeof rule, FieldRule>;
// @ts-expect-error A rule is no resolver.
rule satisfies Resolver;
// @ts-expect-error The scope is misspelt.
guard(Note, { scope: "raed" });

const schema = buildSchema("type Query { a: ID }");
guard.schema(schema, { types: {}, fields: { "Query.a": rule }, positional: ["Query.a"], strict: true });
// @ts-expect-error A wrapped resolver is no rule.
guard.schema(schema, { types: {}, fields: { "Query.a": guard(Note, { scope: "read" }, () => null) } });
