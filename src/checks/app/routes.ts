// Whether each HTTP route of the base still answers.
import { escapeRegExp } from "../../support/text.ts";
import type { Pushed } from "../push/push.ts";
import { clientCodeOf } from "./clients.ts";
import { placeIn } from "./places.ts";
import { matchesIn, placeOf } from "./references.ts";
import { type Change, type Mount, mountsOf, type Side } from "./sides.ts";

type Route = NonNullable<Pushed["http"]>[number];

/** With those of the components that are mounted at a prefix. */
export function routesOf({ http, definition, components }: Pushed): Route[] {
  const under = (prefix: string, routes: Route[]): Route[] =>
    routes.map(({ method, path }) => ({ method, path: prefix.replace(/\/$/, "") + path }));
  return [
    ...under(definition?.httpPrefix ?? "", http ?? []),
    ...Object.entries(definition?.httpMounts ?? {}).flatMap(([prefix, reference]) => {
      const component = components[reference.replace(/^.*\//, "")];
      return component ? under(prefix, routesOf(component)) : [];
    }),
  ];
}

/** A prefix ends in `*`. Routers such as Hono's also list paths with `:parameters`. */
function serves(route: Route, { method, path }: Route): boolean {
  const pattern = escapeRegExp(route.path)
    .replace(/\\\*$/, ".*")
    .replace(/(?<=\/):\w+/g, "[^/*]+");
  return route.method === method && new RegExp(`^${pattern}$`).test(path);
}

export function compareRoutes(base: Side, head: Side): Change[] {
  const now = routesOf(head.pushed);
  return routesOf(base.pushed)
    .filter((route) => !now.some((other) => serves(other, route)))
    .map(({ method, path }) => {
      const [start = ""] = path.split(/\*|(?<=\/):/);
      const pattern = `${escapeRegExp(start)}${start === path ? "(?![\\w/-])" : ""}`;
      return {
        kind: "client-break",
        subject: `${method} ${path}`,
        summary: "the route is gone, and answers 404",
        place: placeIn(mountsOf(head)[0] as Mount, "http", []),
        callers: start.length > 1 ? matchesIn(clientCodeOf(base), () => `(?<=["'\`}])${pattern}`).map(placeOf) : [],
        advice: "Keep it until every caller has moved, webhooks too.",
        cause: `route ${path}`,
      };
    });
}
