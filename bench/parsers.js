// How the time of each parser grows with its input, on the texts that would slow a careless one.
import { IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import express from "express";
import { allow, collection, container, dictionary, model, string } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import { fromFormData } from "fieldgate/forms";
import { accessMatrix, diffAccess } from "fieldgate/inspect";
import { duration, printTable, timeInTurns } from "./compare.js";

// Both outgrow V8's young heap, so the ratio is the parser's and not the collector's.
const SIZES = [20_000, 200_000];
const times = (size, each) => Array.from({ length: size }, (_, at) => each(at));

const Page = model({
  name: "Page",
  policies: [allow("*")],
  blueprints: {
    title: string(),
    words: dictionary(string()),
    links: collection(container({ url: string() })),
  },
});

/** A request without a socket, since Node's limit on a URL would keep these from the parser. */
function asking(options, search) {
  const app = express().set("query parser", false);
  app.get("/", expressGuard({ actor: () => null })(Page, options), (_req, res) => res.end());
  return () => {
    const req = Object.assign(new IncomingMessage(new Socket()), { method: "GET", url: `/?${search}` });
    app(req, new ServerResponse(req));
  };
}

function readingMatrix(condition, roles = ["admin"]) {
  const matrix = accessMatrix(Page);
  Object.assign(matrix.models.Page, { roles, record: { read: condition } });
  return () => {
    try {
      return diffAccess(matrix, matrix);
    } catch (error) {
      if (!error.message.includes("is damaged")) throw error;
    }
  };
}

const nesting = (entries) => () => fromFormData(entries);

const JOBS = {
  "form, many names": (size) => nesting(times(size, (at) => [`links[${size - at}].url`, "x"])),
  "form, a name of open quotes": (size) => nesting([[`a["${'\\"['.repeat(size / 10)}`, "x"]]),
  "form in a guard, many names": (size) =>
    asking({ query: Page }, times(size, (at) => `words[${at}]=x`).join("&")),
  "list, many conditions": (size) => asking({ list: true }, "filter[nothing]=x&".repeat(size)),
  "list, a long key": (size) => asking({ list: true }, `filter${"[in]".repeat(size)}[=x`),
  "list, a long sort": (size) => asking({ list: true }, `sort=${"-title,".repeat(size)}`),
  "matrix, many roles": (size) => {
    const roles = times(size, (at) => `role${at}`);
    return readingMatrix(roles.join(" or "), roles);
  },
  "matrix, open quotes": (size) => readingMatrix('"\\'.repeat(size)),
};

const rows = [["", ...SIZES.map((size) => size.toLocaleString("en")), "time"]];
for (const [name, prepare] of Object.entries(JOBS)) {
  const [small, large] = await timeInTurns(SIZES.map(prepare));
  rows.push([name, duration(small), duration(large), `${(large / small).toFixed(1)}×`]);
}
printTable("Parsers, at ten times the size", rows);
