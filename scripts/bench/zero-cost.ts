/**
 * What typestate, brands and tokens of no size cost at run time. One ticket office is written with each and with none,
 * and the same messages are sent to all of them.
 */
import { Interface } from "ethers";
import type { Hex } from "../../packages/compiler/src/api.ts";
import { compile } from "../../packages/compiler/src/compile.ts";
import { Chain } from "../../packages/compiler/src/sandbox/chain.ts";

interface Features {
  readonly typestate?: boolean;
  readonly brands?: boolean;
  readonly token?: boolean;
}

export interface ZeroCostRow {
  readonly variant: string;
  /** Execution gas, by handler. */
  readonly gas: Readonly<Record<string, number>>;
  /** Of the runtime code. */
  readonly bytes: number;
}

const VARIANTS: Record<string, Features> = {
  "Plain integers and structs": {},
  Typestate: { typestate: true },
  Brands: { brands: true },
  "A capability of no size": { token: true },
  "All three": { typestate: true, brands: true, token: true },
};

const MESSAGES = { reserve: [1, 30], pay: [1, 30], total: [] };

function office({ typestate, brands, token }: Features): string {
  const stage = (name: string): string => (typestate ? `<${name}>` : "");
  const brand = brands ? "distinct " : "";
  return `
    type Seat = ${brand}u32
    type Price = ${brand}u128
    type Reserved {}
    type Paid {}
    type Ticket${stage("Stage")} { seat: Seat, price: Price }
    affine type Clerk {}

    impl Ticket${stage("Reserved")} {
        fn pay(${typestate ? "own " : ""}self, price: Price) -> Ticket${stage("Paid")} {
            verify!(price >= self.price);
            Ticket { seat: self.seat, price }
        }
    }

    #[contract(evm)]
    actor Office {
        immutable clerk: Address = msg.sender
        state prices: Map<Seat, Price>
        state sold: Map<Address, Ticket${stage("Paid")}>
        pub state total: Price

        fn sign_in() ${token ? "-> Clerk" : ""} {
            verify!(msg.sender == clerk);
            ${token ? "Clerk {}" : ""}
        }

        fn list(${token ? "_clerk: Clerk, " : ""}seat: Seat, price: Price) {
            prices[seat] = price;
        }

        on Reserve(seat: Seat, price: Price) {
            ${token ? "list(sign_in(), seat, price);" : "sign_in(); list(seat, price);"}
        }

        on Pay(seat: Seat, price: Price) {
            let ticket: Ticket${stage("Reserved")} = Ticket { seat, price: prices[seat] };
            sold[msg.sender] = ticket.pay(price);
            total += price;
        }
    }`;
}

async function measure(variant: string, features: Features): Promise<ZeroCostRow> {
  const { contracts, diagnostics } = await compile({ sources: { "office.cb": office(features) } });
  if (contracts.length === 0) throw new Error(diagnostics.map(({ rendered }) => rendered).join("\n\n"));
  const [{ abi, bytecode, deployedBytecode }] = contracts;
  const chain = await Chain.create();
  const { address } = await chain.deploy(bytecode);
  const gas: Record<string, number> = {};
  for (const [name, args] of Object.entries(MESSAGES)) {
    const receipt = await chain.call(address, new Interface(abi).encodeFunctionData(name, args) as Hex);
    if (!receipt.success) throw new Error(`${variant}: ${name} reverted with ${receipt.data}`);
    gas[name] = Number(receipt.gasUsed);
  }
  return { variant, gas, bytes: (deployedBytecode.length - 2) / 2 };
}

/** The first row has none of the features. */
export async function measureZeroCost(): Promise<ZeroCostRow[]> {
  const rows: ZeroCostRow[] = [];
  for (const [variant, features] of Object.entries(VARIANTS)) rows.push(await measure(variant, features));
  return rows;
}
