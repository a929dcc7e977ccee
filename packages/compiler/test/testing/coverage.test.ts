import { expect } from "chai";
import { renderLcov } from "../../src/index.ts";
import { run, testOf } from "./support.ts";

const SIZES = `pub fn size(n: u8) -> u8 {
    let mut steps: u8 = 0;
    for _ in 0..n {
        steps += 1;
    }
    assert!(steps >= 0);
    match steps {
        0 => 1,
        1 => 2,
        _ => 3,
    }
}

pub fn unused() -> u8 {
    7
}
`;

describe("coverage of tests written in C!", () => {
  const hitsOf = (coverage) =>
    Object.fromEntries(
      coverage.map(({ file, lines }) => [file, Object.fromEntries(lines.map(({ line, hits }) => [line, hits]))]),
    );

  it("counts the statements that ran, in reverted calls too, and lists those that did not", async () => {
    const tests =
      testOf(
        "tips",
        'let jar = spawn Jar(); for _ in 0..2 { jar.with_value(1).Tip(account("bob")); } print!("done");',
      ) +
      testOf("fails", "(spawn Jar()).Collect();") +
      testOf("adds", "assert_eq!(sizes::size(0) + sizes::size(3), 4);");
    const { coverage, named } = await run(`use sizes\n${tests}`, { coverage: true }, { "sizes.cb": SIZES });
    expect(hitsOf(coverage)).to.eql({
      "jar.cb": { 5: 2, 11: 2, 12: 2, 13: 2, 17: 1, 18: 0, 19: 0, 23: 0, 27: 1, 28: 0 },
      "sizes.cb": { 2: 2, 3: 2, 4: 3, 7: 2, 8: 1, 9: 0, 10: 1, 15: 0 },
    });
    expect(named.tips).to.deep.include({ status: "passed", output: ["done"] });
    expect(named.fails.failure).to.contain("at Jar.take (jar.cb:27)");
  });

  it("is written as lcov", () => {
    const lines = [
      { line: 3, hits: 2 },
      { line: 5, hits: 0 },
    ];
    expect(renderLcov([{ file: "a.cb", lines }], (path) => `contracts/${path}`)).to.equal(
      "TN:\nSF:contracts/a.cb\nDA:3,2\nDA:5,0\nLF:2\nLH:1\nend_of_record\n",
    );
  });
});
