/** From a contract's IR to its bytecode. The runtime code is built first, since the constructor holds it as data. */
import type { Hex, InstructionOrigin, SourceRange } from "../api.ts";
import type { Span } from "../diagnostics/span.ts";
import type { Module, Origin, Program } from "../ir/ir.ts";
import type { Check } from "../ir/pipeline.ts";
import type { Assembled } from "./assemble.ts";
import type { AsmBlock } from "./assembly.ts";
import { expandDeploy } from "./deploy.ts";
import { MAX_CODE_SIZE } from "./limits.ts";
import { listAssembly } from "./listing.ts";
import { buildModule, type BuiltModule, type ModuleOptions } from "./module.ts";
import type { Generated, GenerateOptions } from "./output.ts";

/** Code that is larger than this, even without what inlining copied, is not worth a second build. */
const MAX_SHRINKABLE_SIZE = 1.5 * MAX_CODE_SIZE;
const MAX_LISTED_CALLS = 32;

/** Changes the program's functions, which are of no use afterwards. */
export function generate(program: Program, options: GenerateOptions): Generated {
  const { optimize, keepChecks, hasTail, emit = [] } = options;
  const names = program.immutables.map(({ name }) => name);
  if (new Set(names).size < names.length) throw new Error("two immutables have one name");
  const settings = { optimize, keepChecks, favorsSize: false, printsIr: emit.includes("ir") };
  const { module, runtime } = buildRuntime(program.runtime, { ...settings, hasTail }, options.lowerAgain);
  const init = buildModule(
    { entries: [], fallback: program.init },
    { ...settings, favorsSize: true, isCreation: true, expand: (fn) => expandDeploy(fn, runtime, program.immutables) },
  );
  const listing = (of: (built: BuiltModule) => string): string =>
    `; runtime\n${of(runtime)}\n; constructor\n${of(init)}`;
  return {
    bytecode: hexOf(init),
    deployedBytecode: hexOf(runtime),
    immutableReferences: Object.fromEntries(runtime.immutablePlaces),
    origins: originsOf(init, options),
    deployedOrigins: originsOf(runtime, options),
    get entrySizes() {
      return entrySizesOf(module, runtime);
    },
    removedChecks: keepChecks ? [] : removedChecksOf([runtime, init], options),
    ...(emit.includes("ir") && { ir: listing(({ ir }) => ir) }),
    ...(emit.includes("asm") && { asm: listing(listAssembly) }),
  };
}

/** Builds for gas, and again for size if that does not fit. */
function buildRuntime(
  module: Module,
  settings: ModuleOptions,
  lowerAgain?: () => Module,
): { module: Module; runtime: BuiltModule } {
  const runtime = buildModule(module, settings);
  const size = runtime.bytes.length;
  const fresh =
    settings.optimize && size > MAX_CODE_SIZE && size - runtime.copiedBytes <= MAX_SHRINKABLE_SIZE
      ? lowerAgain?.()
      : undefined;
  return fresh
    ? { module: fresh, runtime: buildModule(fresh, { ...settings, favorsSize: true }) }
    : { module, runtime };
}

function hexOf({ bytes }: Assembled): Hex {
  return `0x${Buffer.from(bytes).toString("hex")}`;
}

function originsOf({ placed }: Assembled, { fileIndex }: GenerateOptions): InstructionOrigin[] {
  const ranges = new Map<Span, SourceRange>();
  const rangeOf = (span: Span): SourceRange => {
    let range = ranges.get(span);
    if (range === undefined)
      ranges.set(span, (range = { file: fileIndex(span.file), start: span.start, end: span.end }));
    return range;
  };
  const chains = new Map<Origin, SourceRange[]>();
  const chainOf = (innermost: Origin): SourceRange[] => {
    let chain = chains.get(innermost);
    if (chain !== undefined) return chain;
    chains.set(innermost, (chain = []));
    for (let call: Origin | undefined = innermost; call && chain.length < MAX_LISTED_CALLS; call = call.inlinedAt) {
      chain.push(rangeOf(call.span));
    }
    return chain;
  };
  return placed.map(({ pc, origin, instruction }) => {
    const entry: { -readonly [Key in keyof InstructionOrigin]: InstructionOrigin[Key] } = origin
      ? { pc, range: rangeOf(origin.span) }
      : { pc };
    if (origin?.inlinedAt) entry.inlinedAt = chainOf(origin.inlinedAt);
    if (instruction.kind === "op" && instruction.jump) entry.jump = instruction.jump;
    return entry;
  });
}

function entrySizesOf({ entries, fallback }: Module, { placed, blocksOf }: BuiltModule): Generated["entrySizes"] {
  const sizes = new Map<AsmBlock, number>();
  placed.forEach(({ block, pc }, i) =>
    sizes.set(block, (sizes.get(block) ?? 0) + (placed.at(i + 1)?.pc ?? pc + 1) - pc),
  );
  const sizeOf = (blocks: readonly AsmBlock[]): number => {
    const instructions = blocks.flatMap(({ items }) => items.map(({ instruction }) => instruction));
    const data = new Set(instructions.flatMap((it) => (it.kind === "data" ? [it.data.bytes] : [])));
    const parts = [...blocks.map((block) => sizes.get(block) ?? 0), ...[...data].map(({ length }) => length)];
    return parts.reduce((sum, size) => sum + size, 0);
  };
  return [...entries.map(({ fn }) => fn), ...(fallback ? [fallback] : [])]
    .map((fn) => ({
      name: fn.name,
      span: fn.span,
      bytes: sizeOf(blocksOf(fn)),
    }))
    .sort((a, b) => b.bytes - a.bytes);
}

function removedChecksOf(modules: readonly BuiltModule[], { fileIndex }: GenerateOptions): Check[] {
  const keyOf = ({ kind, span }: Check): string => `${kind} ${fileIndex(span.file)} ${span.start} ${span.end}`;
  const removed = new Map(modules.flatMap((built) => built.checksBefore).map((check) => [keyOf(check), check]));
  for (const check of modules.flatMap((built) => built.checksAfter)) removed.delete(keyOf(check));
  return [...removed.values()];
}
