import type { Pattern } from "../tree/expressions.ts";
import { within } from "./arithmetic.ts";
import { cellOf, type Machine, spend } from "./machine.ts";
import { equalValues, type Value, type VariantValue } from "./values.ts";

/** Whether `value` fits. If it does, the pattern's locals now own their parts of it. */
export function bindPattern(machine: Machine, pattern: Pattern, value: Value): boolean {
  spend(machine, 1);
  const bindAll = (patterns: readonly Pattern[], parts: readonly Value[]): boolean =>
    patterns.every((part, index) => bindPattern(machine, part, parts[index]));
  switch (pattern.kind) {
    case "wildcard":
      return true;
    case "binding":
      machine.locals.set(pattern.local, cellOf(value));
      return true;
    case "literal":
      return equalValues(pattern.value, value);
    case "range":
      return within(value as bigint, pattern);
    case "fields":
      return bindAll(pattern.fields, value as Value[]);
    case "variant":
      return (value as VariantValue).tag === pattern.tag && bindAll(pattern.fields, (value as VariantValue).fields);
    case "brand":
      return bindPattern(machine, pattern.inner, value);
    case "or":
      return pattern.alternatives.some((alternative) => bindPattern(machine, alternative, value));
  }
}
