// Stands in for the backend below convex/server: it records each syscall, and answers with the least that will do.

const row = { _id: "id1", _creationTime: 1, n: { $integer: "AQAAAAAAAAA=" }, text: "a" };

const metadata = {
  ...{ name: "a:b", componentPath: "part", class: "s16", ip: "::1", userAgent: "agent" },
  ...{ requestId: "request", scheduledFunctionId: "id3", authToken: "token" },
};

/** Has a router answer a request, as the backend would. `route` is the path that the backend matched. */
export async function request(router, path, method, route) {
  const sent = [];
  let response;
  globalThis.Convex = {
    jsSyscall(op, given) {
      sent.push([op, given.convexJson]);
      response = given.response;
      return response ? "response" : new Request(`https://site.example${path}`, { method });
    },
  };
  const result = await router.runRequest('{ "a": 1 }', route);
  return [sent, result, response.status, response.ok && (await response.text())];
}

/**
 * Runs a registered function as the backend would. `rows` is how many documents a query finds.
 * With a `refusal`, each asynchronous syscall fails with that.
 */
export async function invoke(registered, rows = 1, args = {}, refusal = undefined) {
  const sent = [];
  let left = 0;
  function answer(name) {
    if (name === "queryStream") left = rows;
    const answers = {
      queryStream: { queryId: 1 },
      queryStreamNext:
        name === "queryStreamNext" && left-- > 0 ? { done: false, value: row } : { done: true, value: null },
      queryPage: {
        page: Array(rows).fill(row),
        isDone: rows < 2,
        continueCursor: "next",
        splitCursor: null,
        pageStatus: null,
      },
      get: rows > 0 ? row : null,
      insert: { _id: "id2" },
      count: rows,
      "db/normalizeId": { id: rows > 0 ? "id1" : null },
      getUserIdentity: rows > 0 ? { tokenIdentifier: "a|b", subject: "b" } : null,
      "actions/vectorSearch": { results: [{ _id: "id1", _score: 0.5 }] },
      storageGet: rows > 0 ? { blob: "YQ==", contentType: rows > 1 ? "a/b" : null } : null,
      getFunctionMetadata: metadata,
      getRequestMetadata: metadata,
      getDeploymentMetadata: { ...metadata, ...(rows > 0 && { region: "here" }) },
      getTransactionMetrics: row,
      getSnapshotTs: row.n,
      storageGetMetadata: { storageId: "file", sha256: "x", size: 1, contentType: null },
    };
    return name in answers
      ? answers[name]
      : /(schedule|Url|Handle|Store|Jwt|Token)$/.test(name)
        ? "answer"
        : /Udf$|^actions\/(query|mutation|action)/.test(name)
          ? row
          : null;
  }
  function syscall(op, json) {
    sent.push([op, JSON.parse(json)]);
    return JSON.stringify(answer(op.replace("1.0/", "")));
  }
  globalThis.Convex = {
    syscall,
    asyncSyscall: async (...both) => (refusal ? Promise.reject(refusal) : syscall(...both)),
    jsSyscall: async (op, given) => `answer ${sent.push([op, given])}`,
  };
  const json = JSON.stringify([args]);
  const running = registered.isHttp
    ? registered.invokeHttpAction(args).then((result) => JSON.stringify(result ?? null))
    : registered.isAction
      ? registered.invokeAction("request", json)
      : registered.isQuery
        ? registered.invokeQuery(json)
        : registered.invokeMutation(json);
  const result = await running.then(JSON.parse, (error) => error);
  // An error's wording is compared apart from the rest, so it has to be thrown.
  if (result instanceof Error) throw result;
  return { sent, result };
}
