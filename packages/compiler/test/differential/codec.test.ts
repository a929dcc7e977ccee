/** Every way in and out of a contract, for generated types, held against the ABI coder of ethers. */
import { expect } from "chai";
import { AbiCoder, concat, dataSlice, id } from "ethers";
import type { Hex } from "../../src/api.ts";
import { Random } from "../generate/random.ts";
import { sample, spell } from "../generate/samples.ts";
import { abiType, type Shape, Shapes } from "../generate/shapes.ts";
import { ECHO, ECHO_CODE } from "../reference/contract.ts";
import { build, deploy } from "../support/contracts.ts";
import { SEEDS } from "./twins.ts";

const coder = AbiCoder.defaultAbiCoder();

function sourceFor(shapes: Shapes, shape: Shape, constant: unknown): string {
  return `use std::abi
    ${shapes.declarations().join("\n")}
    type X = ${shape.text}
    const C: X = ${spell(shape, constant)}
    const ENCODED: Bytes = abi::encode(7 as u8, C)
    const DECODED: (u8, X) = abi::decode::<(u8, X)>(ENCODED)
    interface IEcho { #[view] on Echo(n: u8, x: X) -> (u8, X) }
    #[contract(evm)] actor Codec {
      immutable fixed: X
      state kept: X = C
      event Logged(n: u8, x: X)
      error Raised(n: u8, x: X)
      init(x: X) { fixed = x; }
      on Fixed -> (u8, X) { reply (7, fixed) }
      on Constant -> (u8, X) { verify!(ENCODED == abi::encode(7 as u8, kept)); reply DECODED }
      on Replied(n: u8, x: X) -> (u8, X) { reply (n, x) }
      on Stored(n: u8, x: X) -> (u8, X) { kept = x; reply (n, kept) }
      on Called(n: u8, x: X) -> (u8, X) { reply IEcho(${ECHO}).Echo(n, x) }
      on Log(n: u8, x: X) { emit Logged(n, x); }
      on Raise(n: u8, x: X) { revert!(Raised(n, x)) }
      on Encode(n: u8, x: X) -> Bytes { reply abi::encode(n, x) }
      on Decode(data: Bytes) -> (u8, X) { reply abi::decode::<(u8, X)>(data) }
    }`;
}

describe("the ABI codec agrees with ethers", () => {
  for (const seed of SEEDS.flatMap((round) => Array.from({ length: 16 }, (_, index) => 16 * round + index))) {
    const random = new Random(`codec ${seed}`);
    const shapes = new Shapes(random);
    const shape = shapes.plain(1 + (seed % 3));
    const types = ["uint8", abiType(shape)];

    it(`on ${abiType(shape)}, type ${seed}`, async () => {
      const [constant, fixed] = [sample(random, shape), sample(random, shape)];
      const { Codec } = await build(sourceFor(shapes, shape, constant), { optimize: seed % 4 > 0 });
      const codec = await deploy(Codec, [fixed]);
      await codec.chain.setCode(ECHO, ECHO_CODE);
      expect((await codec.send("fixed")).data).to.equal(coder.encode(types, [7, fixed]));
      expect((await codec.send("constant")).data).to.equal(coder.encode(types, [7, constant]));

      for (const value of random.several(3, 3, () => sample(random, shape))) {
        const data = coder.encode(types, [9, value]);
        const selector = (name) => dataSlice(id(`${name}(${types})`), 0, 4);
        const send = (name) => codec.chain.call(codec.address, concat([selector(name), data]) as Hex);
        for (const name of ["replied", "stored", "called"]) expect((await send(name)).data, name).to.equal(data);
        expect((await send("log")).logs).to.deep.equal([
          { address: codec.address, topics: [id(`Logged(${types})`)], data },
        ]);
        expect((await send("raise")).data).to.equal(concat([selector("Raised"), data]));
        expect((await send("encode")).data).to.equal(coder.encode(["bytes"], [data]));
        expect((await codec.send("decode", [data])).data).to.equal(data);
      }
    });
  }
});
