// One server process on a database that a test has made. It prints its port, and ends when its input does.
import { HOSTS } from "./hosts/index.js";
import { appFor, thingModel } from "./support.js";

const [name, address] = process.argv.slice(2);
const host = HOSTS.find((each) => each.name === name);
const database = await host.open(address);
const server = appFor(thingModel(host), database.store()).listen(0, "127.0.0.1", () =>
  console.log(server.address().port),
);
process.stdin.resume().on("end", () => process.exit());
