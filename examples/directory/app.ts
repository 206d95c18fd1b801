import express, { type Express } from "express";
import { expressGuard } from "fieldgate/express";
import { actorFor } from "./actors.js";
import { graphqlRouter } from "./graphql.js";
import { openApiRouter } from "./open-api.js";
import { pageRouter } from "./page-router.js";
import { User } from "./server-model.js";
import type { Database } from "./store.js";

export function createApp(database: Database): Express {
  const guard = expressGuard({
    actor: (req) => actorFor(req.get("Authorization")),
    context: () => ({ users: database.users }),
  });
  const users = guard.resource(User, database.store, { total: true });

  const app = express();
  app.use("/users", guard.bodies({ forms: true }), users);
  app.use(openApiRouter({ "/users": users }));
  app.use(graphqlRouter(database));
  app.use(pageRouter(database));
  return app;
}
