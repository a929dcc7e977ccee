import { parentPort, workerData } from "node:worker_threads";
import { examine, examineBuild } from "./examine.ts";

parentPort?.on("message", async (sources: Record<string, string | Uint8Array>) => {
  try {
    const reach = examine(sources);
    if (workerData.builds && reach === "accepted") await examineBuild(sources);
    parentPort?.postMessage({ reach });
  } catch (error) {
    parentPort?.postMessage({ fault: error instanceof Error ? error.stack : String(error) });
  }
});
