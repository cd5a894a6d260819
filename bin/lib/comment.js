// A step of the action: keeps one comment on the pull request equal to a file. It never fails the job.
import { readFileSync } from "node:fs";

const { COMMENT_NAME = "", COMMENT_TOKEN, GITHUB_API_URL, GITHUB_EVENT_PATH, GITHUB_REPOSITORY } = process.env;
const marker = `<!-- convex-compat ${Buffer.from(COMMENT_NAME).toString("hex")} -->`;
const pageSize = 100;

/** @type {(method: string, route: string, body?: string) => Promise<any>} */
async function request(method, route, body) {
  const response = await fetch(`${GITHUB_API_URL}${route}`, {
    method,
    headers: { authorization: `Bearer ${COMMENT_TOKEN}`, accept: "application/vnd.github+json" },
    body: body === undefined ? null : JSON.stringify({ body }),
    signal: AbortSignal.timeout(30_000),
  });
  if (!response.ok) throw new Error(`GitHub answered ${response.status}`);
  return response.json();
}

/**
 * Anyone can write the marker, so the author counts too. A job's own token is a bot's, and has no user.
 * @type {(comments: string) => Promise<number | undefined>}
 */
async function ownComment(comments) {
  const self = await request("GET", "/user").catch(() => undefined);
  for (let page = 1; ; page++) {
    /** @type {{ id: number, body?: string, user?: { login: string, type: string } }[]} */
    const some = await request("GET", `${comments}?per_page=${pageSize}&page=${page}`);
    const own = some.find(
      ({ body, user }) => body?.startsWith(marker) && (self ? user?.login === self.login : user?.type === "Bot"),
    );
    if (own || some.length < pageSize) return own?.id;
  }
}

/** @type {(file: string) => Promise<void>} */
async function comment(file) {
  const pull = GITHUB_EVENT_PATH && JSON.parse(readFileSync(GITHUB_EVENT_PATH, "utf8")).pull_request;
  if (!pull || !COMMENT_TOKEN) return;
  if (pull.head.repo?.full_name !== GITHUB_REPOSITORY)
    return console.log("A pull request from a fork cannot be commented on. The job summary has the report.");
  const issues = `/repos/${GITHUB_REPOSITORY}/issues`;
  const body = `${marker}\n${readFileSync(file, "utf8")}`;
  const id = await ownComment(`${issues}/${pull.number}/comments`);
  await (id
    ? request("PATCH", `${issues}/comments/${id}`, body)
    : request("POST", `${issues}/${pull.number}/comments`, body));
}

await comment(process.argv[2] ?? "").catch(({ message }) =>
  console.log(
    `No comment was written: ${message}. Give the job \`pull-requests: write\`. The job summary has the report.`,
  ),
);
