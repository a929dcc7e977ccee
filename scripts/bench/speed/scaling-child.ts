// Builds one growing program at one size, in a process of its own, and prints its time and its peak memory.
import { GROWING } from "./programs.ts";
import { time } from "./timing.ts";
import { buildWithoutProofs } from "./without-proofs.ts";

const [direction, size] = process.argv.slice(2);
const [, make] = GROWING[direction];
const sources = make(Number(size));
const before = process.resourceUsage().maxRSS;
// The first round also warms the compiler, which would otherwise flatter the larger size.
buildWithoutProofs({ sources }, true);
const megabytes = (process.resourceUsage().maxRSS - before) / 1024;
const milliseconds = time(3, () => buildWithoutProofs({ sources }, true));
console.log(JSON.stringify({ milliseconds, megabytes }));
