import type { Span } from "../../diagnostics/span.ts";
import type { TypeDecl } from "../../tree/types.ts";
import { type Context, fail } from "../context.ts";

/** Reports, and gives false, if `decl` is opaque and this is not the file that declares it. */
export function requireOwnFile(cx: Context, decl: TypeDecl, span: Span, action: string): boolean {
  if (!decl.opaque || decl.span.file === cx.scope.module.syntax.file) return true;
  const kind = decl.ownership === "plain" ? "opaque" : decl.ownership;
  fail(cx, "opaque-type", span, `\`${decl.name}\` is ${kind}, so only \`${decl.span.file.path}\` may ${action}`, {
    causes: [{ span: decl.span, message: "declared here" }],
    help: "use one of that file's `pub fn`s",
  });
  return false;
}
