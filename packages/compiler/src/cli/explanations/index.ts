import type { Code } from "../../diagnostics/codes.ts";
import { ACTORS } from "./actors.ts";
import { BUILDS } from "./builds.ts";
import type { Explanation } from "./explanation.ts";
import { NAMES_AND_TYPES } from "./names-and-types.ts";
import { OWNERSHIP } from "./ownership.ts";
import { PROOFS } from "./proofs.ts";

export { versionOf } from "./explanation.ts";

export const EXPLANATIONS: Readonly<Record<Code, Explanation>> = {
  ...NAMES_AND_TYPES,
  ...ACTORS,
  ...OWNERSHIP,
  ...PROOFS,
  ...BUILDS,
};
