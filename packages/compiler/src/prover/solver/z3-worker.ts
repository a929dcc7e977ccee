/**
 * The thread in which Z3 runs. Each job gets a fresh context, so that its use of the budget does not depend on the
 * jobs before it. The synchronous export is used because the asynchronous wrapper sometimes corrupts its input.
 */
import { createRequire } from "node:module";
import { parentPort } from "node:worker_threads";
import type { Answer, Job, WorkerMessage } from "./z3.ts";

interface Emscripten {
  ccall(name: string, returns: "number", types: string[], args: unknown[]): number;
  ccall(name: string, returns: "string", types: string[], args: unknown[]): string;
  ccall(name: string, returns: null, types: string[], args: unknown[]): void;
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
}

const load = createRequire(import.meta.url)("z3-solver/build/z3-built.js") as () => Promise<Emscripten>;
const z3 = await load();

/** At making a model smaller. */
const MOST_ATTEMPTS = 40;

function evaluate(context: number, commands: string): string {
  // A string argument would go on the module's stack, which a long script overflows.
  const bytes = Buffer.from(`${commands}\0`);
  const pointer = z3._malloc(bytes.length);
  z3.HEAPU8.set(bytes, pointer);
  const output = z3.ccall("Z3_eval_smtlib2_string", "string", ["number", "number"], [context, pointer]);
  z3._free(pointer);
  return output.trim();
}

function answer(job: Job, context: number): Answer {
  const run = (commands: string): string => {
    const output = evaluate(context, commands);
    // After an error Z3 drops the command and answers anyway.
    if (/\(error|unsupported/.test(output)) throw new Error(`Z3 said ${output.slice(0, 300)}`);
    return output;
  };
  const check = (budget: number): Answer["status"] => {
    const output = evaluate(context, `(set-option :rlimit ${budget}) (check-sat-using ${job.tactic})`);
    run("(set-option :rlimit 0)");
    if (output === "sat" || output === "unsat") return output;
    if (output === "unknown" || /resource limit|canceled/.test(output)) return "unknown";
    throw new Error(`Z3 said ${output.slice(0, 300)}`);
  };
  const readModel = (): Map<string, string> => {
    const names = [...job.wanted, ...job.preferences.flat()];
    const output = names.length === 0 ? "" : run(`(get-value (${names.join(" ")}))`);
    const pairs = [...output.matchAll(/\(\w+\s+(?:([#\w]+)|\(-\s+(\d+)\))\)/g)];
    if (pairs.length !== names.length) throw new Error("Z3 gave a model that can't be read");
    const spell = ([, plain, negative]: string[]): string =>
      ({ true: "1", false: "0" })[plain] ?? plain?.replace("#", "0") ?? `-${negative}`;
    return new Map(names.map((name, index) => [name, spell(pairs[index])]));
  };

  run(job.script);
  const status = check(job.budget);
  if (status !== "sat") return { status, values: [] };
  let model = readModel();
  let attemptsLeft = MOST_ATTEMPTS;
  for (const alternatives of job.preferences) {
    for (const preference of alternatives) {
      run(`(push) (assert ${preference})`);
      if (model.get(preference) === "1") break;
      if (attemptsLeft-- > 0 && check(Math.ceil(job.budget / 20)) === "sat") {
        model = readModel();
        break;
      }
      run("(pop)");
    }
  }
  const values = job.wanted.map((name) => model.get(name) as string);
  return { status, values };
}

const send = (message: WorkerMessage): void => parentPort?.postMessage(message);

parentPort?.on("message", (job: Job) => {
  const configuration = z3.ccall("Z3_mk_config", "number", [], []);
  const context = z3.ccall("Z3_mk_context", "number", ["number"], [configuration]);
  z3.ccall("Z3_del_config", null, ["number"], [configuration]);
  z3.ccall("set_noop_error_handler", null, ["number"], [context]);
  send({ kind: "started" });
  try {
    send({ kind: "answer", answer: answer(job, context) });
    z3.ccall("Z3_del_context", null, ["number"], [context]);
  } catch (error) {
    send({ kind: "failure", message: error instanceof Error ? error.message : String(error) });
  }
});
