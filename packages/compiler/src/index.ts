export type * from "./api.ts";
export * from "./bindings/index.ts";
export { compile } from "./compile.ts";
export type { Code, Severity } from "./diagnostics/codes.ts";
export { renderDiagnostic, type RenderOptions } from "./diagnostics/render.ts";
export { lineOf } from "./diagnostics/span.ts";
export * from "./sandbox/testing/results.ts";
export { runTests } from "./sandbox/testing/run-tests.ts";
export { DEFAULT_SETTINGS } from "./settings.ts";
