export { AbiError } from "./abi-types.ts";
export { cbangInterface } from "./cbang-interface.ts";
export { type GeneratedInterface, interfaceNameFor } from "./generator.ts";
export { type AbiFile, readAbi } from "./read-abi.ts";
export { solidityInterface } from "./solidity-interface.ts";
export { typescriptModule, type TypeScriptOptions, type TypeScriptResult } from "./typescript-module.ts";
