import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compareTwins, SEEDS } from "./twins.ts";

const read = (path: string) => readFileSync(join(import.meta.dirname, path), "utf8");

describe("a program and its Solidity twin", () => {
  for (const path of globSync("pairs/*.cb", { cwd: import.meta.dirname }).sort()) {
    for (const seed of SEEDS) {
      it(`agree: ${path}, seed ${seed}`, () =>
        compareTwins({ cbang: read(path), solidity: read(path.replace(/cb$/, "sol")), calls: 20 }, seed));
    }
  }
});
