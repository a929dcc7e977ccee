/** Which values may cross the ABI. */
import type { Span } from "../../diagnostics/span.ts";
import { typeName } from "../../tree/type-names.ts";
import { affinePart, linearPart, mapPart, opaquePart, unboundedPart } from "../../tree/type-properties.ts";
import { mentionsParameter } from "../../tree/type-structure.ts";
import type { Type } from "../../tree/types.ts";
import { report, type Reporter } from "../checker.ts";
import { hasError } from "./type-relations.ts";

export type Direction = "in" | "out";

function obstacle(type: Type, direction: Direction): { part: Type; what: string; help: string } | undefined {
  const copy = "pass its plain fields, or a key under which the actor keeps it";
  const candidates = [
    { part: linearPart(type), what: "linear", help: copy },
    { part: affinePart(type), what: "affine", help: copy },
    {
      part: direction === "in" ? opaquePart(type) : undefined,
      what: "opaque",
      help: "anyone could forge one; take plain values, and have its own file build it from them",
    },
    { part: mapPart(type), what: "only ever in state", help: "pass one entry, or a `Vec` of them" },
    { part: unboundedPart(type), what: "only for proofs", help: "use an integer with a width" },
  ];
  return candidates.find((it): it is (typeof candidates)[number] & { part: Type } => it.part !== undefined);
}

/** A type that mentions a type parameter passes here, and is checked in each instance. */
export function requireAbiSafe(reporter: Reporter, type: Type, direction: Direction, span: Span): void {
  const found = hasError(type) || mentionsParameter(type) ? undefined : obstacle(type, direction);
  if (found === undefined) return;
  const way = direction === "in" ? "come in" : "go out";
  const reason = found.part === type ? "it" : `\`${typeName(found.part)}\`, which it holds,`;
  const message = `\`${typeName(type)}\` can't ${way} through the ABI: ${reason} is ${found.what}`;
  report(reporter, "not-abi-safe", span, message, { help: found.help });
}
