import path from "node:path";
import { proofsAsHtml, proofsAsJson, renderProofs } from "@cbang/compiler";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import { errorResult, successfulResult } from "hardhat/utils/result";
import { compileSources, printDiagnostics, profileOf, renderOptions } from "../build/compiler.ts";
import { Project } from "../build/project.ts";
import { writeOutput } from "./output.ts";

interface Arguments {
  readonly files: string[];
  readonly json: boolean;
  readonly html: boolean;
  readonly force: boolean;
}

const prove: NewTaskActionFunction<Arguments> = async ({ files, json, html, force }, hre) => {
  const page = html ? files.find((file) => /\.html?$/i.test(file)) : undefined;
  const named = files.filter((file) => file !== page);
  const project = Project.seenFrom(hre.config, named);
  const sources = named.length > 0 ? project.sourcesNamed(named) : project.sources();
  const result = await compileSources(project, sources, { profile: profileOf(hre), force });
  const options = renderOptions(project, process.stdout);
  if (json) console.log(proofsAsJson(result, options).trimEnd());
  else {
    await printDiagnostics(project, result);
    console.log(renderProofs(result, options).trimEnd());
  }
  if (html) {
    const file = page ?? path.relative(".", path.join(hre.config.paths.artifacts, "proofs.html"));
    writeOutput(file, proofsAsHtml(result, options));
    // Under --json, the standard output is JSON alone.
    (json ? console.error : console.log)(`Wrote ${file}`);
  }
  return result.diagnostics.some(({ severity }) => severity === "error") ? errorResult() : successfulResult();
};

export default prove;
