// The part of the EVM that code without effects can use, for the validators of a generated TypeScript module.
// It is copied there paragraph by paragraph, as codecs.ts is.

import * as $ethers from "ethers";

export interface $Crypto {
  keccak256(data: Uint8Array): bigint;
  precompile(address: bigint, data: Uint8Array): Uint8Array;
}

export const $crypto: $Crypto = {
  keccak256: (data) => BigInt($ethers.keccak256(data)),
  precompile(address, data) {
    if (address === 2n) return $ethers.getBytes($ethers.sha256(data));
    if (address !== 1n) throw new Error(`the precompile ${address} is not supported`);
    const word = (index: number): bigint => $toWord($slice(data, BigInt(32 * index), 32));
    const [v, r, s] = [word(1), word(2), word(3)];
    const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
    if ((v !== 27n && v !== 28n) || s === 0n || s >= order) return new Uint8Array();
    // The precompile takes both forms of a signature, and ethers only the one with the lower s.
    const [lowS, parity] = s > order / 2n ? [order - s, 55n - v] : [s, v];
    try {
      const signature = { r: $ethers.toBeHex(r, 32), s: $ethers.toBeHex(lowS, 32), v: parity };
      return $ethers.getBytes($ethers.zeroPadValue($ethers.recoverAddress($slice(data, 0n, 32), signature), 32));
    } catch {
      return new Uint8Array();
    }
  },
};

export function $fromDigits(digits: string): Uint8Array {
  return Uint8Array.from(digits.match(/../g) ?? [], (byte) => parseInt(byte, 16));
}

export function $toWord(bytes: Uint8Array): bigint {
  return bytes.reduce((word, byte) => (word << 8n) | BigInt(byte), 0n);
}

/** Zeros lie past the end. */
export function $slice(source: Uint8Array, start: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  bytes.set(source.subarray(Number(start), Number(start) + size));
  return bytes;
}

export function $signed(word: bigint): bigint {
  return BigInt.asIntN(256, word);
}

export function $power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) result = BigInt.asUintN(256, result * result * (bit === "1" ? base : 1n));
  return result;
}

/** By opcode. Each takes as many words as it has parameters. */
export const $operations: Readonly<Record<number, (a: bigint, b: bigint, c: bigint) => bigint | boolean>> = {
  0x01: (a, b) => a + b,
  0x02: (a, b) => a * b,
  0x03: (a, b) => a - b,
  0x04: (a, b) => b && a / b,
  0x05: (a, b) => b && $signed(a) / $signed(b),
  0x06: (a, b) => b && a % b,
  0x07: (a, b) => b && $signed(a) % $signed(b),
  0x08: (a, b, c) => c && (a + b) % c,
  0x09: (a, b, c) => c && (a * b) % c,
  0x0a: (a, b) => $power(a, b),
  0x0b: (a, b) => (a < 31n ? BigInt.asIntN(8 * Number(a) + 8, b) : b),
  0x10: (a, b) => a < b,
  0x11: (a, b) => a > b,
  0x12: (a, b) => $signed(a) < $signed(b),
  0x13: (a, b) => $signed(a) > $signed(b),
  0x14: (a, b) => a === b,
  0x15: (a) => a === 0n,
  0x16: (a, b) => a & b,
  0x17: (a, b) => a | b,
  0x18: (a, b) => a ^ b,
  0x19: (a) => ~a,
  0x1a: (a, b) => (a < 32n ? (b >> (248n - 8n * a)) & 0xffn : 0n),
  0x1b: (a, b) => (a < 256n ? b << a : 0n),
  0x1c: (a, b) => (a < 256n ? b >> a : 0n),
  0x1d: (a, b) => $signed(b) >> (a < 256n ? a : 256n),
};

/** Whether the code ends without reverting, within more steps and memory than any transaction can pay for. */
export function $succeeds(codeDigits: string, dataDigits: string, crypto?: $Crypto): boolean {
  const [maxSteps, maxMemory] = [2 ** 23, 2 ** 22];
  const [code, data] = [$fromDigits(codeDigits), $fromDigits(dataDigits)];
  const stack: bigint[] = [];
  let memory = new Uint8Array(1024);
  let memorySize = 0;
  let returned: Uint8Array = new Uint8Array();
  const pop = (): bigint => stack.pop() ?? 0n;
  const view = (start: bigint, size: bigint): Uint8Array => {
    if (size === 0n) return new Uint8Array();
    const end = Number(start + size);
    memorySize = Math.max(memorySize, Math.ceil(end / 32) * 32);
    if (end > maxMemory) return new Uint8Array();
    if (end > memory.length) memory = new Uint8Array($slice(memory, 0n, 2 * end));
    return memory.subarray(Number(start), end);
  };
  const copy = (source: Uint8Array, [to, from, size] = [pop(), pop(), pop()]): void => {
    const target = view(to, size);
    target.set($slice(source, from, target.length));
  };
  const store = (target: Uint8Array, word: bigint): void => {
    for (let index = target.length - 1; index >= 0; index--, word >>= 8n) target[index] = Number(word & 0xffn);
  };

  for (let pc = 0, steps = 0; steps < maxSteps && memorySize <= maxMemory; steps++) {
    const opcode = code[pc++] ?? 0;
    const operation = $operations[opcode];
    if (operation) {
      const [a = 0n, b = 0n, c = 0n] = stack.splice(-operation.length).reverse();
      stack.push(BigInt.asUintN(256, BigInt(operation(a, b, c))));
    } else if (opcode >= 0x5f && opcode <= 0x7f) stack.push($toWord(code.subarray(pc, (pc += opcode - 0x5f))));
    else if (opcode >= 0x80 && opcode <= 0x8f) stack.push(stack[stack.length + 0x7f - opcode] ?? 0n);
    else if (opcode >= 0x90 && opcode <= 0x9f) stack.push(...stack.splice(stack.length + 0x8e - opcode, 1, pop()));
    else if (opcode === 0x00 || opcode === 0xf3) return true;
    else if (opcode === 0xfd || opcode === 0xfe) return false;
    else if (opcode === 0x20 && crypto) stack.push(crypto.keccak256(view(pop(), pop())));
    else if (opcode === 0x34) stack.push(0n);
    else if (opcode === 0x35) stack.push($toWord($slice(data, pop(), 32)));
    else if (opcode === 0x36) stack.push(BigInt(data.length));
    else if (opcode === 0x37) copy(data);
    else if (opcode === 0x38) stack.push(BigInt(code.length));
    else if (opcode === 0x39) copy(code);
    else if (opcode === 0x3d) stack.push(BigInt(returned.length));
    else if (opcode === 0x3e) copy(returned);
    else if (opcode === 0x50) pop();
    else if (opcode === 0x51) stack.push($toWord(view(pop(), 32n)));
    else if (opcode === 0x52 || opcode === 0x53) store(view(pop(), opcode === 0x52 ? 32n : 1n), pop());
    else if (opcode === 0x56 || opcode === 0x57) {
      const target = Number(pop());
      if (opcode === 0x56 || pop() !== 0n) pc = target;
    } else if (opcode === 0x58) stack.push(BigInt(pc - 1));
    else if (opcode === 0x59) stack.push(BigInt(memorySize));
    else if (opcode === 0x5a) stack.push(BigInt(maxSteps - steps));
    else if (opcode === 0x5e) {
      const [to, from, size] = [pop(), pop(), pop()];
      copy(view(from, size), [to, 0n, size]);
    } else if (opcode === 0xfa && crypto) {
      pop();
      returned = crypto.precompile(pop(), view(pop(), pop()));
      const target = view(pop(), pop());
      target.set(returned.subarray(0, target.length));
      stack.push(1n);
    } else if (opcode !== 0x5b) throw new Error(`the opcode 0x${opcode.toString(16)} is not supported`);
  }
  return false;
}
