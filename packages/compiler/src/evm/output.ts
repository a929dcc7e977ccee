import type { Hex, InstructionOrigin, Settings } from "../api.ts";
import type { SourceFile, Span } from "../diagnostics/span.ts";
import type { Module } from "../ir/ir.ts";

export interface GenerateOptions extends Pick<Settings, "optimize" | "keepChecks" | "evmVersion"> {
  readonly emit?: readonly ("ir" | "asm")[];
  /** A file's place in `CompileResult.files`. */
  readonly fileIndex: (file: SourceFile) => number;
  /** Whether the constructor appends immutables to the runtime code. */
  readonly hasTail?: boolean;
  /** A fresh copy of the runtime module, to build for size if the first build is too large. */
  readonly lowerAgain?: () => Module;
}

export interface Generated {
  readonly bytecode: Hex;
  readonly deployedBytecode: Hex;
  readonly immutableReferences: Record<string, { start: number; length: number }[]>;
  readonly origins: InstructionOrigin[];
  readonly deployedOrigins: InstructionOrigin[];
  /** Bytes of runtime code that each entry point reaches, largest first. */
  readonly entrySizes: { name: string; span?: Span; bytes: number }[];
  /** Checks of which no copy is left. */
  readonly removedChecks: { kind: string; span: Span }[];
  readonly ir?: string;
  readonly asm?: string;
}
