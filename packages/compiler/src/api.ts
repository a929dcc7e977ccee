/** The shapes that `compile` takes and gives. All of them are public API, and the results are plain JSON. */
import type { Code, Severity } from "./diagnostics/codes.ts";

export type SourceContent = string | Uint8Array;
export type EvmVersion = "cancun" | "prague" | "osaka";
export type Hex = `0x${string}`;

export interface Settings {
  readonly optimize: boolean;
  /** Emit every run-time check, even one that is proved never to fire. */
  readonly keepChecks: boolean;
  readonly evmVersion: EvmVersion;
  /** The solver's resource limit for one obligation. It counts steps, not time. */
  readonly proofBudget: number;
  /** Whether `print!` leaves code behind. */
  readonly print: boolean;
}

/** Verdicts by the hash of what was asked. Whatever it gives back is validated before use. */
export interface ProofCache {
  get(key: string): string | undefined;
  set(key: string, verdict: string): void;
}

export interface CompileInput {
  /** Paths from the source root. Each of these files is checked, and its contracts are built. */
  readonly sources: Readonly<Record<string, SourceContent>>;
  readonly settings?: Partial<Settings>;
  /** Supplies an imported file that `sources` lacks, by its path from the source root or its npm path. */
  readonly readImport?: (path: string) => SourceContent | undefined;
  readonly proofCache?: ProofCache;
  readonly onProofProgress?: (done: number, total: number) => void;
  /** Listings to add to each contract. */
  readonly emit?: readonly ("ir" | "asm")[];
}

/** Lines and columns count from 1, a column is a code point, and the end is exclusive. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface Diagnostic extends Location {
  readonly severity: Severity;
  readonly code: Code;
  readonly message: string;
  readonly label?: string;
  readonly causes: readonly (Location & { readonly message: string })[];
  readonly notes: readonly string[];
  readonly help?: string;
  /** The whole message with its source lines, without colour. */
  readonly rendered: string;
}

export interface AbiParameter {
  readonly name: string;
  readonly type: string;
  readonly internalType?: string;
  readonly components?: readonly AbiParameter[];
  readonly indexed?: boolean;
}

export interface AbiEntry {
  readonly type: "function" | "constructor" | "receive" | "fallback" | "event" | "error";
  readonly name?: string;
  readonly inputs?: readonly AbiParameter[];
  readonly outputs?: readonly AbiParameter[];
  readonly stateMutability?: "pure" | "view" | "nonpayable" | "payable";
  readonly anonymous?: boolean;
}

export interface StorageEntry {
  readonly astId: number;
  readonly contract: string;
  readonly label: string;
  readonly slot: string;
  readonly offset: number;
  readonly type: string;
}

export interface StorageType {
  readonly encoding: "inplace" | "mapping" | "dynamic_array" | "bytes";
  readonly label: string;
  readonly numberOfBytes: string;
  readonly key?: string;
  readonly value?: string;
  readonly base?: string;
  readonly members?: readonly StorageEntry[];
}

/** In solc's format. */
export interface StorageLayout {
  readonly storage: readonly StorageEntry[];
  readonly types: Readonly<Record<string, StorageType>> | null;
}

/** A stretch of `CompileResult.files[file].text`, in UTF-16 units. */
export interface SourceRange {
  readonly file: number;
  readonly start: number;
  readonly end: number;
}

/** Where one EVM instruction came from. */
export interface InstructionOrigin {
  readonly pc: number;
  readonly range?: SourceRange;
  /** The calls that were inlined on the way here, innermost first. */
  readonly inlinedAt?: readonly SourceRange[];
  /** On a jump into or out of a function. */
  readonly jump?: "in" | "out";
}

/** A function whose code a contract holds, for stack traces. */
export interface FunctionOutline {
  readonly name: string;
  readonly kind: "constructor" | "handler" | "receive" | "fallback" | "function";
  readonly range: SourceRange;
  readonly selector?: Hex;
}

export interface RemovedCheck extends Location {
  readonly kind: string;
}

export interface Contract {
  readonly name: string;
  readonly file: string;
  readonly range: SourceRange;
  readonly abi: readonly AbiEntry[];
  readonly bytecode: Hex;
  readonly deployedBytecode: Hex;
  readonly storageLayout: StorageLayout;
  /** Selectors without `0x`, by signature. */
  readonly methodIdentifiers: Readonly<Record<string, string>>;
  /** Where each immutable is written into `deployedBytecode`. */
  readonly immutableReferences: Readonly<Record<string, readonly { start: number; length: number }[]>>;
  /** The immutables too large for that, if any. On the chain, their joint ABI encoding follows `deployedBytecode`. */
  readonly appendedImmutables?: readonly string[];
  /** NatSpec, in solc's format. */
  readonly userdoc: Readonly<Record<string, unknown>>;
  readonly devdoc: Readonly<Record<string, unknown>>;
  /** One entry for each instruction, in order. */
  readonly origins: readonly InstructionOrigin[];
  readonly deployedOrigins: readonly InstructionOrigin[];
  readonly functions: readonly FunctionOutline[];
  readonly removedChecks: readonly RemovedCheck[];
  readonly ir?: string;
  readonly asm?: string;
}

export interface Proof extends Location {
  readonly kind: "pre" | "post" | "succeeds_if" | "invariant" | "assert" | "refinement";
  readonly status: "proved" | "failed" | "undecided" | "runtime";
  /** The claim as it is written. */
  readonly claim: string;
  /** The actor, handler or function that it is written on. */
  readonly subject: string;
  readonly intent?: string;
  readonly milliseconds: number;
  readonly counterexample?: string;
}

export interface LoadedFile {
  readonly path: string;
  /** Decoded, without a byte-order mark, with LF line ends. */
  readonly text: string;
  /** Paths of the files that it imports, found or not. */
  readonly imports: readonly string[];
}

export interface CompileResult {
  readonly diagnostics: Diagnostic[];
  /** Empty after any error. */
  readonly contracts: Contract[];
  readonly proofs: Proof[];
  /** Every file that was read, the library's among them. */
  readonly files: LoadedFile[];
}
