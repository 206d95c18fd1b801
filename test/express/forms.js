// Posts the same entries through each parser of forms.
import multer from "multer";
import { guard } from "./support.js";

/** `entries` are pairs of a name and its text, or its `file`. */
export function multipart(request, entries) {
  for (const [name, value] of entries) {
    if (typeof value === "string") request.field(name, value);
    else request.attach(name, Buffer.from(value.content), { filename: value.name, contentType: value.type });
  }
  return request;
}

export const upload = (name, content = name, type = "image/png") => ({ name, content, type });

export const urlEncoded = (request, entries) =>
  request.type("form").send(String(new URLSearchParams(entries)));

export const parsersOf = (express) => [
  { parser: "guard.bodies", parse: guard.bodies({ forms: true }), send: urlEncoded },
  { parser: "urlencoded", parse: express.urlencoded({ extended: false }), send: urlEncoded },
  { parser: "extended urlencoded", parse: express.urlencoded({ extended: true }), send: urlEncoded },
  { parser: "multer", parse: multer().none(), send: multipart },
];

/** The entries of `a=1&b=2`, in which nothing is escaped. */
export const entriesOf = (text) => text.split("&").map((pair) => pair.split(/=(.*)/s, 2));
