import assert from "node:assert/strict";
import { actors, INDEX } from "./table.js";

/** The statement that a job sends, heard at the pool's one connection, below any ORM. */
async function statementOf(pool, job) {
  const client = await pool.connect();
  client.release();
  const sent = [];
  const { query } = Object.getPrototypeOf(client);
  client.query = (config, values, ...rest) => {
    sent.push({ text: config.text ?? config, values: Array.isArray(values) ? values : config.values });
    return query.call(client, config, values, ...rest);
  };
  try {
    await job();
  } finally {
    delete client.query;
  }
  assert.equal(sent.length, 1, "A page takes more than one statement");
  return sent[0];
}

async function planOf(pool, { text, values }) {
  const { rows } = await pool.query(`explain (analyze, timing off, summary off) ${text}`, values);
  return rows.map((row) => row["QUERY PLAN"]).join("\n");
}

/** Prints a job's statement and plan, and asserts that for every actor the index gives both the tenant and the order. */
export async function explain(pool, name, job) {
  for (const actor of actors) {
    const statement = await statementOf(pool, () => job(actor));
    const plan = await planOf(pool, statement);
    if (actor === actors.at(-1))
      console.log(`\n${name}\n${`${statement.text}\n${plan}`.replace(/^/gm, "  ")}`);
    const complaint = `${name} does not page through the index for ${actor.id}:\n${plan}`;
    assert.match(plan, new RegExp(`Index Scan using ${INDEX} .*\\n *Index Cond: \\("orgId" =`), complaint);
    assert.doesNotMatch(plan, /Seq Scan|Sort/, complaint);
  }
}
