// A deployment's end of the clients' two protocols, in memory. `take` gives all that has happened since it last did.
import { during, throughout } from "./globals.js";

export const url = "https://calm-otter-123.convex.cloud";
const stamp = (count) => btoa(String.fromCharCode(count, 0, 0, 0, 0, 0, 0, 0));

export function token(subject, seconds = 600, more = {}) {
  const iat = Math.floor(Date.now() / 1000);
  return `e30.${btoa(JSON.stringify({ sub: subject, iat, exp: iat + seconds, ...more })).replaceAll("=", "")}.signature`;
}

export function deployment(clock) {
  const events = [];
  const note = (...event) => void events.push(event);
  let [socket, previous, time, isJammed, openingMs] = [undefined, undefined, 0, false, 0];
  const listeners = new Map();

  class Socket {
    static OPEN = 1;
    readyState = 0;
    version = { querySet: 0, identity: 0, ts: stamp(0) };
    wanted = { querySet: 0, identity: 0 };
    queries = new Map();
    removed = [];
    requests = [];
    answered = new Set();
    constructor(address) {
      note("connects", address);
      [previous, socket] = [socket, this];
      setTimeout(() => {
        if (this.readyState !== 0) return;
        this.readyState = 1;
        this.onopen?.({});
      }, openingMs);
      openingMs = 0;
    }
    send(text) {
      if (isJammed) {
        isJammed = false;
        throw new Error("jammed");
      }
      // These three are drawn by chance, or measured.
      const { sessionId, clientTs, event, ...message } = JSON.parse(text);
      if (sessionId)
        message.hasUuid = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(sessionId);
      if (clientTs ?? event) message.measures = Object.keys(event ?? { clientTs });
      // This one counts up for as long as the module is loaded.
      for (const { paginationOpts } of (message.modifications ?? []).flatMap(({ args }) => args ?? []))
        if (paginationOpts) paginationOpts.id = typeof paginationOpts.id;
      note("sends", message);
      if (message.type === "Mutation" || message.type === "Action") this.requests.push(message);
      if (message.type === "Authenticate") this.wanted.identity = message.baseVersion + 1;
      if (message.type === "ModifyQuerySet") this.wanted.querySet = message.newVersion;
      for (const change of message.modifications ?? []) {
        if (change.type === "Add") this.queries.set(change.queryId, change);
        else if (this.queries.delete(change.queryId))
          this.removed.push({ type: "QueryRemoved", queryId: change.queryId });
      }
    }
    close(code = 1000, reason = "") {
      note("closes");
      this.readyState = 3;
      queueMicrotask(() => this.onclose?.({ code, reason }));
    }
  }
  const push = (message) => socket?.readyState === 1 && socket.onmessage?.({ data: JSON.stringify(message) });

  /** `growth` is a page's status, or else a number of items that came after it was asked for. */
  function page({ paginationOpts: { cursor, endCursor, numItems } }, growth) {
    const [start, all] = [Number(cursor ?? 0), ["b", "d", "f", "h", "j", "l"]];
    const end = Number(endCursor ?? start + numItems + (Number(growth) || 0));
    const pageStatus = typeof growth === "string" ? growth : null;
    return {
      page: all.slice(start, end),
      isDone: end >= all.length,
      continueCursor: String(end),
      ...(growth !== undefined && end - start > 1 && { pageStatus, splitCursor: String(start + 1) }),
    };
  }

  const fetch =
    (status, body, name = "fetches") =>
    async (address, { headers, body: sent, ...rest }) => {
      note(name, String(address), rest, Object.fromEntries(new Headers(headers)), sent && JSON.parse(sent));
      // Long enough for a request that does not wait its turn to come first.
      for (let turn = 0; turn < 20; turn++) await undefined;
      note("answers");
      return new Response(JSON.stringify(body), { status });
    };

  return {
    note,
    options: { webSocketConstructor: Socket, unsavedChangesWarning: false },
    /**
     * Gives every query this outcome: `{ value }`, or `{ errorMessage }`. With `parts`, it comes in chunks.
     * With `only`, just the query at that position among the unanswered gets it.
     */
    transition({ clientClockSkew, serverTs, only, ...outcome }, growth, parts = 0) {
      if (socket?.readyState !== 1) return;
      const all = [...socket.queries.values()];
      const chosen =
        only === undefined ? all : [all.filter((query) => !socket.answered.has(query)).at(only) ?? []].flat();
      for (const query of chosen) socket.answered.add(query);
      const results = chosen.map(({ queryId, args: [args] }) => ({
        ...{ type: outcome.errorMessage ? "QueryFailed" : "QueryUpdated", queryId, logLines: [], journal: null },
        ...(args.paginationOpts && !outcome.errorMessage ? { value: page(args, growth) } : outcome),
      }));
      const startVersion = socket.version;
      socket.version = { ...socket.wanted, ts: stamp(++time) };
      const modifications = [...socket.removed.splice(0), ...results];
      const times = { clientClockSkew, serverTs };
      const message = { type: "Transition", startVersion, endVersion: socket.version, modifications, ...times };
      if (parts === 0) push(message);
      const text = JSON.stringify(message);
      for (let partNumber = 0, size = Math.ceil(text.length / parts); partNumber < parts; partNumber++) {
        const chunk = text.slice(partNumber * size, (partNumber + 1) * size);
        push({ type: "TransitionChunk", chunk, partNumber, totalParts: parts, transitionId: String(time) });
      }
    },
    /** A transition that changes nothing, from a version with these parts wrong. */
    stray: (wrong, modifications = []) =>
      socket &&
      push({
        type: "Transition",
        startVersion: { ...socket.version, ...wrong },
        endVersion: socket.version,
        modifications,
      }),
    /** Answers the oldest mutation or action. With `isKept`, the next answer is to the same. */
    respond({ isKept, ...outcome }) {
      const { type, requestId } = (isKept ? socket?.requests[0] : socket?.requests.shift()) ?? {};
      if (type)
        push({ type: `${type}Response`, requestId, success: true, logLines: [], ts: stamp(time + 1), ...outcome });
    },
    refuseToken: (authUpdateAttempted = true, age = 1) =>
      socket &&
      push({ type: "AuthError", error: "expired", baseVersion: socket.wanted.identity - age, authUpdateAttempted }),
    /** The next message cannot be sent. */
    jam: () => {
      isJammed = true;
    },
    /** The next socket takes this long to open. */
    lag: (milliseconds) => {
      openingMs = milliseconds;
    },
    /** The socket before this one, or this one once it is closed, still delivers a message. */
    echo: (message) => (socket?.readyState === 3 ? socket : previous)?.onmessage?.({ data: JSON.stringify(message) }),
    fail: (message) => socket?.onerror?.({ message }),
    /** Notes what `work` throws. */
    guard(work) {
      try {
        return work();
      } catch (error) {
        note("throws", error);
      }
    },
    /** Gives `work` a window, and a socket that needs no option. */
    inBrowser(work) {
      const window = {
        addEventListener: (name, listener) => listeners.set(name, listener),
        removeEventListener: (name) => listeners.delete(name),
      };
      return during({ window, WebSocket: Socket }, work);
    },
    fire(name) {
      const event = { preventDefault: () => note("prevents", name) };
      note(name, listeners.has(name), typeof listeners.get(name)?.(event), typeof event.returnValue);
    },
    push,
    drop: (code = 1011, reason = "InternalServerError") => socket?.readyState < 3 && socket.close(code, reason),
    /** Notes how a promise ends, whenever it does. */
    follow: (name, promise) =>
      void promise.then(
        (value) => note(name, "gives", value),
        (error) => note(name, "throws", error),
      ),
    fetch,
    /** Answers each request of `work` with this status and body. */
    http: (status, body, work) =>
      throughout({ fetch: fetch(status, body) }, async () => [await work(), events.splice(0)]),
    async take(milliseconds = 0) {
      await clock.advance(milliseconds);
      return events.splice(0);
    },
  };
}
