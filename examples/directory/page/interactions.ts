// The page's questions to the model. They are drafts: the page only has records as this visitor read them.
import type { Interaction } from "fieldgate";
import { User } from "../model.js";
import type { Entry } from "./api.js";
import type { Visitor } from "./visitors.js";

export type Writing = Interaction<object, unknown, false>;

export function reading({ actor }: Visitor, entry: Entry): Pick<Interaction, "can"> {
  return User.interact({ actor, scope: "read", existing: entry, draft: true });
}

/** An update of `entry`, or a create if there is none. */
export function writing({ actor }: Visitor, entry: Entry | undefined): Writing {
  return entry
    ? User.interact({ actor, scope: "update", existing: entry, draft: true })
    : User.interact({ actor, scope: "create", draft: true });
}

/** An admin may give a new record every field, so this has them all. */
export const everything: Writing = User.interact({
  actor: { roles: ["admin"] },
  scope: "create",
  draft: true,
});
