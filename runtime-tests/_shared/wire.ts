// A deployment's end of the two protocols, in memory. It speaks only what goes over the wire.
import { expect, onTestFinished, vi } from "vitest";

export const url = "https://calm-otter-123.convex.cloud";

/** Each kind of value, and how it is sent. */
export const values: [name: string, value: any, json: unknown][] = [
  ["null", null, null],
  ["a string", "é\n😀", "é\n😀"],
  ["a boolean", false, false],
  ["a number", -1.5, -1.5],
  ["an int64", -2n, { $integer: "/v////////8=" }],
  ["NaN", Number.NaN, { $float: "AAAAAAAA+H8=" }],
  ["infinity", Number.POSITIVE_INFINITY, { $float: "AAAAAAAA8H8=" }],
  ["negative zero", -0, { $float: "AAAAAAAAAIA=" }],
  ["an array", [1, [2n]], [1, [{ $integer: "AgAAAAAAAAA=" }]]],
  ["an object", { a: { b: 1n } }, { a: { b: { $integer: "AQAAAAAAAAA=" } } }],
];

export interface Sent {
  path: string;
  headers: Record<string, string>;
  body: any;
  cache?: string;
}

/** Replaces fetch until the test ends. */
export function serveHttp(answer: (sent: Sent) => Response | Promise<Response>): Sent[] {
  const requests: Sent[] = [];
  vi.stubGlobal("fetch", async (address: string, { method, headers, body, cache }: RequestInit) => {
    expect([method, address.slice(0, url.length)]).toEqual(["POST", url]);
    const sent = {
      path: address.slice(url.length),
      headers: Object.fromEntries(new Headers(headers)),
      body: body && JSON.parse(String(body)),
      cache,
    };
    requests.push(sent);
    return answer(sent);
  });
  onTestFinished(() => void vi.unstubAllGlobals());
  return requests;
}

export const success = (value: unknown) => new Response(JSON.stringify({ status: "success", value }));

/** Lets every pending promise and due timer run. */
export const settle = (milliseconds = 0) => vi.advanceTimersByTimeAsync(milliseconds);

const timestamp = (count: number) => btoa(String.fromCharCode(count, 0, 0, 0, 0, 0, 0, 0));

/** Pass `options` to a client. Time stands still until `settle` moves it. */
export function serveSockets() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const sockets: Socket[] = [];

  class Socket {
    static OPEN = 1;
    readyState = 0;
    sent: any[] = [];
    version = { querySet: 0, identity: 0, ts: timestamp(0) };
    onopen?: (event: object) => void;
    onmessage?: (event: { data: string }) => void;
    onclose?: (event: { code: number; reason: string }) => void;
    url: string;
    constructor(address: string) {
      this.url = address;
      sockets.push(this);
      setTimeout(() => {
        if (this.readyState !== 0) return;
        this.readyState = 1;
        this.onopen?.({});
      });
    }
    send(text: string) {
      this.sent.push(JSON.parse(text));
    }
    close() {
      this.readyState = 3;
      queueMicrotask(() => this.onclose?.({ code: 1000, reason: "" }));
    }
  }

  let clock = 0;
  const current = () => sockets.at(-1) as Socket;
  const sent = (type: string) => current().sent.filter((message) => message.type === type);
  const send = (message: object) => current().onmessage?.({ data: JSON.stringify(message) });
  /** The queries that the client is subscribed to on this connection. */
  const queries = () => {
    const changes = sent("ModifyQuerySet").flatMap(({ modifications }) => modifications);
    return changes.filter(
      ({ type, queryId }) =>
        type === "Add" && !changes.some((other) => other.type === "Remove" && other.queryId === queryId),
    );
  };

  /** Acknowledges all that was sent, and gives each query the result that `resultOf` has for it, if any. */
  function transition(resultOf: (query: { udfPath: string; args: any[] }) => object | undefined = () => undefined) {
    const modifications = queries().flatMap((query) => {
      const result = resultOf(query);
      const type = result && "errorMessage" in result ? "QueryFailed" : "QueryUpdated";
      return result ? { type, queryId: query.queryId, logLines: [], journal: null, ...result } : [];
    });
    const endVersion = {
      querySet: sent("ModifyQuerySet").at(-1)?.newVersion ?? 0,
      identity: sent("Authenticate").length,
      ts: timestamp(++clock),
    };
    const startVersion = current().version;
    current().version = endVersion;
    send({ type: "Transition", startVersion, endVersion, modifications });
  }

  /** A mutation counts as done only once a transition has passed its timestamp. */
  function respond({ type, requestId }: { type: string; requestId: number }, outcome: object) {
    send({ type: `${type}Response`, requestId, success: true, logLines: [], ts: timestamp(clock + 1), ...outcome });
  }

  const options = {
    webSocketConstructor: Socket as unknown as typeof WebSocket,
    unsavedChangesWarning: false,
    logger: { logVerbose() {}, log() {}, warn() {}, error() {} },
  };
  return { options, sockets, sent, send, queries, transition, respond, drop: () => current().close() };
}
