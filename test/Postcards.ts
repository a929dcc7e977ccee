import { expect } from "chai";
import { network } from "hardhat";

const { ethers, networkHelpers } = await network.create();
const [alice] = await ethers.getSigners();
const price = { value: ethers.parseEther("0.01") };

const deployCards = () => ethers.deployContract("Postcards");

function contentOf(uri, mediaType) {
  const [head, content] = uri.split(",");
  expect(head).to.equal(`data:${mediaType};base64`);
  return Buffer.from(content, "base64").toString();
}

describe("Postcards", () => {
  let cards;
  beforeEach(async () => (cards = await networkHelpers.loadFixture(deployCards)));

  async function cardOf(greeting) {
    await cards.mint(greeting, 200, price);
    const { image, ...metadata } = JSON.parse(contentOf(await cards.tokenURI(1), "application/json"));
    return { metadata, picture: contentOf(image, "image/svg+xml") };
  }

  it("makes its metadata and picture on the chain", async () => {
    const { metadata, picture } = await cardOf("Grüße aus 東京 🌸");
    expect(metadata).to.eql({
      name: "Postcard #1",
      description: "Grüße aus 東京 🌸",
      attributes: [
        { trait_type: "Hue", value: "200" },
        { trait_type: "Author", value: alice.address },
      ],
    });
    expect(picture).to.contain("hsl(200,").and.to.contain(">Grüße aus 東京 🌸</text>");
  });

  it("keeps a greeting as text, in the JSON and in the picture", async () => {
    const greeting = `","name":"x</text><b a='&'>\\`;
    const { metadata, picture } = await cardOf(greeting);
    expect(metadata).to.include({ name: "Postcard #1", description: greeting });
    expect(picture).to.contain(">&quot;,&quot;name&quot;:&quot;x&lt;/text&gt;&lt;b a=&#39;&amp;&#39;&gt;\\</text>");
  });

  it("refuses a greeting or a hue that is out of bounds", async () => {
    for (const args of [
      ["", 0],
      ["x".repeat(61), 0],
      ["Hello", 360],
    ]) {
      await expect(cards.mint(...args, price)).to.be.revertedWithCustomError(cards, "InvalidValue");
    }
  });

  it("has no URI for a card that was not sold", async () => {
    await expect(cards.tokenURI(1)).to.be.revertedWithCustomError(cards, "ERC721NonexistentToken").withArgs(1);
  });
});
