import { harmless } from "../diagnostics/display.ts";
import { locationOf, renderDiagnostic } from "../diagnostics/render.ts";
import { lineOf, type Span } from "../diagnostics/span.ts";
import { isLibraryPath } from "../library-path.ts";
import type { Failure } from "./expectations.ts";

/** The message, the user's innermost and outermost lines, the call stack, and then `notes`. */
export function renderFailure(
  { message, frames }: Failure,
  test: Span,
  notes: readonly string[],
  displayPath: (path: string) => string,
): string {
  const stack = frames
    .filter(({ span }) => span.file.path !== "std/test.cb")
    .map(({ name, span }) => `    at ${name} (${displayPath(span.file.path)}:${lineOf(span.file, span.start)})`)
    .filter((row, index, rows) => row !== rows[index - 1]);
  const spans = frames.map(({ span }) => span).filter(({ file }) => !isLibraryPath(file.path));
  const [innermost = test] = spans;
  const outermost = spans.at(-1) ?? test;
  const causes = outermost === innermost ? [] : [{ ...locationOf(outermost), message: "called from here" }];
  const drawn = renderDiagnostic(
    { severity: "error", code: "unsupported", message: "", ...locationOf(innermost), causes, notes: [] },
    [innermost.file, outermost.file],
    { displayPath },
  );
  // A failed test has no diagnostic code, so the drawing's heading gives way to the message.
  return [harmless(message), ...drawn.split("\n").slice(1), ...[...stack, ...notes].map(harmless)].join("\n");
}
