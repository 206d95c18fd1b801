// Prints the size of a small browser bundle beside its peers, and fails if it is too large or holds too much.
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { printTable } from "./compare.js";

const LIMIT = 21_000;

const PROGRAMS = {
  fieldgate: `import { allow, email, minLength, model, number, string, trim } from "fieldgate";
    export const User = model({ name: "User", policies: [allow("*")], blueprints: {
      name: string({ sanitizers: [trim()], validators: [minLength(2)] }),
      email: string({ validators: [email()] }),
      age: number(),
    } });`,
  zod: `import * as z from "zod";
    export const User = z.object({ name: z.string().trim().min(2), email: z.email(), age: z.number() });`,
  "valibot and CASL": `import * as v from "valibot";
    import { createMongoAbility } from "@casl/ability";
    export const User = v.object({
      name: v.pipe(v.string(), v.trim(), v.minLength(2)), email: v.pipe(v.string(), v.email()), age: v.number(),
    });
    export const parse = (data) => v.safeParse(User, data);
    export const ability = createMongoAbility([{ action: "manage", subject: "User" }]);`,
};

/** What that model does not import, and so must not pay for. */
const NOT_IMPORTED =
  /calendar|collection|container|dictionary|compiled|keyed-merge|poly|variant|sibling|structure-verdicts|isURL/;

async function bundle(contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    metafile: true,
    write: false,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  const files = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file);
  return { code: outputFiles[0].text, bytes: gzipSync(outputFiles[0].contents).length, files };
}

const bundles = await Promise.all(Object.values(PROGRAMS).map(bundle));
printTable(
  "Browser bundle, minified and gzipped",
  Object.keys(PROGRAMS).map((name, at) => [name, `${bundles[at].bytes.toLocaleString("en")} bytes`]),
);

const [{ code, bytes, files }] = bundles;
const faults = [
  ...(bytes > LIMIT ? [`it is above the limit of ${LIMIT.toLocaleString("en")} bytes`] : []),
  ...(/\bFunction\(|\beval\(/.test(code) ? ["it generates code"] : []),
  ...files.filter((file) => NOT_IMPORTED.test(file)).map((file) => `it holds ${file}`),
];
for (const fault of faults) console.error(`The fieldgate bundle fails: ${fault}.`);
process.exitCode = faults.length > 0 ? 1 : 0;
