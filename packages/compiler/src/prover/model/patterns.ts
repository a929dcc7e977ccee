import type { Local, Pattern } from "../../tree/expressions.ts";
import { all, and, any, equals, FALSE, inRange, number, type Term, TRUE } from "../logic/terms.ts";
import { equalValues } from "./collections.ts";
import { literalText } from "./text.ts";
import { type Fields, merge, type Value, type Variant } from "./values.ts";

export function literalValue(value: bigint | boolean | Uint8Array): Term {
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  return typeof value === "bigint" ? number(value) : literalText(value);
}

/** Whether `value` matches. What the pattern binds is put in `bindings`, and means something only if it does. */
export function matches(pattern: Pattern, value: Value, bindings: Map<Local, Value>): Term {
  const each = (patterns: readonly Pattern[], values: readonly Value[]): Term =>
    all(patterns.map((part, index) => matches(part, values[index], bindings)));
  switch (pattern.kind) {
    case "wildcard":
      return TRUE;
    case "binding":
      bindings.set(pattern.local, value);
      return TRUE;
    case "literal":
      return equalValues(value, literalValue(pattern.value), pattern.type);
    case "range":
      return inRange(value as Term, pattern);
    case "fields":
      return each(pattern.fields, (value as Fields).fields);
    case "variant": {
      const { tag, payloads } = value as Variant;
      const payload = payloads[pattern.tag];
      return payload ? and(equals(tag, BigInt(pattern.tag)), each(pattern.fields, payload)) : FALSE;
    }
    case "brand":
      return matches(pattern.inner, value, bindings);
    case "or": {
      // The first alternative that matches is the one that binds.
      const chosen = new Map<Local, Value>();
      const tests = pattern.alternatives.toReversed().map((alternative) => {
        const own = new Map<Local, Value>();
        const test = matches(alternative, value, own);
        for (const [local, part] of own) chosen.set(local, merge(test, part, chosen.get(local) ?? part));
        return test;
      });
      for (const [local, part] of chosen) bindings.set(local, part);
      return any(tests);
    }
  }
}
