// Stands in for a deployment while the convex CLI generates code. It only analyses, and stores nothing.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { messageOf, RunError } from "../../support/errors.ts";
import { type Analyser, startAnalyser } from "./analysis/analyse.ts";
import { answerToPush } from "./analysis/answer.ts";
import { withoutUngiven } from "./analysis/ungiven.ts";
import type { Analysis, PushRequest } from "./push.ts";
import { type Violation, violationsIn } from "./violations.ts";

export interface AnalysisServer {
  port: number;
  /** Other users of the machine can reach the port, and must not get their code evaluated. */
  adminKey: string;
  /** Empty if the CLI pushed nothing. */
  outcome: { analysis?: Analysis; violations?: Violation[]; error?: unknown };
  stop(): void;
}

async function bodyOf(request: IncomingMessage): Promise<PushRequest> {
  const bytes = await buffer(request);
  const decode = { br: brotliDecompressSync, gzip: gunzipSync }[request.headers["content-encoding"] ?? ""];
  return JSON.parse((decode ? decode(bytes) : bytes).toString());
}

export async function startAnalysisServer(
  projectDir: string,
  home: string,
  variables: Record<string, string>,
): Promise<AnalysisServer> {
  let analyser: Analyser | undefined;
  const adminKey = randomUUID();
  const outcome: AnalysisServer["outcome"] = {};

  async function answer(request: IncomingMessage): Promise<object> {
    analyser ??= startAnalyser(home);
    // With no module on record, the CLI sends them all.
    if (request.url === "/api/get_config_hashes") {
      return { config: { functions: "convex/", authInfo: [] }, moduleHashes: [], nodeDependencies: [] };
    }
    if (request.url !== "/api/deploy2/start_push") {
      throw new RunError(`This convex asks a deployment for ${request.url}, which convex-compat cannot answer.`);
    }
    const push = await bodyOf(request);
    const analysis = await analyser.analyse({ push, projectDir, variables });
    const { violations, unchecked } = await withoutUngiven(
      violationsIn(push, analysis, projectDir),
      analysis,
      async (more) => {
        analyser?.stop();
        analyser = startAnalyser(home);
        const again = await analyser.analyse({ push, projectDir, variables: { ...variables, ...more } });
        return violationsIn(push, again, projectDir);
      },
    );
    outcome.analysis = { ...analysis, unchecked: [...analysis.unchecked, ...unchecked] };
    outcome.violations = violations;
    if (outcome.violations.some(({ stopsCodegen }) => stopsCodegen)) throw new Error("A module did not load.");
    return answerToPush(outcome.analysis.evaluated);
  }

  const server = createServer(async (request, response) => {
    const reply = (status: number, body: object): unknown =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    if (!request.headers.authorization?.endsWith(adminKey)) return reply(403, { code: "BadAdminKey", message: "" });
    try {
      reply(200, await answer(request));
    } catch (error) {
      outcome.error ??= error;
      // The CLI would retry after a server error.
      reply(400, { code: "InvalidModules", message: messageOf(error) });
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    adminKey,
    outcome,
    stop() {
      server.close().closeAllConnections();
      analyser?.stop();
    },
  };
}
