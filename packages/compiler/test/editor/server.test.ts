import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Scratch } from "../support/scratch.ts";
import { Editor } from "./client.ts";

const COINS = `/// Money.
pub linear type Coin { amount: u256 }
pub type Mood = Glad | Sad

#[intent("Makes *new* money")]
#[pre(amount > 0)]
pub fn mint(amount: u256) -> Coin {
    Coin { amount }
}

fn hidden() {}
`;

const JAR = `use lib::coins::{self, Coin, Mood}

#[contract(evm)]
actor Jar {
    state coins_held: Vec<Coin>
    pub state mood: Mood
    event Tipped(amount: u256)

    #[intent("Keep a tip")]
    on Tip(size: u256) {
        verify!(size > 0);
        let coin = coins::mint(size);
        emit Tipped(coin.amount);
        coins_held.push(coin);
    }
}
`;
const MAIN = "contracts/Jar.cb";
const BROKEN = JAR.replace("pub state mood: Mood", "pub state mood: Mood\n    on Oops( {}").replace(
  "verify!(size > 0);",
  "verify!(size >);",
);

const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const positionAt = (text, offset) => TextDocument.create("", "", 0, text).positionAt(offset);

describe("cbang lsp", () => {
  const folder = new Scratch({ "package.json": "{}", "contracts/lib/coins.cb": COINS });
  let editor;
  before(() => (editor = new Editor(folder)).start());
  after(async () => expect([await editor.stop(), editor.log]).to.eql([0, []]));

  /** Asks with the cursor at the `‸` that `marked` has, in its first place in `text`. */
  async function ask(method, text, marked) {
    expect(text).to.include(marked.replace("‸", ""));
    await editor.type(MAIN, text);
    return editor.request(method, MAIN, {
      position: positionAt(text, text.indexOf(marked.replace("‸", "")) + marked.indexOf("‸")),
    });
  }

  it("completes the names of modules after `use`", async () => {
    const labels = async (typed) =>
      (await ask("completion", `${typed.replace("‸", "")}\n`, typed)).map(({ label }) => label);
    expect(await labels("use ‸")).to.have.members(["std", "lib"]);
    expect(await labels("use lib::co‸")).to.eql(["coins"]);
    expect(await labels("use std::‸"))
      .to.include.members(["math", "token"])
      .and.not.include("prelude");
  });

  it("does not call a handler a plain value", async () => {
    const text = "interface I { on Ping }\npub fn f(i: I) { i.Ping(); }";
    expect((await ask("hover", text, "i.Pi‸ng")).contents.value).to.equal("```cbang\non Ping\n```");
  });

  it("follows a test's imports into the test folder", async () => {
    folder.write({ "test/support/sizes.cb": "pub const SIZE: u256 = 1" });
    const text = "use test::support::sizes::SIZE\n#[test]\nfn one() { assert!(SIZE == 1); }";
    expect(await editor.type("test/jar.cb", text)).to.eql([]);
    const found = await editor.request("definition", "test/jar.cb", { position: { line: 2, character: 20 } });
    expect(JSON.stringify(found)).to.include(editor.uriOf("test/support/sizes.cb"));
    await editor.close("test/jar.cb");
  });

  it("reports mistakes as they are typed and mended, in UTF-16 columns", async () => {
    expect(await editor.type(MAIN, JAR.replaceAll("\n", "\r\n"))).to.eql([]);
    const at = (character) => ({ line: 13, character });
    const [{ code, range, relatedInformation }] = await editor.type(MAIN, " /* 😀 */ coins_held.push(coin);", {
      start: at(30),
      end: at(30),
    });
    expect([code, range]).to.eql(["use-after-move", { start: at(56), end: at(60) }]);
    expect(relatedInformation[0].location).to.deep.equal({
      uri: editor.uriOf(MAIN),
      range: { start: at(24), end: at(28) },
    });
    expect(await editor.type(MAIN, "", { start: at(30), end: at(62) })).to.eql([]);
  });

  it("proves on save, not while typing", async () => {
    expect(await editor.type(MAIN, JAR.replace("size > 0", "size < 9"))).to.eql([]);
    await editor.save(MAIN);
    const [failure] = await editor.diagnostics(MAIN, (found) => found.length > 0);
    expect([failure.code, failure.range.start.line]).to.eql(["proof-failed", 11]);
  });

  it("follows an import that is open and unsaved, and returns to the disk when it closes", async () => {
    await editor.type(MAIN, JAR);
    await editor.type("contracts/lib/coins.cb", COINS.replace("pub fn mint", "fn mint"));
    expect(codes(await editor.diagnostics(MAIN, (found) => found.length > 0))).to.eql(["private-item"]);
    await editor.close("contracts/lib/coins.cb");
    await editor.diagnostics(MAIN, (found) => found.length === 0);
    expect(await editor.diagnostics("contracts/lib/coins.cb")).to.eql([]);
  });

  it("shows an error that lies in an import", async () => {
    folder.write({ "contracts/bad.cb": "\npub const A: u8 = true" });
    const [{ message }] = await editor.type(MAIN, "use bad::A\npub const B: u8 = A");
    expect(message).to.match(/^bad\.cb:2: /);
  });

  for (const [state, text] of Object.entries({ "a sound file": JAR, "a file with syntax errors": BROKEN })) {
    describe(`in ${state}`, () => {
      for (const [marked, ...parts] of [
        ["push(co‸in)", "coin: Coin", "**linear**"],
        ["let co‸in", "coin: Coin", "**linear**"],
        ["mint(si‸ze)", "size: u256", "**plain**"],
        ["coins_‸held.push", "state coins_held: Vec<Coin>", "**linear**"],
        ["::mi‸nt", "#[pre(amount > 0)]\npub fn mint(amount: u256) -> Coin\n", "**Intent:** Makes \\*new\\* money"],
        ["Vec<Co‸in>", "pub linear type Coin { amount: u256 }", "Money."],
        ["on T‸ip", "on Tip(size: u256)", "Keep a tip"],
      ]) {
        it(`describes ${marked}`, async () => {
          const { contents } = await ask("hover", text, marked);
          for (const part of parts) expect(contents.value).to.include(part);
        });
      }

      for (const [marked, file, line] of [
        ["push(‸coin)", MAIN, "let coin"],
        ["emit Tip‸ped", MAIN, "event Tipped"],
        ["::mint‸", "coins.cb", "pub fn mint"],
        ["coin.amo‸unt", "coins.cb", "type Coin"],
        ["Coin, Mo‸od}", "coins.cb", "type Mood"],
        [".pu‸sh", "std/collections.cb", "pub fn push"],
      ]) {
        it(`finds the definition of ${marked}`, async () => {
          const { uri, range } = await ask("definition", text, marked);
          expect(uri.endsWith(file), uri).to.equal(true);
          const source = file === MAIN ? text : fs.readFileSync(fileURLToPath(uri), "utf8");
          expect(source.split("\n")[range.start.line]).to.include(line);
        });
      }

      for (const [typed, offered, withheld] of [
        ["si‸", ["size", "coin", "coins_held", "Some", "Glad", "let"], ["amount", "hidden"]],
        ["coin.‸", ["amount"], ["push", "size", "let"]],
        ["coins_held.p‸", ["push", "pop", "len"], ["amount", "unwrap"]],
        ["msg.‸", ["sender", "value"], ["timestamp"]],
        ["coins::‸", ["mint", "Coin"], ["hidden", "size"]],
        ["mood = Mood::‸", ["Glad", "Sad"], ["None"]],
        ["emit ‸", ["Tipped"], ["size"]],
        ["// coin.‸", [], ["amount", "size", "let"]],
      ]) {
        it(`completes ${typed}`, async () => {
          const edited = text.replace("coins_held.push(coin);", `${typed.replace("‸", "")}\n        $&`);
          const labels = (await ask("completion", edited, `${typed}\n        coins_held`)).map(({ label }) => label);
          expect(labels).to.include.members(offered);
          expect(labels.filter((label) => withheld.includes(label))).to.eql([]);
        });
      }

      it("outlines it", async () => {
        await editor.type(MAIN, text);
        const [jar] = await editor.request("documentSymbol", MAIN);
        expect([jar.name, ...jar.children.map(({ name }) => name)]).to.eql([
          "Jar",
          "coins_held",
          "mood",
          "Tipped",
          "Tip",
        ]);
      });
    });
  }

  it("reports the syntax errors of a broken file, and no echo of them", async () => {
    expect(codes(await editor.type(MAIN, BROKEN))).to.eql(["syntax", "syntax"]);
  });

  it("formats, keeping the line ends, and leaves a broken file alone", async () => {
    const formatted = async (text) => {
      await editor.type(MAIN, text);
      const edits = await editor.request("formatting", MAIN, { options: { tabSize: 2, insertSpaces: true } });
      return TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);
    };
    const windows = JAR.replaceAll("\n", "\r\n");
    expect(await formatted(windows.replaceAll("    ", "\t"))).to.equal(windows);
    expect(await formatted(BROKEN)).to.equal(BROKEN);
  });

  it("answers nothing about empty space, or a document that is not open", async () => {
    expect(await ask("hover", JAR, "\n‸\n")).to.equal(null);
    expect(await editor.request("definition", "contracts/other.cb", { position: { line: 99, character: 0 } })).to.equal(
      null,
    );
  });
});
