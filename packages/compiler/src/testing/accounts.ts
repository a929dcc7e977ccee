/** Named accounts. The private key is the hash of the name, so that a test can sign for one. */
import { computeAddress, getBytes, keccak256, SigningKey } from "ethers";

const addresses = new Map<string, bigint>();

export function accountAddress(name: Uint8Array): bigint {
  const key = keccak256(name);
  const address = addresses.get(key) ?? BigInt(computeAddress(key));
  addresses.set(key, address);
  return address;
}

export function signAs(name: Uint8Array, hash: Uint8Array): Uint8Array {
  return getBytes(new SigningKey(keccak256(name)).sign(hash).serialized);
}
