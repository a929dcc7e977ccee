/** Runs a request again under the node's tracers: one gives the tree of its calls, and one each instruction. */
import type { EthereumProvider } from "hardhat/types/providers";
import type { Code, KnownCode } from "./known-code.ts";

/** A mined transaction, or a call with the block to run it on. */
export type Replayable =
  | { readonly method: "debug_traceTransaction"; readonly params: readonly [hash: string] }
  | { readonly method: "debug_traceCall"; readonly params: readonly [call: unknown, block: unknown] };

export interface Call {
  readonly type: string;
  readonly to?: string;
  readonly input: string;
  readonly output?: string;
  readonly error?: string;
  readonly gasUsed: string;
  readonly calls?: readonly Call[];
}

export interface Step {
  readonly pc: number;
  readonly op: string;
  readonly depth: number;
  /** What is left before the step. */
  readonly gas: number;
  readonly gasCost: number;
}

type Trace = (options: object) => Promise<unknown>;

export class Tracer {
  readonly top: Call;
  readonly #provider: EthereumProvider;
  readonly #known: KnownCode;
  readonly #trace: Trace;

  private constructor(provider: EthereumProvider, known: KnownCode, trace: Trace, top: Call) {
    this.top = top;
    this.#provider = provider;
    this.#known = known;
    this.#trace = trace;
  }

  static async start(provider: EthereumProvider, known: KnownCode, { method, params }: Replayable): Promise<Tracer> {
    const trace: Trace = (options) => provider.request({ method, params: [...params, options] });
    return new Tracer(provider, known, trace, (await trace({ tracer: "callTracer" })) as Call);
  }

  async steps(): Promise<Step[]> {
    const trace = await this.#trace({ disableStack: true, disableStorage: true, disableMemory: true });
    return (trace as { structLogs: Step[] }).structLogs;
  }

  /** Undefined unless the call runs one of the project's C! contracts. */
  async codeOf(call: Call): Promise<Code | undefined> {
    if (isCreation(call)) return this.#known.find("bytecode", call.input);
    const code =
      createdCode(this.top, call.to) ??
      ((await this.#provider.request({ method: "eth_getCode", params: [call.to, "latest"] })) as string);
    return this.#known.find("deployedBytecode", code);
  }
}

export function isCreation({ type }: Call): boolean {
  return type.startsWith("CREATE");
}

export function signatureCalled({ methodIdentifiers }: Code, { input }: Call): string | undefined {
  return Object.keys(methodIdentifiers).find((signature) => input.startsWith(`0x${methodIdentifiers[signature]}`));
}

/** The code of a contract that the request itself deployed, which the chain may therefore not have. */
function createdCode(call: Call, address: string | undefined): string | undefined {
  if (isCreation(call) && call.to === address) return call.output;
  return call.calls?.map((inner) => createdCode(inner, address)).find((code) => code !== undefined);
}
