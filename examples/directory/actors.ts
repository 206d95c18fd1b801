// A STAND-IN FOR SIGNING IN: these tokens are fixed and public. Put your own sessions or JWTs in their place.

export type Person = { readonly id: string; readonly roles: readonly string[] };

/** Who each bearer token stands for. */
export const ACTORS: ReadonlyMap<string, Person> = new Map([
  ["demo-ada", { id: "ada", roles: [] }],
  ["demo-ben", { id: "ben", roles: [] }],
  ["demo-support", { id: "sam", roles: ["support"] }],
  ["demo-admin", { id: "grace", roles: ["admin"] }],
]);

/** The actor of an `Authorization` header. Without a known token it is null, a stranger. */
export function actorFor(authorization: string | null | undefined): Person | null {
  const token = /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
  return ACTORS.get(token ?? "") ?? null;
}
