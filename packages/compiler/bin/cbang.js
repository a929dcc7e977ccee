#!/usr/bin/env node
const [major, minor] = process.versions.node.split(".").map(Number);
if (major > 22 || (major === 22 && minor >= 13)) {
  await import("../dist/cli/main.js");
} else {
  console.error(`error: cbang needs Node 22.13 or later, and this is ${process.versions.node}`);
  process.exitCode = 2;
}
