import { runTests } from "../../src/index.ts";

export const JAR = `pub error Empty(who: Address)

#[contract(evm)]
actor Jar {
    pub immutable maker: Address = msg.sender
    pub state tips: Map<Address, u256>
    event Tipped(#[indexed] to: Address, amount: u256)

    #[payable]
    on Tip(to: Address) {
        verify!(msg.value > 0, "nothing to tip");
        tips[to] += msg.value;
        emit Tipped(to, msg.value);
    }

    on Collect -> u256 {
        let amount = take(msg.sender);
        send(msg.sender, amount);
        reply amount
    }

    on Clock -> (u256, u256) {
        reply (block.timestamp, block.number)
    }

    fn take(who: Address) -> u256 {
        verify!(tips[who] > 0, Empty(who));
        replace(tips[who], 0)
    }
}
`;

const HEADER = "use jar::{Empty, Jar}; use std::test; use std::test::{account, deal, set_sender}\n";

/** Runs `tests`, which start on line 2 of test.cb, beside jar.cb. It gives the results by name too. */
export async function run(tests: string, options = {}, others = {}) {
  const sources = { "jar.cb": JAR, "test.cb": HEADER + tests, ...others };
  const outcome = await runTests({ sources }, { seed: 1, ...options });
  const errors = outcome.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(errors.map(({ rendered }) => rendered).join("\n\n"));
  return { ...outcome, named: Object.fromEntries(outcome.results.map((result) => [result.name, result])) };
}

export const testOf = (name: string, body: string, parameters = "") =>
  `#[test] fn ${name}(${parameters}) { ${body} }\n`;
