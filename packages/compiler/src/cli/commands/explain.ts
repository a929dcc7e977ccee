import { type Code, SEVERITIES } from "../../diagnostics/codes.ts";
import { helpForUnknown } from "../../typing/names/suggestions.ts";
import { EXPLANATIONS, versionOf } from "../explanations/index.ts";
import { EXIT, type ExitCode, type OutputOptions, paintFor, printJson, UsageError } from "../terminal.ts";

const CODES = Object.keys(SEVERITIES) as Code[];
const paint = paintFor(process.stdout);

export function explain(given: string | undefined, { json }: OutputOptions): ExitCode {
  if (given === undefined) {
    const rows = CODES.toSorted().map((code) => ({
      code,
      severity: SEVERITIES[code],
      title: EXPLANATIONS[code].title,
    }));
    if (json) printJson(rows);
    else for (const { code, severity, title } of rows) console.log(`${paint(severity, code.padEnd(22))} ${title}`);
    return EXIT.success;
  }
  // What is pasted from a message, such as `error[syntax]:`, will do.
  const name = /\[(.*)\]/.exec(given)?.[1] ?? given;
  const code = CODES.find((known) => known === name);
  if (code === undefined) {
    const hint = helpForUnknown(name, CODES);
    throw new UsageError(
      `there is no diagnostic \`${name}\`; ${hint?.startsWith("did") ? hint : "`cbang explain` lists them"}`,
    );
  }
  const { title, text, example, settings } = EXPLANATIONS[code];
  const severity = SEVERITIES[code];
  const [refused, mended] = example === undefined ? [] : [versionOf(example, "-"), versionOf(example, "+")];
  if (json) {
    printJson({ code, severity, title, text, refused, mended, settings });
    return EXIT.success;
  }
  console.log(`${paint(severity, `${severity}[${code}]`)}${paint("strong", `: ${title}`)}\n\n${wrap(text)}`);
  if (refused !== undefined && mended !== undefined) {
    const show = (heading: string, source: string, used: object | undefined): void =>
      console.log(
        `\n${paint("strong", heading)}${used ? `, with the settings ${JSON.stringify(used)}` : ""}:\n\n${source.replace(/^(?=.)/gm, "    ").trimEnd()}`,
      );
    show(severity === "error" ? "This is refused" : "This gets the warning", refused, settings?.refused);
    show("This is accepted", mended, settings?.mended);
  }
  return EXIT.success;
}

function wrap(text: string): string {
  return text.replace(/(.{1,100})(?: |$)/g, "$1\n").trimEnd();
}
