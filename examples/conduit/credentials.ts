import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { jwtVerify, SignJWT } from "jose";

const derive = promisify<string, string, number, Buffer>(scrypt);

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("hex");
  return `${salt}:${(await derive(password, salt, 64)).toString("hex")}`;
}

/** With no hash it takes as long, so that timing does not tell who has an account. */
export async function isPassword(password: string, hash = ""): Promise<boolean> {
  const [salt = "", key = ""] = hash.split(":");
  const [given, known] = [await derive(password, salt, 64), Buffer.from(key, "hex")];
  return given.length === known.length && timingSafeEqual(given, known);
}

/** Without TOKEN_SECRET, a restart signs everyone out. */
const secret = Buffer.from(process.env.TOKEN_SECRET || randomBytes(32).toString("hex"));

export function tokenFor({ id }: { id: string }): Promise<string> {
  return new SignJWT()
    .setProtectedHeader({ alg: "HS256" })
    .setSubject(id)
    .setExpirationTime("7d")
    .sign(secret);
}

/** The id of the user that an `Authorization` header stands for, if its token is valid. */
export async function userIdIn(authorization = ""): Promise<string | undefined> {
  const token = /^Token +(\S+)$/i.exec(authorization)?.[1];
  if (!token) return undefined;
  const verified = await jwtVerify(token, secret, { algorithms: ["HS256"] }).catch(() => undefined);
  return verified?.payload.sub;
}
