#!/usr/bin/env node
import { type Outcome, run } from "./run.js";

function print(stream: NodeJS.WriteStream, text: string | undefined): Promise<void> {
  // A reader that has seen enough, such as `head`, closes the pipe.
  stream.on("error", () => undefined);
  return new Promise((resolve) => stream.write(text === undefined ? "" : `${text}\n`, () => resolve()));
}

const { status, output, error }: Outcome = await run(process.argv.slice(2));
await print(process.stdout, output);
await print(process.stderr, error);
// The module that was loaded may have left a server or a connection open.
process.exit(status);
