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
  try {
    writeAtomically(path.resolve(out), text);
  } catch (error) {
    throw new CbangError(`Can't write ${out}: ${(error as Error).message}`);
  }
  console.log(`Wrote ${out}`);
}
