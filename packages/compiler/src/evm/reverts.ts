/**
 * The code that ends failing paths, shared by a whole contract. A revert with a selector and `n` words pushes the
 * words and jumps to a block that pushes the selector, which goes on to the one block that stores `n` words.
 */
import { COLD } from "../ir/analysis/frequency.ts";
import { MAX_SHARED_REVERT_WORDS } from "../ir/passes/expand-words.ts";
import { AsmBlock } from "./assembly.ts";
import { pushWord } from "./constants.ts";

export class Reverts {
  private readonly blocks = new Map<string, AsmBlock>();

  /** `data` is in hex. */
  withData(data: string): AsmBlock {
    return this.shared(`data ${data}`, "fail", (block) => {
      const words = (data.length - 8) / 64;
      if (data === "") block.write(0n, 0n, "revert");
      else if (Number.isInteger(words) && words <= MAX_SHARED_REVERT_WORDS) {
        for (let i = words - 1; i >= 0; i--) {
          block.write(...pushWord(BigInt(`0x${data.slice(8 + 64 * i, 72 + 64 * i)}`), COLD));
        }
        block.next = this.withWords(BigInt(`0x${data.slice(0, 8)}`), words);
      } else {
        const bytes = Buffer.from(data, "hex");
        const size = BigInt(bytes.length);
        block.write(size, { kind: "data", data: { bytes }, offset: 0n }, 0n, "codecopy", size, 0n, "revert");
      }
    });
  }

  /** Takes the words from the stack, the first on top. */
  withWords(selector: bigint, words: number): AsmBlock {
    return this.shared(`error ${selector} ${words}`, "error", (block) => {
      block.write(selector).next = this.shared(`words ${words}`, "revert", (tail) => {
        for (let i = 0n; i <= words; i++) tail.write(32n * i, "mstore");
        tail.write(BigInt(4 + 32 * words), 28n, "revert");
      });
    });
  }

  withReply(): AsmBlock {
    return this.shared("reply", "rethrow", (block) => {
      block.write("returndatasize", 0n, 0n, "returndatacopy", "returndatasize", 0n, "revert");
    });
  }

  private shared(key: string, name: string, fill: (block: AsmBlock) => void): AsmBlock {
    let block = this.blocks.get(key);
    if (block === undefined) {
      this.blocks.set(key, (block = new AsmBlock(`${name}.${this.blocks.size}`, COLD)));
      fill(block);
    }
    return block;
  }
}
