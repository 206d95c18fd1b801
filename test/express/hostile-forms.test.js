import express from "express";
import { allow, collection, container, json, model, string } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import multer from "multer";
import request from "supertest";
import { expect, test } from "vitest";

const Note = model({
  name: "Note",
  policies: [allow("*")],
  blueprints: { tags: collection(string()), extra: json(), place: container({ city: string() }) },
});

function post(name, between = (_req, _res, next) => next()) {
  const guard = expressGuard({ actor: () => null });
  const app = express().post("/", multer().none(), between, guard(Note), (req, res) => res.json(req.body));
  return request(app).post("/").field("place.city", "Lyon").field(name, "x");
}

test("the holes that a huge index makes in a multipart list are not walked", async () => {
  let looks = 0;
  const countLooks = (req, _res, next) => {
    req.body.tags = new Proxy(req.body.tags, { has: (list, key) => (looks++, key in list) });
    next();
  };
  expect((await post("tags[1000000]", countLooks)).body).toStrictEqual({
    tags: ["x"],
    place: { city: "Lyon" },
  });
  expect(looks).toBeLessThan(10);
});

test("a very deep multipart name is past the limit, and is no error of the server", async () => {
  expect((await post(`extra${"[a]".repeat(4000)}`)).status).toBe(413);
});
