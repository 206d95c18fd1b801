import { and, eq } from "drizzle-orm";
import { type Request, Router } from "express";
import { drizzleStore } from "fieldgate/drizzle";
import { db, withFollowers } from "../database.js";
import { guardFor } from "../guard.js";
import { Profile } from "../models.js";
import { follows, users } from "../tables.js";

const guard = guardFor("profile");
const store = drizzleStore(db, users, { model: Profile, id: "username", ...withFollowers });
const existing = (req: Request) => store.find(req.params.username);
const response = { profile: Profile };

export const router = Router();

router.get(
  "/profiles/:username",
  guard(Profile, { existing, response }, ({ existing }) => ({ profile: existing })),
);

router.post(
  "/profiles/:username/follow",
  guard(Profile, { signedIn: true, scope: "follow", existing, response }, async ({ actor, existing }) => {
    await db.insert(follows).values({ authorId: existing.id, userId: actor.id }).onConflictDoNothing();
    return { profile: await store.find(existing.username) };
  }),
);

router.delete(
  "/profiles/:username/follow",
  guard(Profile, { signedIn: true, scope: "follow", existing, response }, async ({ actor, existing }) => {
    await db.delete(follows).where(and(eq(follows.authorId, existing.id), eq(follows.userId, actor.id)));
    return { profile: await store.find(existing.username) };
  }),
);
