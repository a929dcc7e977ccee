import type { ArithmeticOperator, BinaryOperator } from "./ast.ts";

/** Loosest first. Above these come `as`, then the prefix operators, then calls, fields and indexes. */
const LEVELS: readonly (readonly BinaryOperator[])[] = [
  ["implies"],
  ["||"],
  ["&&"],
  ["==", "!=", "<", "<=", ">", ">="],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];

export interface OperatorRule {
  readonly operator: BinaryOperator;
  readonly level: number;
  readonly grouping: "left" | "right" | "none";
}

export const BINARY_OPERATORS: ReadonlyMap<string, OperatorRule> = new Map(
  LEVELS.flatMap((operators, level) =>
    operators.map((operator): [string, OperatorRule] => {
      const grouping =
        operator === "implies" || operator === "**" ? "right" : operators.includes("==") ? "none" : "left";
      return [operator, { operator, level, grouping }];
    }),
  ),
);

export const COMPOUND_ASSIGNMENTS: ReadonlyMap<string, ArithmeticOperator> = new Map(
  (["+", "-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>"] as const).map((operator) => [`${operator}=`, operator]),
);
