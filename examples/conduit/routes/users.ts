import { eq } from "drizzle-orm";
import { type Request, Router } from "express";
import { type Actor, InputError } from "fieldgate";
import { drizzleStore } from "fieldgate/drizzle";
import { isPassword } from "../credentials.js";
import { db } from "../database.js";
import { guardFor } from "../guard.js";
import { Credentials, User } from "../models.js";
import { users } from "../tables.js";

const guard = guardFor("user");
const store = drizzleStore(db, users, { model: User });
const existing = (_req: Request, { actor }: { actor: Actor }) => store.find(actor.id);
const one = { user: User };

export const router = Router();

router.post(
  "/users",
  guard(User, { body: one, response: one }, async (call) => {
    const user = await store.insert(call.body.user, call);
    call.respondAs(user);
    return { user };
  }),
);

router.post(
  "/users/login",
  guard(User, { body: { user: Credentials }, response: one }, async ({ body, respondAs }) => {
    const user = await db.query.users.findFirst({ where: eq(users.email, body.user.email) });
    if (!(await isPassword(body.user.password, user?.passwordHash)))
      throw new InputError({ credentials: "invalid" }, { status: 401 });
    respondAs(user);
    return { user };
  }),
);

router.get(
  "/user",
  guard(User, { signedIn: true, existing, response: one }, ({ existing }) => ({ user: existing })),
);

router.put(
  "/user",
  guard(User, { signedIn: true, existing, body: one, response: one }, async (call) => ({
    user: await store.update(call.existing.id, call.body.user, call),
  })),
);
