// Stands in for the backend below convex/server: it records each syscall, and answers with the least that will do.

const row = { _id: "id1", _creationTime: 1, n: { $integer: "AQAAAAAAAAA=" }, text: "a" };

/** Runs a registered function as the backend would. `rows` is how many documents a query finds. */
export async function invoke(registered, rows = 1, args = {}) {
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
      storageGetMetadata: { storageId: "file", sha256: "x", size: 1, contentType: null },
    };
    return name in answers
      ? answers[name]
      : /schedule$|Url$|Handle$/.test(name)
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
    asyncSyscall: async (...both) => syscall(...both),
    jsSyscall: async (op, given) => void sent.push([op, Object.keys(given)]),
  };
  const json = JSON.stringify([args]);
  const running = registered.isAction
    ? registered.invokeAction("request", json)
    : registered.isQuery
      ? registered.invokeQuery(json)
      : registered.invokeMutation(json);
  const result = await running.then(JSON.parse, (error) => error);
  // An error's wording is compared apart from the rest, so it has to be thrown.
  if (result instanceof Error) throw result;
  return { sent, result };
}
