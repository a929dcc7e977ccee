// How long the language server takes to answer an edit to a 500-line file: from sending the change, over stdio, to
// having its diagnostics. Every other edit leaves a type error, and each answer is checked.
import assert from "node:assert/strict";
import { Editor } from "../../packages/compiler/test/editor/client.ts";
import { Scratch } from "../../packages/compiler/test/support/scratch.ts";
import { printTable, reportTarget } from "./table.ts";

const LINES = 500;
const EDITS = 100;
const TARGET_MS = 100;
const FILE = "contracts/Market.cb";

const HEAD = `use std::math
use std::token::Erc20

const FEE: u256 = 3
error Refused(who: Address, amount: u256)
type Offer { seller: Address, price: u256, size: u256 }

#[contract(evm)]
actor Market {
    include token: Erc20

    init() {
        token.init("Market", "MKT", 18);
    }
`;

const book = (n: number): string => `
    pub state offers${n}: Vec<Offer>
    state owed${n}: Map<Address, u256>
    event Filled${n}(#[indexed] buyer: Address, size: u256)

    #[pre(size > 0)]
    on Offer${n}(price: u256, size: u256) {
        token.burn(msg.sender, size);
        offers${n}.push(Offer { seller: msg.sender, price, size });
    }

    #[payable]
    on Fill${n}(index: u256, wanted: u256) -> u256 {
        let offer = offers${n}[index];
        let size = math::min(wanted, offer.size);
        verify!(msg.value == size * offer.price + FEE, Refused(msg.sender, msg.value));
        offers${n}[index].size -= size;
        owed${n}[offer.seller] += msg.value;
        token.mint(msg.sender, size);
        emit Filled${n}(msg.sender, size);
        reply size
    }

    on Collect${n} {
        let amount = owed${n}[msg.sender];
        owed${n}[msg.sender] = 0;
        send(msg.sender, amount);
    }
`;

let text = HEAD;
for (let n = 0; text.split("\n").length < LINES; n++) text += book(n);
text += "}\n";

const editor = new Editor(new Scratch({ [FILE]: "" }));
await editor.start();
// The file is opened empty, so that the build on opening does not run beside the edits.
await editor.type(FILE, "");
const times: number[] = [];
for (let edit = 0; edit <= EDITS; edit++) {
  const isWrong = edit % 2 === 1;
  const edited = text.replace("FEE: u256 = 3", `FEE: u256 = ${isWrong ? "true" : edit}`);
  const start = performance.now();
  const diagnostics = await editor.type(FILE, edited);
  times.push(performance.now() - start);
  assert.deepEqual(
    diagnostics.map(({ code }) => code),
    isWrong ? ["type-mismatch"] : [],
  );
}
await editor.stop();

const [first, ...rest] = times;
rest.sort((a, b) => a - b);
const [median, p95, slowest] = [0.5, 0.95, 1].map((share) => rest[Math.ceil(share * rest.length) - 1]);
printTable(
  `The editor: ${EDITS} edits to a file of ${text.split("\n").length - 1} lines, in milliseconds`,
  ["First check, cold", "Median", "95th percentile", "Slowest"],
  [[first, median, p95, slowest].map(Math.round)],
);
reportTarget(`19 edits in 20 are answered in under ${TARGET_MS} ms`, p95 < TARGET_MS ? [] : ["see above"]);
