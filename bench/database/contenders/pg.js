import { sqlWhere } from "../fieldgate.js";
import { PAGE_SIZE, reading } from "../policy.js";

export const sqlCondition = (actor) => sqlWhere(reading(actor), { dialect: "postgres" });

const byHand = (actor) => ({
  text: `"orgId" = $1 and ((status = 'live' and "publishAt" <= $2) or "authorId" = $3)`,
  values: [actor.orgId, new Date(), actor.id],
});

export function pgContenders(pool) {
  async function page({ text, values }) {
    const query = `select * from posts where ${text} order by "createdAt" desc, id limit ${PAGE_SIZE}`;
    return (await pool.query(query, values)).rows;
  }
  return {
    "pg by hand": (actor) => page(byHand(actor)),
    sqlWhere: (actor) => page(sqlCondition(actor)),
  };
}
