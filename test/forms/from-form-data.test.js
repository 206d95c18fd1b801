import fc from "fast-check";
import { allow, boolean, collection, dictionary, model, number, string } from "fieldgate";
import { describeForm, fromFormData } from "fieldgate/forms";
import { expect, test } from "vitest";

const parse = (query) => fromFormData(new URLSearchParams(query));
const creating = (blueprints) =>
  model({ name: "Thing", policies: [allow("*")], blueprints }).interact({ actor: null, scope: "create" });

test.each([
  ["dots nest", "a.b.c=1&a.d=2", { a: { b: { c: "1" }, d: "2" } }],
  ["brackets nest, and mix with dots", "a[b][c]=1&a[b].d=2", { a: { b: { c: "1", d: "2" } } }],
  ["repeats become an array", "a=1&b=x&a=2", { a: ["1", "2"], b: "x" }],
  ["empty brackets make an array of even one", "a[]=1", { a: ["1"] }],
  ["each use of empty brackets is a new item", "a[][b]=1&a[][b]=2", { a: [{ b: "1" }, { b: "2" }] }],
  ["indices give the order", "a[10]=z&a.2=y&a[0]=x", { a: ["x", "y", "z"] }],
  [
    "an index gathers the fields of its item",
    "a.0.b=1&a.1.b=2&a[0][c]=3",
    { a: [{ b: "1", c: "3" }, { b: "2" }] },
  ],
  ["a huge index takes no room", "a[4294967294]=y&a[99999999999999]=z&a[1]=x", { a: ["x", "y", "z"] }],
  ["a key in brackets may hold dots", "a[b.example]=1", { a: { "b.example": "1" } }],
  ["a quoted number is a key", 'a["42"]=1', { a: { 42: "1" } }],
  ["a number beside keys is a key", "a.1=x&a.b=y", { a: { 1: "x", b: "y" } }],
  ["a number at the top is a key", "0=x", { 0: "x" }],
  ["a blank twin gives way to parts", "a=&a.0=x&b=&b.c=y", { a: ["x"], b: { c: "y" } }],
  ["a value that clashes with parts is not lost", "a=1&a.b=2", { a: ["1", { b: "2" }] }],
  [
    "a malformed name is one key",
    "a[b=1&a..b=2&.a=3&a]=4&=5",
    { "a[b": "1", "a..b": "2", ".a": "3", "a]": "4", "": "5" },
  ],
  ["text is left as it is", "a=+007+&b=", { a: " 007 ", b: "" }],
])("%s", (_rule, query, data) => {
  expect(parse(query)).toStrictEqual(data);
});

test("no name reaches a prototype", () => {
  const data = parse(
    '__proto__.x=1&a[__proto__][x]=1&b["__proto__"].x=1&constructor.prototype.x=1&toString=1',
  );
  expect(JSON.stringify(data)).toBe('{"constructor":{"prototype":{"x":"1"}},"toString":"1"}');
  expect(Object.getPrototypeOf(data)).toBe(Object.prototype);
  expect({}.x).toBeUndefined();
});

test.each([".a", "[a]", "[]", "[", '["'])("a name with %s a million times over is one key", (step) => {
  const name = `a${step.repeat(1_000_000)}`;
  expect(Object.keys(fromFormData([[name, "x"]]))[0] === name).toBe(true);
});

test("a name may come 200,000 times", () => {
  expect(parse("a=1&b[]=2&".repeat(200_000))).toMatchObject({
    a: { length: 200_000 },
    b: { length: 200_000 },
  });
});

test("a file is passed on, and a file input with none is blank", () => {
  const form = new FormData();
  form.append("docs.cv", new File(["text"], "cv.txt"));
  form.append("docs.photo", new File([], ""));
  expect(fromFormData(form)).toEqual({ docs: { cv: form.get("docs.cv"), photo: "" } });
});

test("anything but form data is refused", () => {
  for (const wrong of [undefined, "a=1", { a: "1" }])
    expect(() => fromFormData(wrong)).toThrow(/takes a FormData/);
});

test("a hidden twin tells an unticked box and an emptied list from absent ones", () => {
  const signingUp = creating({
    news: boolean({ default: true }),
    tags: collection(string(), { default: ["new"] }),
  });
  const post = (query) => signingUp.collide(parse(query)).value;
  expect(post("")).toEqual({ news: true, tags: ["new"] });
  expect(post("news=false&tags=")).toEqual({ news: false, tags: [] });
  expect(post("news=false&news=on&tags=&tags=a")).toEqual({ news: true, tags: ["a"] });
});

test("the name that describeForm gives a dictionary's entry leads back to its key, whatever that is", () => {
  const stocking = creating({ stock: dictionary(number()) });
  const key = fc.string({ unit: fc.constantFrom(...'a01.[]"\\ \né'.split("")) });
  fc.assert(
    fc.property(key, (text) => {
      const [{ name }] = describeForm(stocking, ["stock", text]);
      expect(fromFormData([[name, "1"]])).toStrictEqual({ stock: { [text]: "1" } });
    }),
    { seed: 5, numRuns: 1000 },
  );
});
