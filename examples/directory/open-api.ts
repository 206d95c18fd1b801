import express, { type Router } from "express";
import { type OpenApiOptions, toOpenApi } from "fieldgate/express";
import { actorFor } from "./actors.js";

/** Serves `/openapi.json`. Each caller gets the routes and the fields that are open to them. */
export function openApiRouter(routes: OpenApiOptions["routes"]): Router {
  return express.Router().get("/openapi.json", (req, res) => {
    const actor = actorFor(req.get("Authorization"));
    const document = toOpenApi({ info: { title: "Staff directory", version: "1.0.0" }, actor, routes });
    document.components.securitySchemes = { token: { type: "http", scheme: "bearer" } };
    document.security = actor ? [{ token: [] }] : [];
    // An admin's document names fields that others must not learn of, so no shared cache may keep it.
    res.set("Cache-Control", "private").vary("Authorization").json(document);
  });
}
