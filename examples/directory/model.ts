// Shared by the server and the page, so it imports nothing but fieldgate.
import {
  allow,
  boolean,
  choice,
  collapseSpaces,
  collection,
  container,
  date,
  email,
  integer,
  keepLast,
  lowercase,
  mask,
  maskEmail,
  matches,
  max,
  maxLength,
  min,
  minLength,
  model,
  normalizeUnicode,
  number,
  only,
  ownedBy,
  pattern,
  ref,
  string,
  stripControls,
  trim,
} from "fieldgate";

const tidy = [stripControls(), normalizeUnicode(), collapseSpaces(), trim()];

/** Anyone gives it when signing up. From then on it is for its owner and admins. */
const personal = [allow("*", "create"), allow(["self", "admin"])];

export const User = model({
  name: "User",
  roles: ["support", "admin"],
  inherits: { admin: ["support"] },
  relations: {
    self: ownedBy("id"),
    listed: matches({ listed: true }),
  },
  policies: [
    allow("*", ["read", "create"]),
    allow("self", "update"),
    allow("admin"),
    // To everyone else, a person who is not listed does not exist.
    only(["listed", "self", "support"], "read"),
  ],
  blueprints: {
    id: string({ label: "ID", policies: [allow("*", "read")] }),
    name: string({
      label: "Name",
      required: true,
      sanitizers: tidy,
      validators: [minLength(2), maxLength(80)],
    }),
    team: choice(["engineering", "design", "sales", "operations"], { label: "Team", nullable: true }),
    email: string({
      label: "Email",
      required: true,
      sanitizers: [trim(), lowercase()],
      validators: [email()],
      policies: [...personal, mask("support", maskEmail())],
    }),
    phone: string({
      label: "Phone",
      nullable: true,
      sanitizers: tidy,
      validators: [pattern(/^\+?[\d ()-]{7,20}$/, "must be a phone number, such as +1 202 555 0199")],
      policies: [...personal, mask("support", keepLast(4))],
    }),
    // No policy lets anyone read it.
    password: string({
      label: "Password",
      required: true,
      validators: [minLength(10), maxLength(200)],
      policies: [allow("*", "create"), allow("self", "update")],
    }),
    plan: choice(["free", "pro"], {
      label: "Plan",
      default: "free",
      policies: [allow(["self", "support"], "read"), allow("admin")],
    }),
    desk: number({
      label: "Desk number",
      description: "Leave it empty if you have no fixed desk.",
      nullable: true,
      validators: [integer(), min(1), max(999)],
      policies: [...personal, allow("authenticated", "read"), allow("support", "update")],
    }),
    awayUntil: date({
      label: "Away until",
      nullable: true,
      policies: [...personal, allow("authenticated", "read")],
    }),
    listed: boolean({ label: "Listed in the directory", default: true }),
    address: container(
      {
        street: string({
          label: "Street",
          sanitizers: tidy,
          validators: [maxLength(80)],
          policies: personal,
        }),
        city: string({ label: "City", sanitizers: tidy, validators: [maxLength(80)] }),
        country: string({ label: "Country", sanitizers: tidy, validators: [maxLength(80)] }),
      },
      { label: "Address" },
    ),
    devices: collection(
      container({
        serial: string({ label: "Serial number", required: true, validators: [maxLength(40)] }),
        name: string({ label: "Device", required: true, sanitizers: tidy, validators: [maxLength(80)] }),
        // The owner never sees it, and does not lose it by editing the list.
        cost: number({ label: "Cost", validators: [min(0)], policies: [allow("admin")] }),
      }),
      {
        label: "Devices",
        key: "serial",
        default: [],
        validators: [maxLength(20)],
        policies: [allow(["self", "admin"]), allow("support", "read")],
      },
    ),
    managerId: string({
      label: "Manager's ID",
      nullable: true,
      policies: [allow("support", "read"), allow("admin")],
    }),
    manager: ref(() => User, { label: "Manager", policies: [allow("authenticated", "read")] }),
    joinedAt: date({ label: "Joined", policies: [allow("*", "read")] }),
  },
});
