import { act, cleanup, renderHook } from "@testing-library/react";
import { ConvexProvider, ConvexReactClient } from "convex/react";
import { createElement, type ReactNode } from "react";
import { onTestFinished } from "vitest";
import { serveSockets, settle, url } from "./wire.js";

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
  const step = async (change: () => unknown = () => {}) => {
    await act(async () => {
      change();
      await settle();
    });
    // Effects ran as that ended, and may have opened the connection.
    await act(() => settle());
  };
  await step();
  return { ...hook, server, client, step };
}

/** The result of a hook, or what it throws. */
export function caught(useHook: () => unknown): any {
  try {
    return useHook();
  } catch (error) {
    return error;
  }
}
