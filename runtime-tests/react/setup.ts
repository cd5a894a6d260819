import { act, cleanup, renderHook } from "@testing-library/react";
import { ConvexProvider, ConvexReactClient } from "convex/react";
import { makeFunctionReference } from "convex/server";
import { createElement, type ReactNode } from "react";
import { onTestFinished } from "vitest";
import { serveSockets, settle, url } from "../_shared/wire.js";

export const list = makeFunctionReference<"query">("chat:list");
export const send = makeFunctionReference<"mutation">("chat:send");
export const notify = makeFunctionReference<"action">("chat:notify");

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });

type Provide = (client: ConvexReactClient, children: ReactNode) => ReactNode;

/** Renders a hook on a real client. `step` makes a change, and lets React and the client finish with it. */
export async function mount<Result, Props>(
  useHook: (props: Props) => Result,
  initialProps?: Props,
  provide: Provide = (client, children) => createElement(ConvexProvider, { client }, children),
) {
  const server = serveSockets();
  const client = new ConvexReactClient(url, server.options);
  const hook = renderHook(useHook, { initialProps, wrapper: ({ children }) => provide(client, children) });
  onTestFinished(cleanup);
  const step = (change: () => unknown = () => {}) =>
    act(async () => {
      change();
      await settle();
    });
  await step();
  return { ...hook, server, client, step };
}
