/** From a checked program to its contracts: lowering, the backend, and all that an artifact says about the code. */
import type { CompileInput, Contract, FunctionOutline, Hex, RemovedCheck, Settings, SourceRange } from "./api.ts";
import { FatalProblem, type Problem } from "./diagnostics/problem.ts";
import { locationOf } from "./diagnostics/render.ts";
import type { SourceFile, Span } from "./diagnostics/span.ts";
import { generate } from "./evm/generate.ts";
import { MAX_CODE_SIZE } from "./evm/limits.ts";
import type { Generated } from "./evm/output.ts";
import { messageSelector } from "./lowering/code/messages.ts";
import { abiOf, distinct } from "./lowering/contract/abi.ts";
import { type Lowered, lowerActor } from "./lowering/contract/entries.ts";
import { natspecOf } from "./lowering/contract/natspec.ts";
import { storageLayoutOf } from "./lowering/contract/storage-layout.ts";
import { type Findings, selectorHex } from "./lowering/unit.ts";
import { signatureOf } from "./tree/abi.ts";
import type { Actor, Program } from "./tree/declarations.ts";
import type { Expr } from "./tree/expressions.ts";

export interface CodegenOptions {
  readonly settings: Pick<Settings, "optimize" | "keepChecks" | "evmVersion" | "print">;
  readonly emit?: CompileInput["emit"];
  /** The nodes, in all the code that an actor reaches, none of whose own checks can fire. */
  readonly removable?: (actor: Actor) => ReadonlySet<Expr>;
  /** A file's place in `CompileResult.files`. */
  readonly fileIndex: (file: SourceFile) => number;
  /** Which actors to build: contracts, unless told otherwise. */
  readonly kinds?: readonly Actor["kind"][];
  /** Lifts the limits on the size of code, as they always are for a test. */
  readonly unlimitedSize?: boolean;
}

/** EIP-3860's limit on creation code, in bytes. */
const MAX_INIT_CODE_SIZE = 2 * MAX_CODE_SIZE;
const LARGEST_SHOWN = 5;

const sizeOf = (code: Hex): number => (code.length - 2) / 2;
const bytes = (count: number): string => `${count.toLocaleString("en-US")} bytes`;

function checkSize(actor: Actor, generated: Generated): void {
  const [runtime, creation] = [sizeOf(generated.deployedBytecode), sizeOf(generated.bytecode)];
  if (runtime <= MAX_CODE_SIZE && creation <= MAX_INIT_CODE_SIZE) return;
  const isRuntime = runtime > MAX_CODE_SIZE;
  const constructor = { name: "init", bytes: creation - runtime };
  const parts = [...generated.entrySizes, ...(isRuntime ? [] : [constructor])].sort((a, b) => b.bytes - a.bytes);
  const largest = parts.slice(0, LARGEST_SHOWN).map((part) => `\`${part.name}\` (${bytes(part.bytes)})`);
  throw new FatalProblem({
    code: "code-too-large",
    message: isRuntime
      ? `the code of \`${actor.name}\` is ${bytes(runtime)}, and EIP-170 allows ${bytes(MAX_CODE_SIZE)}`
      : `the creation code of \`${actor.name}\` is ${bytes(creation)}, and EIP-3860 allows ${bytes(MAX_INIT_CODE_SIZE)}`,
    span: actor.nameSpan,
    notes: [`the largest handlers, with all that they call and spawn, are ${largest.join(", ")}`],
    help: "move some handlers, or a `spawn`, into a contract of their own",
  });
}

function outlinesOf(actor: Actor, { functions }: Findings, rangeOf: (span: Span) => SourceRange): FunctionOutline[] {
  const outlines: FunctionOutline[] = [{ name: "init", kind: "constructor", range: rangeOf(actor.init.span) }];
  for (const { role, message, handler } of actor.entryPoints) {
    const [name, range] = [message.name, rangeOf(handler.span)];
    if (role !== "selector") outlines.push({ name, kind: role, range });
    else outlines.push({ name, kind: "handler", range, selector: `0x${selectorHex(messageSelector(message))}` });
  }
  const keyOf = ({ file, start, end }: SourceRange): string => `${file} ${start} ${end}`;
  const listed = new Set(outlines.map(({ range }) => keyOf(range)));
  for (const { name, span } of functions) {
    const range = rangeOf(span);
    if (!listed.has(keyOf(range))) outlines.push({ name, kind: "function", range });
    listed.add(keyOf(range));
  }
  return outlines;
}

function removedChecksOf(findings: Findings, generated: Generated): RemovedCheck[] {
  const proved = [...findings.removedChecks].map(([{ span }, kind]) => ({ kind, span }));
  const checks = [...proved, ...generated.removedChecks].map(({ kind, span }) => ({ kind, ...locationOf(span) }));
  return [...new Map(checks.map((check) => [JSON.stringify(check), check])).values()].sort(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
  );
}

function buildContract(actor: Actor, options: CodegenOptions, spawned: (child: Actor, at: Span) => Contract): Contract {
  const { settings, emit, fileIndex } = options;
  const removesChecks = settings.optimize && !settings.keepChecks;
  const lower = (): Lowered =>
    lowerActor(actor, {
      removable: (removesChecks ? options.removable?.(actor) : undefined) ?? new Set(),
      print: settings.print,
      creationCodeOf: (child, at) => Buffer.from(spawned(child, at).bytecode.slice(2), "hex"),
    });
  const { program, state, findings } = lower();
  const hasTail = state.appendedNames.length > 0;
  const generated = generate(program, {
    ...settings,
    emit,
    fileIndex,
    hasTail,
    lowerAgain: () => lower().program.runtime,
  });
  if (actor.kind !== "test" && !options.unlimitedSize) checkSize(actor, generated);

  const rangeOf = ({ file, start, end }: Span): SourceRange => ({ file: fileIndex(file), start, end });
  const errors = distinct([...actor.errors, ...findings.errors]);
  const events = distinct([...actor.events, ...findings.events]);
  const messages = actor.entryPoints.flatMap(({ role, message }) => (role === "selector" ? [message] : []));
  const { bytecode, deployedBytecode, immutableReferences, origins, deployedOrigins, ir, asm } = generated;
  return {
    ...{ name: actor.name, file: actor.span.file.path, range: rangeOf(actor.span) },
    abi: abiOf(actor, errors, events),
    ...{ bytecode, deployedBytecode, immutableReferences, origins, deployedOrigins },
    ...(hasTail && { appendedImmutables: state.appendedNames }),
    storageLayout: storageLayoutOf(actor),
    methodIdentifiers: Object.fromEntries(
      messages.map((message) => [signatureOf(message.abiName, message.inputs), selectorHex(messageSelector(message))]),
    ),
    ...natspecOf(actor, errors, events),
    functions: outlinesOf(actor, findings, rangeOf),
    removedChecks: removedChecksOf(findings, generated),
    ...(ir !== undefined && { ir }),
    ...(asm !== undefined && { asm }),
  };
}

export function buildContracts(
  program: Program,
  options: CodegenOptions,
): { contracts: Contract[]; problems: Problem[] } {
  const built = new Map<Actor, Contract | FatalProblem | "begun">();
  function contractOf(actor: Actor, wantedAt: Span): Contract {
    if (built.get(actor) === "begun") {
      const message = `the code of \`${actor.name}\` would have to contain itself`;
      throw new FatalProblem({ code: "recursion", message, span: wantedAt, help: "spawn it from a separate factory" });
    }
    if (!built.has(actor)) {
      built.set(actor, "begun");
      try {
        built.set(actor, buildContract(actor, options, contractOf));
      } catch (error) {
        if (!(error instanceof FatalProblem)) throw error;
        built.set(actor, error);
      }
    }
    const outcome = built.get(actor);
    if (outcome instanceof FatalProblem) throw outcome;
    return outcome as Contract;
  }

  const { kinds = ["contract"] } = options;
  const [contracts, problems] = [new Array<Contract>(), new Set<Problem>()];
  for (const actor of program.actors.filter(({ kind }) => kinds.includes(kind))) {
    try {
      contracts.push(contractOf(actor, actor.nameSpan));
    } catch (error) {
      if (!(error instanceof FatalProblem)) throw error;
      problems.add(error.problem);
    }
  }
  return { contracts, problems: [...problems] };
}
