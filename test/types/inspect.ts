import { allow, model, string } from "fieldgate";
import { expressGuard, type OpenApiDocument, toOpenApi } from "fieldgate/express";
import {
  type AccessChange,
  type AccessMatrix,
  accessMatrix,
  diffAccess,
  explain,
  type JsonSchema,
  toJsonSchema,
} from "fieldgate/inspect";
import type { Holds, Same } from "./expect.js";

const User = model({
  name: "User",
  roles: ["admin"],
  scopes: { list: "read" },
  policies: [allow("admin")],
  blueprints: { name: string({ required: true }) },
});
const Card = User.pick(["name"]);

// An interaction of any scope will do.
const { access, reason } = explain(User.interact({ actor: null, scope: "list" }), "name");
explain(User.interact({ actor: null, scope: "update", draft: true }), ["name"]);
explain(User.interact({ actor: null, scope: "delete" }));
const schema = toJsonSchema(User.interact({ actor: null, scope: "create" }));
// @ts-expect-error A model is no interaction.
explain(User, "name");
// @ts-expect-error A model is no interaction.
toJsonSchema(User);

const matrix = accessMatrix(User);
const changes = diffAccess(accessMatrix([User]), accessMatrix({ User, Card }));
const readers = matrix.models.User?.fields.name?.read;
// @ts-expect-error Only models have a matrix.
accessMatrix({ User, limit: 5 });
// @ts-expect-error It compares matrices, not models.
diffAccess(User, Card);

const guard = expressGuard({ actor: () => null });
const store = {
  list: () => [],
  find: () => null,
  insert: () => null,
  update: () => null,
  remove: () => null,
};
const info = { title: "Test", version: "1", description: "More keys pass." };
const document = toOpenApi({
  info,
  actor: { roles: ["admin"] },
  routes: {
    "GET /me": guard(User),
    "POST /cards": guard(Card, { query: Card }),
    "/users": guard.resource(User, store),
  },
});
document.servers = [{ url: "/api" }];
// @ts-expect-error A model is no route.
toOpenApi({ info, actor: null, routes: { "/users": User } });
// @ts-expect-error The actor must be given, even for a stranger.
toOpenApi({ info, routes: {} });

export type Claims = [
  Holds<Same<typeof access, "allow" | "mask" | "deny">>,
  Holds<Same<typeof reason, string>>,
  Holds<Same<typeof schema, JsonSchema>>,
  Holds<Same<typeof matrix, AccessMatrix>>,
  Holds<Same<typeof readers, string | undefined>>,
  Holds<Same<typeof changes, AccessChange[]>>,
  Holds<Same<typeof document, OpenApiDocument>>,
];
