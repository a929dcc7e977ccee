import { parentPort } from "node:worker_threads";
import { examine } from "./examine.ts";

parentPort?.on("message", (sources: Record<string, string | Uint8Array>) => {
  try {
    parentPort?.postMessage({ reach: examine(sources) });
  } catch (error) {
    parentPort?.postMessage({ fault: error instanceof Error ? error.stack : String(error) });
  }
});
