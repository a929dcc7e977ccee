export { Builder, type Operand, type Variable } from "./builder.ts";
export { Block, constantOf, DIVISION_BY_ZERO, Fn, MALFORMED, NO_DATA, OVERFLOW, panic, Value } from "./ir.ts";
export type { Entry, Failure, Immutable, IntegerType, Module, Program, Region } from "./ir.ts";
export type { MachineOp } from "./ops.ts";
