/** Help for a name that means nothing: the C! spelling of a habit from Solidity or Rust, or a near miss. */
import { CURSOR_NAME, type Problem } from "../../diagnostics/problem.ts";

const HABITS: Readonly<Record<string, string>> = {
  uint: "`u256`",
  int: "`i256`",
  usize: "`u256`",
  isize: "`i256`",
  address: "`Address` for the type, `Address::zero()` for `address(0)` and `self.address` for `address(this)`",
  string: "`String`",
  str: "`String`",
  bytes: "`Bytes`",
  byte: "`u8` or `Bytes1`",
  mapping: "`Map<K, V>`",
  HashMap: "`Map<K, V>`",
  BTreeMap: "`Map<K, V>`",
  HashSet: "`Set<T>`",
  require: "`verify!(condition, reason)`",
  revert: "`revert!(reason)`",
  verify: "`verify!(condition, reason)`",
  assert: "`assert!(claim)` to prove it, or `verify!(condition)` to test it at run time",
  panic: "`revert!(reason)`",
  unreachable: "`revert!()`",
  println: "`print!(…)`",
  vec: "`vec![a, b]`",
  transfer: "`send(to, wei)` to pay ether",
  enumerate: "`for i in 0..items.len()`",
  into: "`value as Type`, or nothing where an integer widens",
  this: "`self.address`",
  now: "`block.timestamp`",
  payable: "`send(to, wei)`, which takes any `Address`",
  length: "`.len()`",
  clone: "nothing: plain values are copied by themselves",
  iter: "`for x in items`",
  contains_key: "`.contains(key)`",
  with_capacity: "`Vec::new()`",
  chainid: "`block.chain_id`",
  basefee: "`block.base_fee`",
  ecrecover: "`use std::crypto::recover` at the top of the file",
  nonReentrant: "nothing: every handler is guarded unless it is `#[reentrant]`",
  ReentrancyGuard: "nothing: every handler is guarded unless it is `#[reentrant]`",
  AccessControl: "`Roles`, from `std::access`",
  Ownable2Step: "`Ownable`, from `std::access`",
  SafeERC20: "`safe_transfer`, `safe_transfer_from` and `force_approve`, from `std::token`",
  ECDSA: "`recover`, from `std::crypto`",
  MerkleProof: "`verify_merkle_proof`, from `std::crypto`",
  prank: "`set_sender`, from `std::test`",
  assert_eq: "`assert_eq!(left, right)`, which needs no `use`",
  assert_ne: "`assert!(left != right)`",
  expect_emit: "`expect_emit!(Event(values))`, which needs no `use`",
  to_string: "`text::decimal(n)` or `json::to_string(value)`, from `std::text` or `std::json`",
  toString: "`text::decimal(n)`, from `std::text`",
  format: "`a.concat(b)`, with `std::text` for numbers and addresses",
  requires: "`#[pre(…)]`",
  ensures: "`#[post(…)]`",
  derive: "nothing: plain values are copied and compared by themselves",
};

const ABSENT = new Set(["tx", "selfdestruct", "delegatecall", "assembly"]);

function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

const LONGEST_COMPARED = 64;
const MOST_CANDIDATES = 500;
const fold = (name: string): string => name.toLowerCase().replaceAll("_", "");

function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  let best: string | undefined;
  let bestDistance = Math.floor(name.length / 3) + 1;
  let compared = 0;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > bestDistance + 2) continue;
    if (++compared > MOST_CANDIDATES) break;
    const distance = editDistance(fold(name), fold(candidate));
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

export function helpForUnknown(name: string, candidates: Iterable<string>): string | undefined {
  const sized = /^(uint|int|bytes)(\d+)$/.exec(name);
  if (sized) return `in C!, write \`${sized[1] === "bytes" ? "Bytes" : sized[1][0]}${sized[2]}\``;
  if (Object.hasOwn(HABITS, name)) return `in C!, write ${HABITS[name]}`;
  if (ABSENT.has(name)) return `C! has no \`${name === "tx" ? "tx.origin" : name}\`: its guarantees rest on that`;
  const near = nearest(name, candidates);
  return near === undefined ? undefined : `did you mean \`${near}\`?`;
}

export function suggest(name: string, candidates: Iterable<string>): Pick<Problem, "help" | "candidates"> {
  return name === CURSOR_NAME ? { candidates: [...candidates] } : { help: helpForUnknown(name, candidates) };
}
