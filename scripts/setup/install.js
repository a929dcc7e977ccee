// Installs what the lockfile names unless it is there already, then builds the packages.
// This is JavaScript because it runs before the project's own Node is installed.
import { existsSync, readFileSync } from "node:fs";
import { npm } from "./npm.js";

/**
 * @param {string} lockfile
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(lockfile) {
  return existsSync(lockfile) ? JSON.parse(readFileSync(lockfile, "utf8")).packages : {};
}

const installed = packagesIn("node_modules/.package-lock.json");
const upToDate = Object.entries(packagesIn("package-lock.json")).every(
  ([folder, { version, optional }]) =>
    !folder.includes("node_modules/") || optional || (existsSync(folder) && installed[folder]?.version === version),
);

// `npm ci` ends with the `prepare` script, which builds.
npm(upToDate ? "run --silent build" : "ci --include=dev --loglevel=error");
