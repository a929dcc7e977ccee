import { spawnSync } from "node:child_process";

/**
 * Runs npm in the current folder, and ends this process if it fails.
 * @param {string} command
 */
export function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
