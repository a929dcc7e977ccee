import { rmSync } from "node:fs";
import path from "node:path";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import { cacheFolder } from "../build/compiler.ts";
import { CbangError } from "../error.ts";
import { PROFILE_VARIABLE } from "../hooks/network.ts";
import type { Sample } from "../profile/measure.ts";
import { measure, readSamples } from "../profile/record.ts";
import { renderProfile, summarize } from "../profile/report.ts";
import { writeOutput } from "./output.ts";

interface Arguments {
  readonly testFiles: string[];
  readonly grep?: string;
  readonly script?: string;
  readonly transaction?: string;
  readonly json?: string;
}

const profile: NewTaskActionFunction<Arguments> = async ({ testFiles, grep, script, transaction, json }, hre) => {
  const choices = [testFiles.length > 0 || grep !== undefined, script !== undefined, transaction !== undefined];
  if (choices.filter(Boolean).length > 1) throw new CbangError("Profile tests, a script or a transaction: one of them");
  if (transaction !== undefined && !/^0x[0-9a-f]{64}$/i.test(transaction)) {
    throw new CbangError("A transaction's hash is 0x followed by 64 hexadecimal digits");
  }
  if (json !== undefined && !json.endsWith(".json")) {
    throw new CbangError(`--json takes the file to write, and would overwrite ${json}: name one that ends in .json`);
  }
  // What is deployed is what should be measured, and `print!` costs gas.
  await hre.tasks.getTask("build").run({ defaultBuildProfile: "production", noTests: true });

  let outcome: unknown;
  const samples =
    transaction !== undefined
      ? await samplesOfTransaction(hre, transaction)
      : await samplesDuring(hre, async () => {
          outcome = await (script === undefined
            ? hre.tasks.getTask("test").run({ testFiles, grep, noCompile: true })
            : hre.tasks.getTask("run").run({ script, noCompile: true }));
        });
  if (samples.length === 0) {
    throw new CbangError(
      "Nothing to profile: no message to one of the project's C! contracts succeeded on the network",
    );
  }
  const summary = summarize(samples);
  console.log(`\n${renderProfile(summary)}`);
  if (json !== undefined) writeOutput(json, `${JSON.stringify(summary, undefined, 2)}\n`);
  return outcome;
};

async function samplesOfTransaction(hre: HardhatRuntimeEnvironment, hash: string): Promise<Sample[]> {
  const connection = await hre.network.create();
  try {
    return await measure(hre.artifacts, connection, { method: "debug_traceTransaction", params: [hash] });
  } finally {
    await connection.close();
  }
}

async function samplesDuring(hre: HardhatRuntimeEnvironment, run: () => Promise<void>): Promise<Sample[]> {
  const file = path.join(cacheFolder(hre.config), `profile-${process.pid}.jsonl`);
  writeOutput(file, "");
  process.env[PROFILE_VARIABLE] = file;
  try {
    await run();
    return readSamples(file);
  } finally {
    delete process.env[PROFILE_VARIABLE];
    rmSync(file, { force: true });
  }
}

export default profile;
