import { HardhatPluginError } from "hardhat/plugins";

export const PLUGIN_ID = "cbang";

/** Hardhat prints this without a stack trace, and exits with 1. */
export class CbangError extends HardhatPluginError {
  constructor(message: string, cause?: Error) {
    super(PLUGIN_ID, message, cause);
  }
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
