import { boolean, collection, container, date, deny, number, ref, string } from "fieldgate";
import supertest from "supertest";
import { describe, expect, test } from "vitest";
import { ada, as, guard, issuesOf, noor, open, route, show, User, VERSIONS } from "./support.js";

const Listed = User.extend({
  blueprints: { active: boolean(), joinedAt: date(), name: string({ policies: [deny("*", "summary")] }) },
});
const list = show((req) => req.fieldgate.list);
const admin = as("grace", "admin");

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const get = (query, options, handler = list) =>
    route(express, guard(Listed, { list: true, ...options }), handler).get(`/?${query}`);
  const filterOf = async (query) => (await get(query).set(admin)).body.given.filter;

  test.each(["simple", "extended", false])(
    "a list is read whichever the query parser: %s",
    async (parser) => {
      const app = express()
        .set("query parser", parser)
        .get("/", guard(Listed, { list: true }), list);
      const response = await supertest(app)
        .get("/?filter[age][gte]=18&filter[plan]=PRO&sort=-joinedAt,name&limit=20&offset=40")
        .set(admin);
      expect(response.body.given).toStrictEqual({
        filter: [
          { path: ["years"], op: "gte", value: 18 },
          { path: ["plan"], op: "eq", value: "pro" },
        ],
        sort: [
          { path: ["joinedAt"], direction: "desc" },
          { path: ["name"], direction: "asc" },
        ],
        limit: 20,
        offset: 40,
      });
    },
  );

  test.each(["", "limit=&offset=&sort=", "other=1"])("?%s asks for the first 50", async (query) => {
    expect((await get(query)).body.given).toStrictEqual({ filter: [], sort: [], limit: 50, offset: 0 });
  });

  test.each(["eq", "ne", "gt", "gte", "lt", "lte"])("%s is an operator", async (op) => {
    expect(await filterOf(`filter[age][${op}]=7`)).toStrictEqual([{ path: ["years"], op, value: 7 }]);
  });

  test.each([
    "filter[age][in]=1,2,3",
    "filter[age][in]=1&filter[age][in]=2,3",
    "filter[age][in][]=1&filter[age][in][]=2&filter[age][in][]=3",
    "filter%5Bage%5D%5Bin%5D%5B0%5D=1&filter%5Bage%5D%5Bin%5D%5B1%5D=2,3",
  ])("in takes commas and repeats: %s", async (query) => {
    expect(await filterOf(query)).toStrictEqual([{ path: ["years"], op: "in", value: [1, 2, 3] }]);
  });

  test("any other repeat is one more condition, and a comma in it is text", async () => {
    const filter = await filterOf("filter[tags]=a,b&filter[tags]=c");
    expect(filter.map(({ value }) => value)).toStrictEqual(["a,b", "c"]);
  });

  test.each(["filter[address.city]", "filter[address][city]", "filter[address][city][eq]"])(
    "%s names a nested field",
    async (key) => {
      expect(await filterOf(`${key}=Oslo`)).toStrictEqual([
        { path: ["address", "city"], op: "eq", value: "Oslo" },
      ]);
    },
  );

  test("values are converted to their field's type", async () => {
    const shown = show(({ fieldgate }) => fieldgate.list.filter.map(({ value }) => value.valueOf()));
    const response = await get("filter[active]=yes&filter[joinedAt][lt]=1970-01-02", {}, shown);
    expect(response.body.given).toStrictEqual([true, 86_400_000]);
  });

  test("a sort may be repeated, and a field's first mention counts", async () => {
    expect((await get("sort=+name&sort[]=-age,-name")).body.given.sort).toStrictEqual([
      { path: ["name"], direction: "asc" },
      { path: ["years"], direction: "desc" },
    ]);
  });

  describe.each([
    { field: "password", why: "no one reads it", who: admin },
    { field: "plan", why: "only its owner reads it", who: as("ada") },
    { field: "phone", why: "it is masked", who: as("sam", "support") },
    { field: "address.street", why: "it is closed inside an open container", who: {} },
    { field: "years", why: "it is a stored key", who: admin },
    { field: "__proto__", why: "it is no field", who: admin },
  ])("$field cannot be queried, since $why", ({ field, who }) => {
    test.each(["filter[@]=pro", "filter[@][gt]=a", "filter[@][contains]=ab", "sort=-@"])(
      "?%s is refused in the words for an unknown field",
      async (query) => {
        const closed = await get(query.replace("@", field)).set(who);
        const unknown = await get(query.replace("@", "nonesuch")).set(who);
        expect([closed.status, closed.body.errors[0].code]).toStrictEqual([400, "forbidden"]);
        expect(closed.text).toBe(unknown.text.replaceAll("nonesuch", field));
      },
    );
  });

  test.each([
    { scope: "summary" },
    { responseScope: "summary" },
    { scope: "summary", responseScope: "read" },
  ])("a field that is closed under %o cannot be queried there", async (options) => {
    expect((await get("sort=name", options)).status).toBe(400);
    expect((await get("sort=age", options)).status).toBe(300);
  });

  test.each([
    ["filter[age]=12abc", "/filter/age type"],
    ["filter[age]=", "/filter/age type"],
    ["filter[age][in]=1,x", "/filter/age/in type"],
    ["filter[age][like]=1", "/filter/age/like choice"],
    ["filter[address]=Oslo", "/filter/address forbidden"],
    ["filter=age", "/filter type"],
    ["filter.age=1", "/filter type"],
    ["filter[age=1", "/filter type"],
    ["filter[age][]=1", "/filter type"],
    ["sort[name]=desc", "/sort type"],
    ["limit=0", "/limit min"],
    ["limit=1001", "/limit max"],
    ["limit=1.5", "/limit integer"],
    ["limit=1&limit=2", "/limit type"],
    ["limit[max]=1", "/limit type"],
    ["offset=-1", "/offset min"],
  ])("?%s is refused, never dropped", async (query, issue) => {
    const response = await get(query);
    expect([response.status, issuesOf(response)]).toStrictEqual([400, [issue]]);
  });

  test("limits of 1 and 1,000 pass", async () => {
    expect((await get("limit=1")).body.given.limit).toBe(1);
    expect((await get("limit=1000")).body.given.limit).toBe(1000);
  });

  test("a filter holds at most 100 conditions and 1,000 values", async () => {
    const conditions = (count) => "filter[age]=1&".repeat(count);
    const values = (count) => `filter[age][in]=${Array(count).fill(1).join()}`;
    expect(await filterOf(conditions(100))).toHaveLength(100);
    expect((await filterOf(values(1000)))[0].value).toHaveLength(1000);
    expect(issuesOf(await get(conditions(101)))).toStrictEqual(["/filter limit"]);
    expect(issuesOf(await get(values(1001)))).toStrictEqual(["/filter limit"]);
  });

  test("a query model takes the other keys, and refuses those that it does not know", async () => {
    const options = { query: open("Search", { q: string() }) };
    const shown = show((req) => [req.query, req.fieldgate.list.filter.length]);
    expect((await get("q=a&filter[age]=1&limit=5", options, shown)).body.given).toStrictEqual([
      { q: "a" },
      1,
    ]);
    expect(issuesOf(await get("filters=1", options))).toStrictEqual(["/filters forbidden"]);
  });

  test("a handler that changes its list does not change the next request's", async () => {
    await get(
      "sort=age",
      {},
      show((req) => req.fieldgate.list.sort[0].path.pop()),
    );
    expect((await get("sort=age")).body.given.sort[0].path).toStrictEqual(["years"]);
  });

  test.each([
    { shape: "a list", response: undefined, wrap: (items) => items },
    {
      shape: "an envelope",
      response: open("Page", { page: container({ items: collection(ref(User)) }), total: number() }),
      wrap: (items) => ({ page: { items }, total: items.length }),
    },
  ])(
    "a hidden record in $shape is a mistake of the server, and is not dropped",
    async ({ response, wrap }) => {
      const api = route(express, guard(User, { list: true, response }), (_req, res) =>
        res.json(wrap([ada, noor])),
      );
      expect((await api.get("/").set(admin)).status).toBe(200);
      expect((await api.get("/")).status).toBe(500);
      expect(api.errors[0].message).toContain("Leave it out in the store");
    },
  );
});
