import { allow, choice, email, keepLast, mask, model, ownedBy, string, trim } from "fieldgate";

export const User = model({
  name: "User",
  roles: ["support", "admin"],
  relations: { self: ownedBy("id") },
  policies: [allow("*", ["read", "create"]), allow("admin")],
  blueprints: {
    name: string({ required: true, sanitizers: [trim()] }),
    email: string({ validators: [email()], policies: [allow("*", "create"), allow("self")] }),
    phone: string({ policies: [allow("self"), mask("support", keepLast(4))] }),
    plan: choice(["free", "pro"], { default: "free", policies: [allow("self", "read"), allow("admin")] }),
  },
});
