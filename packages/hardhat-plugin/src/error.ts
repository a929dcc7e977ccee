import { isSystemError } from "@cbang/compiler/node";
import { HardhatPluginError } from "hardhat/plugins";

export const PLUGIN_ID = "cbang";

/** Hardhat prints this without a stack trace, and exits with 1. */
export class CbangError extends HardhatPluginError {
  constructor(message: string) {
    super(PLUGIN_ID, message);
    // In CI Hardhat prints the stack all the same, and it says nothing about the user's mistake.
    this.stack = `${this.name}: ${message}`;
  }
}

/** Hardhat takes a refusal by the operating system, such as a full disk, for a bug, and prints its stack. */
export function withoutStack(error: unknown): unknown {
  return isSystemError(error) ? new CbangError(error.message) : error;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
