/** The proof report of a compilation, as text, as JSON and as a page. Nothing here loads a solver. */
export { proofsAsHtml } from "./html.ts";
export { proofsAsJson } from "./json.ts";
export type { Reported, ReportOptions } from "./summary.ts";
export { renderProofs } from "./text.ts";
