import path from "node:path";
import { writeAtomically } from "@cbang/compiler/node";
import { CbangError } from "../error.ts";

/** Writes generated text to the file that `--out` names, or else prints it. */
export function deliver(
  { text, omitted = [] }: { text: string; omitted?: readonly string[] },
  out: string | undefined,
): void {
  for (const reason of omitted) console.error(`warning: ${reason}`);
  if (out === undefined) return void process.stdout.write(text);
  writeOutput(out, text);
  console.log(`Wrote ${out}`);
}

export function writeOutput(file: string, text: string): void {
  try {
    writeAtomically(path.resolve(file), text);
  } catch (error) {
    throw new CbangError(`Can't write ${file}: ${(error as Error).message}`);
  }
}
