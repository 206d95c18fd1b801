// The `routes` option, checked and laid out. No actor is looked at, so a mistake shows for every caller.
import type { Report } from "../../../src/adapter/index.js";
import { descriptionOf } from "../description.js";
import type { Route } from "../route.js";

/** A route at one method and one path. */
export interface MountedRoute {
  /** In capitals. */
  readonly method: string;
  /** As OpenAPI spells it: `/users/{id}`. */
  readonly path: string;
  readonly id: string;
  /** As `routes` has it. */
  readonly key: string;
  readonly route: Route;
  /** The status of a success, unless a handler chooses it. */
  readonly status?: number;
  readonly hasTotal?: boolean;
  readonly mayConflict?: boolean;
}

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "TRACE"];
const PARAMETER = /\{([\w$]+)\}/g;

export function parameterNamesIn(path: string): string[] {
  return Array.from(path.matchAll(PARAMETER), ([, name]) => name!);
}

function templateOf(path: string, report: Report): string {
  const template = path.replace(/:([A-Za-z_$][\w$]*)/g, "{$1}");
  const names = parameterNamesIn(template);
  if (!path.startsWith("/") || /[\s{}()*?+#\\]/.test(template.replace(PARAMETER, "")))
    report(
      `OpenAPI cannot say the path "${path}"`,
      "Start it with /, and list each form of it with plain :parameters",
    );
  if (new Set(names).size < names.length) report(`"${path}" has two parameters of one name`, "Rename one");
  return template;
}

function mountedAt(key: string, handler: unknown, report: Report): Omit<MountedRoute, "id">[] {
  const description = descriptionOf(handler);
  const [, method, path] = /^(?:([A-Za-z]+) +)?(.*)$/s.exec(key) as unknown as [
    string,
    string | undefined,
    string,
  ];
  if (!description) {
    report(
      `the route "${key}" is neither a guard nor a resource`,
      "Give it what guard() or guard.resource() returned",
    );
  } else if (description.kind === "guard") {
    if (method && METHODS.includes(method.toUpperCase()))
      return [
        { key, method: method.toUpperCase(), path: templateOf(path, report), route: description.route },
      ];
    report(`the guard at "${key}" has no method that OpenAPI knows`, `Write it as "GET ${path}"`);
  } else if (method) {
    report(`the resource at "${key}" has methods of its own`, `Write it as "${path}"`);
  } else {
    const [many, one] = [path.replace(/(?<=.)\/$/, ""), `${path.replace(/\/$/, "")}/:id`];
    // The longer path holds the shorter, whose mistakes need no second report.
    const paths = { "/": templateOf(many, () => undefined), "/:id": templateOf(one, report) };
    return description.endpoints.map((endpoint) => ({ ...endpoint, key, path: paths[endpoint.path] }));
  }
  return [];
}

/** `getUsersById` for `GET /users/{id}`. Generated clients name their functions after it. */
function idFor({ method, path }: Omit<MountedRoute, "id">, taken: ReadonlySet<string>): string {
  const words = path.replace(PARAMETER, " by $1 ").match(/[A-Za-z\d]+/g) ?? [];
  const stem = method.toLowerCase() + words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("");
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}${count}`;
  return id;
}

export function mountedRoutesOf(routes: Readonly<Record<string, unknown>>, report: Report): MountedRoute[] {
  const mountedRoutes: MountedRoute[] = [];
  const ids = new Set<string>();
  const shapeOf = ({ path }: Pick<MountedRoute, "path">): string => path.replace(PARAMETER, "{}");
  for (const mounted of Object.entries(routes).flatMap(([key, handler]) => mountedAt(key, handler, report))) {
    const { method, path } = mounted;
    const twins = mountedRoutes.filter((other) => shapeOf(other) === shapeOf(mounted));
    if (twins.some((other) => other.method === method))
      report(`"${method} ${path}" is there twice`, "Leave one out");
    else if (twins[0] && twins[0].path !== path)
      report(
        `"${path}" and "${twins[0].path}" are one path to OpenAPI`,
        "Give their parameters the same names",
      );
    const id = idFor(mounted, ids);
    ids.add(id);
    mountedRoutes.push({ ...mounted, id });
  }
  return mountedRoutes;
}
