// Shared by the server and the page.
import {
  allow,
  boolean,
  choice,
  email,
  integer,
  lowercase,
  max,
  min,
  minLength,
  model,
  number,
  string,
  trim,
} from "fieldgate";

export const Booking = model({
  name: "Booking",
  roles: ["staff"],
  policies: [allow("*", ["read", "create"])],
  blueprints: {
    name: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] }),
    email: string({ required: true, sanitizers: [trim(), lowercase()], validators: [email()] }),
    seats: number({ required: true, validators: [integer(), min(1), max(8)] }),
    area: choice(["inside", "terrace"], { default: "inside" }),
    reminder: boolean({ default: true }),
    discount: number({
      label: "Discount in percent",
      default: 0,
      validators: [min(0), max(50)],
      policies: [allow("*", "read"), allow("staff")],
    }),
  },
});

/** A STAND-IN FOR SIGNING IN: anyone who adds `?staff` to the address is staff. */
export function actorAt(address: string): { roles: string[] } | null {
  return new URL(address, "http://localhost").searchParams.has("staff") ? { roles: ["staff"] } : null;
}
