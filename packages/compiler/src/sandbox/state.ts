import { SimpleStateManager } from "@ethereumjs/statemanager";
import { type Account, type Address, bytesToBigInt, createAccount } from "@ethereumjs/util";

/** The accounts, code and storage of a chain at one moment. It can be restored any number of times. */
export interface Snapshot {
  readonly accounts: ReadonlyMap<`0x${string}`, Account | undefined>;
  readonly code: ReadonlyMap<`0x${string}`, Uint8Array>;
  readonly storage: ReadonlyMap<string, Uint8Array>;
}

/** The EVM changes accounts in place. */
const copyAccounts = (accounts: Snapshot["accounts"]): Map<`0x${string}`, Account | undefined> =>
  new Map([...accounts].map(([address, account]) => [address, account && copyAccount(account)]));

const copyAccount = ({ nonce, balance, storageRoot, codeHash }: Account): Account =>
  createAccount({ nonce, balance, storageRoot, codeHash });

/** State in plain maps, which can be listed and copied. */
export class ChainState extends SimpleStateManager {
  slotsOf(address: Address): Map<bigint, bigint> {
    const prefix = `${address.toString()}_`;
    const slots = [...this.topStorageStack()]
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, value]) => [BigInt(key.slice(prefix.length)), bytesToBigInt(value)] as const)
      .filter(([, value]) => value !== 0n);
    return new Map(slots.sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  snapshot(): Snapshot {
    return {
      accounts: copyAccounts(this.topAccountStack()),
      code: new Map(this.topCodeStack()),
      storage: new Map(this.topStorageStack()),
    };
  }

  restore({ accounts, code, storage }: Snapshot): void {
    this.accountStack = [copyAccounts(accounts)];
    this.codeStack = [new Map(code)];
    this.storageStack = [new Map(storage)];
  }
}
