export const ROWS = 1_000_000;
export const INDEX = "posts_newest";
const TENANTS = 200;
const AUTHORS_EACH = 20;

/** 1,000 actors, each of another tenant than the one before. */
export const actors = Array.from({ length: 1000 }, (_, index) => {
  const tenant = index % TENANTS;
  return { id: `user-${tenant}-${Math.floor(index / TENANTS)}`, orgId: `org-${tenant}` };
});

/**
 * A post a minute, up to yesterday. A fifth are drafts, and a twentieth are due next month, so no post becomes
 * visible during a run. Squaring makes the largest tenant 28 times the size of the smallest.
 */
export async function fillTable(pool) {
  await pool.query(`
    create table posts (
      id integer primary key,
      "orgId" text not null,
      "authorId" text not null,
      status text not null,
      title text not null,
      summary text not null,
      "publishAt" timestamptz(3) not null,
      "createdAt" timestamptz(3) not null
    );
    select setseed(0.5);
    insert into posts
    select
      id,
      'org-' || tenant,
      'user-' || tenant || '-' || floor(random() * ${AUTHORS_EACH}),
      case when random() < 0.2 then 'draft' else 'live' end,
      'Post number ' || id,
      repeat(md5(id::text), 4),
      case when random() < 0.05 then now() + interval '30 days' else created end,
      created
    from (
      select
        id,
        floor(random() ^ 2 * ${TENANTS}) as tenant,
        now() - interval '1 day' - (${ROWS} - id) * interval '1 minute' as created
      from generate_series(1, ${ROWS}) as id
    ) as drawn;
    create index ${INDEX} on posts ("orgId", "createdAt" desc, id)`);
  // Now, so that autovacuum does not start in the middle of the timings.
  await pool.query("vacuum analyze posts");
}
