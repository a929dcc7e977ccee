import { expect } from "chai";
import { typescriptModule } from "../../src/index.ts";
import { generate, typeErrors } from "./typescript-support.ts";

const SHOP = `
/// Who is buying.
pub type UserId = distinct u64
pub type OrderId = distinct u64
pub type AdminId = distinct UserId
pub type Wei = u256
pub type Percent = u8{range: 0..100}
pub type Key<T> = distinct u256
pub type Shape = Dot | Line(u256) | Box(u256, Percent)
pub type Color = Red | Green
pub type User { id: UserId, key: Key<User>, home_page: Option<String>, email: Email, last: Key<Order> }
pub type Order { buyer: User, shapes: Vec<Shape>, corners: [i8; 2], pair: (bool, Bytes4) }
pub type Pair<A, B> { first: A, second: B }
pub type Flipped<A, B> = Pair<B, A>
pub type Sealed = Hash{where: keccak256(encode(it)) != it}
pub opaque type Receipt { paid: Wei, ghost who: Address }
pub linear type Coin { amount: u256 }
pub type Ledger { balances: Map<Address, u256> }
pub type CoinKey = Key<Coin>
pub type Nothing {}
use std::abi::encode
use std::crypto::keccak256`;

const HOSTILE = `
/// */ export const escaped = 1; /* \u2028 \${x} $list
/// @ts-expect-error
pub type Error { __proto__: u8, constructor: bool, class: Address, toString: String }
pub type class = distinct u8
pub type RangeError = Tag(u8) | Other(Error)
pub type Object = String{where: it != "\\"); throw 1; // \`\${x}\` */ \\\\ </script>"}
pub type Array<Array> { item: Array }
pub type ReadonlyArray = Vec<class>
pub type BigInt = [class; 200]
pub type undefined = bool
pub type Same = distinct u8`;

const USES = `import { Color, Flipped, Key, Order, Pair, Percent, Receipt, Shape, User, UserId, Wei } from "./shop.js";
import type { AdminId, OrderId } from "./shop.js";
const id: UserId = UserId.parse(7n);
export const plain: bigint = id;
export const user: User = { id, key: Key<User>().parse(1n), homePage: { kind: "None" }, email: "a@b.c", last: Key<Order>().parse(1n) };
export function area(shape: Shape): bigint {
  switch (shape.kind) {
    case "Dot": return 0n;
    case "Line": return shape.value;
    case "Box": return shape.value[0] * shape.value[1];
  }
}
export const sent: { tag: number; line: bigint; box_0: bigint; box_1: number } = Shape.encode({ kind: "Dot" });
export const corners: [number, number] = Order.encode(Order.decode([])).corners;
export const pair: Pair<Percent, Color> = Pair(Percent, Color).parse({});
export const flipped: Pair<Color, Wei> = Flipped(Wei, Color).parse({});
export const paid: Wei = Receipt.decode([1n]).paid;
`;
const MISTAKES = [
  "export const a: OrderId = id;",
  "export const b: UserId = 7n;",
  "export const c: AdminId = id;",
  "export const d: Key<Order> = user.key;",
  'export const e: Shape = { kind: "Line" };',
  "export const f = Receipt.encode({ paid: 1n });",
];

describe("the TypeScript module", () => {
  let shop, hostile;
  before(async () => {
    shop = await generate("shop", { "shop.cb": SHOP });
    hostile = await generate("hostile", { "hostile.cb": HOSTILE, 'o*/d"d.cb': "pub type Same = distinct u16" });
  });

  it("passes tsc at its strictest, where mixing two brands fails, loose or not", async () => {
    await generate("loose", { "shop.cb": SHOP }, { looseBrands: true });
    await generate("small", { "a.cb": "pub type Flag = bool" });
    await generate("empty", { "a.cb": "" });
    const errors = await typeErrors({
      "strict-use.ts": USES + MISTAKES.join("\n"),
      "loose-use.ts": USES.replaceAll("shop.js", "loose.js") + MISTAKES.join("\n"),
      "others.ts": ["hostile", "small", "empty"].map((name) => `export * as ${name} from "./${name}.js";`).join("\n"),
    });
    const placeOf = (file, index) => `${file}:${USES.split("\n").length + index}`;
    expect(
      errors.map((error) => error.split(": ")[0]),
      errors.join("\n"),
    ).to.have.members([
      ...[0, 1, 2, 3, 4, 5].map((index) => placeOf("strict-use.ts", index)),
      ...[0, 2, 3, 4, 5].map((index) => placeOf("loose-use.ts", index)),
    ]);
  });

  it("encodes a sum type as its tag and every variant's fields", () => {
    const { Shape, Color } = shop.exports;
    expect(Shape.encode({ kind: "Box", value: [3n, 4n] })).to.eql({ tag: 2, line: 0n, box_0: 3n, box_1: 4 });
    expect(Shape.decode([1n, 9n, 0n, 0n])).to.eql({ kind: "Line", value: 9n });
    expect(Shape.decode({ tag: 0, line: 0n, box_0: 0n, box_1: 0 })).to.eql({ kind: "Dot" });
    expect([Color.encode({ kind: "Green" }), Color.decode(0n)]).to.eql([1, { kind: "Red" }]);
  });

  it("says where a value is wrong, and why", () => {
    const { Shape, Color, UserId, User, Nothing } = shop.exports;
    const user = { id: 1n, key: 1n, homePage: { kind: "None" }, email: "a@b.c", last: 0n };
    for (const [attempt, message] of [
      [
        () => Shape.parse({ kind: "Box", value: [1n, 101n] }),
        "Shape.value[1]: expected a value that meets {range: 0..100}",
      ],
      [() => Shape.decode([3n, 0n, 0n, 0n]), "Shape: expected the tag of one of Dot, Line, Box"],
      [() => Color.parse({ kind: "toString" }), "Color.kind: expected one of Red, Green"],
      [() => UserId.parse(7), "UserId: expected a bigint that fits u64"],
      [() => User.encode({ ...user, email: "a@b" }), "User.email: expected a value that meets {len: 0..254, where:"],
      [
        () => User.parse({ ...user, homePage: { kind: "Some", value: "\ud800" } }),
        "User.homePage.value: expected Unicode",
      ],
      [() => Nothing.parse(null), "Nothing: expected an object"],
    ]) {
      expect(attempt).to.throw(RangeError, message);
    }
    expect(User.parse(user)).to.equal(user);
  });

  it("leaves out what no message can carry, and says so", () => {
    expect(shop.omitted).to.eql([
      "The type Coin of shop.cb is left out: it is linear or affine.",
      "The type Ledger of shop.cb is left out: it lives only in state.",
    ]);
    expect(shop.exports).to.include.keys("CoinKey").and.not.have.any.keys("Coin", "Ledger");
  });

  it("keeps names and text from breaking out", () => {
    const { exports } = hostile;
    const names = ["Error", "class", "RangeError", "Object", "Array", "ReadonlyArray", "BigInt", "undefined"];
    expect(Object.keys(exports)).to.have.members([...names, "Hostile_Same", "ODD_Same"]);
    expect([exports.Object.is("text"), exports.Object.is('"); throw 1; // `${x}` */ \\ </script>')]).to.eql([
      true,
      false,
    ]);

    const error = exports.Error.decode([1n, true, `0x${"00".repeat(20)}`, "text"]);
    expect(Object.entries(error)[0]).to.eql(["__proto__", 1n]);
    expect(exports.Error.is({})).to.equal(false);
    // The variant `Tag` has the name of the tag, so this tuple can't be an object.
    expect(exports.RangeError.encode({ kind: "Tag", value: 5n }).slice(0, 2)).to.eql([0, 5]);
  });

  it("imports nothing unless a `where` clause hashes", async () => {
    const mail = await generate("mail", { "a.cb": "pub type Mail = Email" });
    expect([shop, mail].map(({ text }) => /^import /m.test(text))).to.eql([true, false]);
  });

  it("is not written for a program with errors", () => {
    const { module, diagnostics } = typescriptModule({ sources: { "a.cb": "pub type A = Missing" } });
    expect([module, ...diagnostics.map(({ code }) => code)]).to.eql([undefined, "unknown-name"]);
  });
});
