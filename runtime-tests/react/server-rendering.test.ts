// @vitest-environment node
import { ConvexProvider, ConvexReactClient, useQuery } from "convex/react";
import { makeFunctionReference } from "convex/server";
import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { expect, test } from "vitest";
import { serveSockets, url } from "../_shared/wire.js";

test("a query renders as loading, and opens no connection", () => {
  const server = serveSockets();
  const Messages = () => useQuery(makeFunctionReference<"query">("chat:list"), {}) ?? "loading";
  const html = renderToString(
    createElement(ConvexProvider, { client: new ConvexReactClient(url, server.options) }, createElement(Messages)),
  );
  expect([html, server.sockets]).toEqual(["loading", []]);
});
