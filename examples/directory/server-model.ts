// What only the server can do. The page never imports this file.
import { randomBytes, randomUUID, scrypt } from "node:crypto";
import { check, date, ref, string } from "fieldgate";
import { User as SharedUser } from "./model.js";

/** What the checks ask of the database. */
export interface Lookups {
  idByEmail(email: string): Promise<string | undefined>;
  has(id: string): Promise<boolean>;
}

declare module "fieldgate" {
  interface Register {
    context: { users: Lookups };
  }
}

export function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("hex");
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they spell an accent.
    scrypt(password.normalize(), salt, 32, (error, key) =>
      error ? reject(error) : resolve(`scrypt:${salt}:${key.toString("hex")}`),
    );
  });
}

export const User = SharedUser.extend({
  blueprints: {
    id: string({ fixed: () => randomUUID() }),
    email: string({
      validators: [
        check(
          async (email, { context, existing }) => {
            const holder = await context.users.idByEmail(email);
            return holder === undefined || holder === existing?.id;
          },
          "is taken",
          { code: "taken" },
        ),
      ],
    }),
    password: string({ storedAs: "passwordHash", set: hashPassword }),
    managerId: string({
      validators: [check((id, { context }) => context.users.has(id), "must be the ID of someone here")],
    }),
    manager: ref(() => User),
    joinedAt: date({ fixed: () => new Date() }),
  },
});
