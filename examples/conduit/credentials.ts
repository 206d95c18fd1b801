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

/** Who an `Authorization` header stands for. Without a valid token it is null, a stranger. */
export async function actorFor(authorization = ""): Promise<{ id: string } | null> {
  const token = /^Token +(\S+)$/i.exec(authorization)?.[1];
  const verified = token && (await jwtVerify(token, secret, { algorithms: ["HS256"] }).catch(() => null));
  return verified && verified.payload.sub ? { id: verified.payload.sub } : null;
}
