import { expect } from "chai";
import { compileText, errorsOf } from "./support.ts";

const STEPS = 300;

async function outcomeOf(guard: string, step: (n: number) => string) {
  let asksZ3 = false;
  const result = await compileText(
    `fn rate(percent: u256{range: 0..100}) -> u256 { percent }
    pub fn total(x: u256, y: u256) -> u256 {
      ${guard}
      let mut sum = 0;
      ${Array.from({ length: STEPS }, (_, n) => step(n)).join("\n")}
      sum
    }`,
    { onProofProgress: () => (asksZ3 = true) },
  );
  return { errors: errorsOf(result).map(({ code }) => code), asksZ3 };
}

describe("the refinements in a long function are proved without Z3", () => {
  it("from the test just before each", async () => {
    const outcome = await outcomeOf("", (n) => `if x < ${n % 100} { sum += rate(x); }`);
    expect(outcome).to.eql({ errors: [], asksZ3: false });
  });

  it("from one guard at the top", async () => {
    const outcome = await outcomeOf("verify!(x <= 100);", (n) => `if y > ${n} { sum += rate(x); }`);
    expect(outcome).to.eql({ errors: [], asksZ3: false });
  });
});
