// What a handler is given, and may return, for files, transient fields, decimals and trees.
import express from "express";
import { allow, collection, container, decimal, file, model, recursive, string } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import multer from "multer";
import type { Same } from "./expect.js";

const Offer = model({
  name: "Offer",
  policies: [allow("*")],
  blueprints: {
    price: decimal({ required: true }),
    photo: file({ set: async ({ size }) => size }),
    proof: file(),
    code: string({ transient: true, required: true }),
  },
});
const tree = recursive((self) =>
  container({ label: string({ required: true }), children: collection(self) }),
);

const app = express();
const guard = expressGuard({ actor: () => null });

app.post("/", multer().any(), guard(Offer), (req) => {
  true satisfies Same<typeof req.body, { price: string; photo?: number }>;
});

app.post(
  "/",
  multer().single("sheet"),
  guard(
    Offer,
    { body: { sheet: file({ required: true, set: ({ name }) => name }), proof: file() } },
    ({ body }) => {
      true satisfies Same<typeof body, { sheet: string }>;
    },
  ),
);

guard(Offer, { body: { tree }, response: { tree } }, ({ body }) => {
  const label = body.tree?.children?.[0]?.children?.[0]?.label;
  true satisfies Same<typeof label, string | undefined>;
  return { tree: body.tree };
});
guard(Offer, { response: { tree } }, () => ({ tree: { label: "a", children: [{ label: "b" }] } }));
// @ts-expect-error -- a label is text at every level
guard(Offer, { response: { tree } }, () => ({ tree: { label: "a", children: [{ label: true }] } }));
