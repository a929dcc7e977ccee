/** Build time beside solc-js via-IR, in one process. Each compiler has built every program once before it is timed. */
import { SUITES } from "../gas/snapshot.ts";
import { compileSolidity } from "../solidity.ts";
import { inputOf } from "../sources.ts";
import { printTable, reportTarget } from "../table.ts";
import { time } from "./timing.ts";
import { buildWithoutProofs } from "./without-proofs.ts";

const LEAST_SPEEDUP = 10;

export function reportBuilds(): void {
  const pairs = SUITES.map(({ contract, source, peers }) => ({
    contract,
    ours: () => buildWithoutProofs(inputOf(source)),
    theirs: () => compileSolidity(peers.Solidity, contract, true),
  }));
  for (const { ours, theirs } of pairs) [ours, theirs].forEach((build) => build());
  const rows = pairs.map(({ contract, ours, theirs }) => ({ contract, ours: time(9, ours), theirs: time(3, theirs) }));
  printTable(
    "Build time without proofs, in milliseconds",
    ["Contract", "C!", "solc-js via-IR", "Times as fast"],
    rows.map(({ contract, ours, theirs }) => [
      contract,
      ours.toFixed(1),
      theirs.toFixed(0),
      (theirs / ours).toFixed(1),
    ]),
  );
  const slow = rows.filter(({ ours, theirs }) => theirs < LEAST_SPEEDUP * ours).map(({ contract }) => contract);
  reportTarget(`each is at least ${LEAST_SPEEDUP} times as fast`, slow);
}
