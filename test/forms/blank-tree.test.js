import { allow, container, model, recursive, string } from "fieldgate";
import { blank } from "fieldgate/forms";
import { expect, test } from "vitest";

test("a form that is left alone adds no container that only leads to a tree's next level", () => {
  const Path = model({
    name: "Path",
    policies: [allow("*")],
    blueprints: { step: recursive((self) => container({ name: string(), link: container({ next: self }) })) },
  });
  const editing = Path.interact({ actor: null, scope: "update", existing: { step: { name: "a" } } });
  expect(blank(editing)).toEqual({ step: { name: "a" } });
  expect(editing.collide(blank(editing)).value).toEqual({});
});
