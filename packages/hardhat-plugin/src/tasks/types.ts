import { typescriptModule } from "@cbang/compiler";
import type { NewTaskActionFunction } from "hardhat/types/tasks";
import { profileOf, report, withInput } from "../build/compiler.ts";
import { Project } from "../build/project.ts";
import { deliver } from "./output.ts";

interface Arguments {
  readonly files: string[];
  readonly out?: string;
  readonly looseBrands: boolean;
}

const types: NewTaskActionFunction<Arguments> = async ({ files, out, looseBrands }, hre) => {
  const project = Project.seenFrom(hre.config, files);
  const sources = files.length > 0 ? project.sourcesNamed(files) : project.sources();
  const result = await withInput(project, sources, { profile: profileOf(hre) }, (input) =>
    typescriptModule(input, { looseBrands }),
  );
  await report(project, result);
  if (result.module) deliver(result.module, out);
};

export default types;
