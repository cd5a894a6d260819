import { spawnSync } from "node:child_process";
import path from "node:path";

/**
 * Installs packages of conda-forge into `prefix`, with whichever client is on the PATH. It needs no root.
 * @param {string} prefix
 * @param {string[]} packages
 * @param {string} scratch A folder for the client's downloads.
 */
export function installFromCondaForge(prefix, packages, scratch) {
  const env = {
    ...process.env,
    MAMBA_ROOT_PREFIX: path.join(scratch, "mamba"),
    CONDA_PKGS_DIRS: path.join(scratch, "downloads"),
    CONDA_REGISTER_ENVS: "false",
  };
  const args = [
    "create",
    "--yes",
    "--quiet",
    "--prefix",
    prefix,
    "--override-channels",
    "--channel",
    "conda-forge",
    ...packages,
  ];
  for (const client of ["micromamba", "mamba", "conda"]) {
    const { error, status, stderr } = spawnSync(client, args, { env, encoding: "utf8" });
    if (status === 0) return;
    if (!error) throw new Error(`${client} failed: ${stderr.trim().split("\n").at(-1)}`);
  }
  throw new Error("there is no micromamba, mamba or conda on the PATH");
}
