/** What `runTests` takes and gives. Nothing here loads the EVM. */
import type { Diagnostic, LoadedFile } from "../api.ts";

export interface TestOptions {
  /** Given `file > test_name`, with the file as `displayPath` shows it. */
  readonly select?: (title: string) => boolean;
  /** Fixes the inputs of every property. Without one, a seed is drawn and reported. */
  readonly seed?: number;
  /** How many inputs each property must pass. */
  readonly runs?: number;
  readonly coverage?: boolean;
  /** The command that takes `--seed`, which a property that fails names. */
  readonly command?: string;
  /** Turns a path from the source root into the one to show. */
  readonly displayPath?: (path: string) => string;
  /** Called as each test ends. */
  readonly onResult?: (result: TestResult) => void;
}

export interface TestResult {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly status: "passed" | "failed";
  readonly milliseconds: number;
  /** How many inputs a property was given, shrinking aside. */
  readonly runs?: number;
  /** What went wrong, the source line, the call stack and a property's inputs. */
  readonly failure?: string;
  /** From `print!`. For a property, that of the last run or of the failing one. */
  readonly output?: readonly string[];
}

export interface FileCoverage {
  readonly file: string;
  /** Every line on which a statement starts, in order. */
  readonly lines: readonly { readonly line: number; readonly hits: number }[];
}

export interface TestRun {
  /** After an error, no test has run. */
  readonly diagnostics: Diagnostic[];
  readonly files: LoadedFile[];
  readonly seed: number;
  readonly results: TestResult[];
  readonly coverage?: FileCoverage[];
}

export function renderLcov(coverage: readonly FileCoverage[], displayPath = (path: string): string => path): string {
  return coverage
    .flatMap(({ file, lines }) => [
      "TN:",
      `SF:${displayPath(file).replace(/[\r\n]/g, " ")}`,
      ...lines.map(({ line, hits }) => `DA:${line},${hits}`),
      `LF:${lines.length}`,
      `LH:${lines.filter(({ hits }) => hits > 0).length}`,
      "end_of_record",
    ])
    .map((row) => `${row}\n`)
    .join("");
}
