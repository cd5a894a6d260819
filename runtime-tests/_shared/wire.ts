// A deployment's end of the two protocols, in memory. It speaks only what goes over the wire.
import { makeFunctionReference } from "convex/server";
import { expect, onTestFinished, vi } from "vitest";

export const url = "https://calm-otter-123.convex.cloud";
export const list = makeFunctionReference<"query">("chat:list");
export const send = makeFunctionReference<"mutation">("chat:send");
export const notify = makeFunctionReference<"action">("chat:notify");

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
  const fetch = async (address: string, { method, headers, body, cache }: RequestInit) => {
    expect([method, address.slice(0, url.length)]).toEqual(["POST", url]);
    const sent = {
      path: address.slice(url.length),
      headers: Object.fromEntries(new Headers(headers)),
      body: body && JSON.parse(String(body)),
      cache,
    };
    requests.push(sent);
    return answer(sent);
  };
  hostWith({ fetch });
  return requests;
}

export const success = (value: unknown) => new Response(JSON.stringify({ status: "success", value }));

/** Lets every pending promise and due timer run. */
export const settle = (milliseconds = 0) => vi.advanceTimersByTimeAsync(milliseconds);

const timestamp = (count: number) => btoa(String.fromCharCode(count, 0, 0, 0, 0, 0, 0, 0));

/** The messages of one connection that break the protocol. */
function breachesOf(messages: any[]): object[] {
  const versions: Record<string, number> = { ModifyQuerySet: 0, Authenticate: 0 };
  const used = new Set<string>();
  const isFirstUse = (id: string) => !used.has(id) && Boolean(used.add(id));
  return messages.filter((message, index) => {
    const { type, baseVersion, newVersion = baseVersion + 1, requestId, modifications = [] } = message;
    if ((type === "Connect") !== (index === 0)) return true;
    if (type === "Mutation" || type === "Action") return !(requestId >= 0 && isFirstUse(`request ${requestId}`));
    if (!(type in versions)) return false;
    const follows = baseVersion === versions[type] && newVersion > baseVersion;
    versions[type] = newVersion;
    const isSound = ({ type, queryId }: any) =>
      queryId >= 0 && isFirstUse(`${type} ${queryId}`) && used.has(`Add ${queryId}`);
    return !follows || !modifications.every(isSound);
  });
}

/** A token that lasts so many seconds from now. */
export function jwt(seconds: number, sub = "me"): string {
  const iat = Math.floor(Date.now() / 1000);
  return `e30.${btoa(JSON.stringify({ sub, iat, exp: iat + seconds })).replaceAll("=", "")}.signature`;
}

/** Pass `options` to a client. Time stands still until `settle` moves it. */
export function serveSockets() {
  vi.useFakeTimers();
  const sockets: Socket[] = [];
  onTestFinished(() => {
    vi.useRealTimers();
    expect(sockets.flatMap(({ sent }) => breachesOf(sent))).toEqual([]);
  });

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
    close(code = 1000, reason = "") {
      this.readyState = 3;
      queueMicrotask(() => this.onclose?.({ code, reason }));
    }
  }

  let clock = 0;
  const current = () => sockets.at(-1) as Socket;
  const sent = (type: string) => current().sent.filter((message) => message.type === type);
  const push = (message: object) => current().onmessage?.({ data: JSON.stringify(message) });
  /** The queries that the client is subscribed to on this connection. */
  const queries = () => {
    const changes = sent("ModifyQuerySet").flatMap(({ modifications }) => modifications);
    return changes.filter(
      ({ type, queryId }) =>
        type === "Add" && !changes.some((other) => other.type === "Remove" && other.queryId === queryId),
    );
  };

  /** Acknowledges all that was sent, and gives each query the result that `resultOf` has for it, if any. */
  function transition(
    resultOf: (query: { udfPath: string; args: any[] }) => object | undefined = () => undefined,
    deliver: (message: object) => void = push,
  ) {
    const modifications = queries().flatMap((query) => {
      const result = resultOf(query);
      const type = result && "errorMessage" in result ? "QueryFailed" : "QueryUpdated";
      return result ? { type, queryId: query.queryId, logLines: [], journal: null, ...result } : [];
    });
    const removals = sent("ModifyQuerySet")
      .filter(({ baseVersion }) => baseVersion >= current().version.querySet)
      .flatMap(({ modifications }) => modifications.filter(({ type }: any) => type === "Remove"))
      .map(({ queryId }) => ({ type: "QueryRemoved", queryId }));
    const endVersion = {
      querySet: sent("ModifyQuerySet").at(-1)?.newVersion ?? 0,
      identity: sent("Authenticate").length,
      ts: timestamp(++clock),
    };
    const startVersion = current().version;
    current().version = endVersion;
    deliver({ type: "Transition", startVersion, endVersion, modifications: [...removals, ...modifications] });
  }

  /** A mutation counts as done only once a transition has passed its timestamp. */
  function respond({ type, requestId }: { type: string; requestId: number }, outcome: object) {
    push({ type: `${type}Response`, requestId, success: true, logLines: [], ts: timestamp(clock + 1), ...outcome });
  }

  const options = {
    webSocketConstructor: Socket as unknown as typeof WebSocket,
    unsavedChangesWarning: false,
    logger: { addLogLineListener: () => () => {}, logVerbose() {}, log: vi.fn(), warn: vi.fn(), error: vi.fn() },
  };
  return {
    options,
    sockets,
    sent,
    send: push,
    queries,
    transition,
    respond,
    drop: (code?: number, reason?: string) => current().close(code, reason),
  };
}

export type Server = ReturnType<typeof serveSockets>;

/** Replaces globals until the test ends. */
export function hostWith(globals: object) {
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  onTestFinished(() => void vi.unstubAllGlobals());
}

/** What is written to the console until the test ends, each line after its level. */
export function watchConsole(): string[] {
  const lines: string[] = [];
  for (const level of ["debug", "log", "warn", "error"] as const) {
    const spy = vi
      .spyOn(console, level)
      .mockImplementation((...parts) => void lines.push(`${level} ${parts.join(" ")}`));
    onTestFinished(() => spy.mockRestore());
  }
  return lines;
}

/** Answers a paginated query over these items. A cursor is the number of items before it. */
export const pagesOf =
  (items: unknown[]) =>
  ({ args: [{ paginationOpts }] }: { args: any[] }) => {
    const start = Number(paginationOpts.cursor ?? 0);
    const end = Number(paginationOpts.endCursor ?? start + paginationOpts.numItems);
    return { value: { page: items.slice(start, end), isDone: end >= items.length, continueCursor: String(end) } };
  };
