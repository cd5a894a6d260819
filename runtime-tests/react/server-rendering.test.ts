// @vitest-environment node
import { ConvexProvider, ConvexReactClient, useQuery } from "convex/react";
import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { expect, test } from "vitest";
import { list, serveSockets, url } from "../_shared/wire.js";

test("a query renders as loading, and opens no connection", () => {
  const server = serveSockets();
  const Messages = () => useQuery(list, {}) ?? "loading";
  const html = renderToString(
    createElement(ConvexProvider, { client: new ConvexReactClient(url, server.options) }, createElement(Messages)),
  );
  expect([html, server.sockets]).toEqual(["loading", []]);
});
