// npm on Node 20 silently skips the native part of Hardhat's EVM, an optional dependency that asks for Node 22.
// This runs after each install, by then under the project's own Node, where a second install picks it up.
import { npm } from "./npm.js";

try {
  await import("@nomicfoundation/edr");
} catch {
  npm("install --no-save --ignore-scripts --include=dev --loglevel=error");
}
