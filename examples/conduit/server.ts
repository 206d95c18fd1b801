import cors from "cors";
import express from "express";
import { guardFor } from "./guard.js";
import { router as articles } from "./routes/articles.js";
import { router as comments } from "./routes/comments.js";
import { router as profiles } from "./routes/profiles.js";
import { router as users } from "./routes/users.js";

const guard = guardFor("body");
const app = express();
app.use(cors(), guard.bodies({ limit: "1mb" }));
app.use("/api", users, profiles, articles, comments);
app.use(guard.problems());

const server = app.listen(Number(process.env.PORT || 3000), "127.0.0.1", (error) => {
  if (error) throw error;
  const address = server.address();
  if (typeof address === "object") console.log(`Conduit is at http://127.0.0.1:${address?.port}/api`);
});
