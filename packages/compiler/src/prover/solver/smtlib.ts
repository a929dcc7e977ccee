/**
 * Writes formulas as SMT-LIB. Names are numbers in order of first use, so the text, and with it the cache's key,
 * depends on nothing but what is asked.
 */
import { PRODUCT } from "../logic/arithmetic.ts";
import type { Query } from "../logic/query.ts";
import { type Application, forall, isFormula, subterms, type Term } from "../logic/terms.ts";

export class Script {
  /** The applications and quantifiers without free variables: their values make a model. */
  readonly atoms: Term[] = [];
  protected sort = "Int";
  protected words = { "+": "+", "*": "*", "<=": "<=" };
  readonly #lines: string[] = [];
  readonly #names = new Map<Term, string>();
  readonly #operators = new Map<string, string>();
  readonly #openNames = new Map<Term, string>();
  readonly #describedOpen = new Set<Term>();

  /** Unless it is `quantified`, a quantifier is only a name, tied to its body by the instances in the query. */
  add(query: Query, quantified: boolean): this {
    for (const formula of query.formulas) this.#assert(formula);
    for (const universal of quantified ? query.universals : []) {
      this.#lines.push(`(assert (=> ${this.nameOf(universal)} ${this.#spellOpen(universal)}))`);
    }
    return this;
  }

  get text(): string {
    return this.#lines.join("\n");
  }

  /** Defines whatever `root`, which has no free variables, still needs. */
  nameOf(root: Term): string {
    for (const term of subterms([root], (parent) => parent.kind !== "forall" && !this.#names.has(parent))) {
      if (this.#names.has(term)) continue;
      const body = term.kind === "forall" ? undefined : this.#spell(term, (arg) => this.#names.get(arg) as string);
      const name = body?.startsWith("(") === false ? body : `t${this.#names.size}`;
      this.#names.set(term, name);
      if (body === undefined) this.#lines.push(`(declare-const ${name} Bool)`);
      else if (name !== body)
        this.#lines.push(`(define-fun ${name} () ${isFormula(term) ? "Bool" : this.sort} ${body})`);
      if (term.kind === "forall" || term.kind === "apply") this.atoms.push(term);
      if (term.kind === "apply" && body?.match(/^\(?f\d/)) this.#describe(term, name);
    }
    return this.#names.get(root) as string;
  }

  protected numeral(value: bigint): string {
    return value < 0n ? `(- ${-value})` : `${value}`;
  }

  /** An application in the solver's own terms, if it has them. */
  protected native({ operator }: Application, [a, b]: readonly string[]): string | undefined {
    return operator === PRODUCT ? `(* ${a} ${b})` : undefined;
  }

  #assert(formula: Term): void {
    const text = this.nameOf(formula);
    if (text !== "true") this.#lines.push(`(assert ${text})`);
  }

  #withinRange(text: string, { range }: Term): string[] {
    return [
      ...(typeof range.low === "bigint" ? [`(${this.words["<="]} ${this.numeral(range.low)} ${text})`] : []),
      ...(typeof range.high === "bigint" ? [`(${this.words["<="]} ${text} ${this.numeral(range.high)})`] : []),
    ];
  }

  #describe(application: Application, name: string): void {
    for (const bound of this.#withinRange(name, application)) this.#lines.push(`(assert ${bound})`);
    const { operator } = application;
    if (operator.largeFacts && this.sort === "Int") this.#assert(operator.largeFacts(application));
  }

  #spell(term: Term, nameOf: (arg: Term) => string): string {
    const args = term.args.map(nameOf);
    const call = (head: string, operands = args): string => `(${head} ${operands.join(" ")})`;
    switch (term.kind) {
      case "sum": {
        const scaled = term.coefficients.map((factor, at) =>
          factor === 1n ? args[at] : call(this.words["*"], [this.numeral(factor), args[at]]),
        );
        if (term.constant !== 0n || args.length === 0) scaled.push(this.numeral(term.constant));
        return scaled.length === 1 ? scaled[0] : call(this.words["+"], scaled);
      }
      case "apply":
        return this.native(term, args) ?? (args.length === 0 ? this.#declare(term) : call(this.#declare(term)));
      case "if":
        return call("ite");
      case "atMostZero":
      case "isZero":
        return call(term.kind === "isZero" ? "=" : this.words["<="], [args[0], this.numeral(0n)]);
      case "not":
        return call("not");
      case "and":
        return args.length === 0 ? "true" : call("and");
      default:
        throw new Error(`a ${term.kind} has no spelling of its own`);
    }
  }

  #declare({ operator, args }: Application): string {
    let name = this.#operators.get(operator.key);
    if (name === undefined) {
      this.#operators.set(operator.key, (name = `f${this.#operators.size}`));
      this.#lines.push(`(declare-fun ${name} (${args.map(() => this.sort).join(" ")}) ${this.sort})`);
    }
    return name;
  }

  #openName(term: Term): string {
    if (!this.#openNames.has(term)) this.#openNames.set(term, `v${this.#openNames.size}`);
    return this.#openNames.get(term) as string;
  }

  #quantify(variables: readonly Term[], body: string): string {
    const fit = variables.flatMap((variable) => this.#withinRange(this.#openName(variable), variable));
    const list = variables.map((variable) => `(${this.#openName(variable)} Int)`).join(" ");
    return `(forall (${list}) (=> (and true ${fit.join(" ")}) ${body}))`;
  }

  /** Spells a term with its quantifiers, sharing through `let` the parts that mention their variables. */
  #spellOpen(root: Term): string {
    if (root.kind === "forall") return this.#quantify(root.variables, this.#spellOpen(root.args[0]));
    const isOpen = (term: Term): boolean => term.free.length > 0 || term.kind === "forall";
    const nameOf = (term: Term): string => (isOpen(term) ? this.#openName(term) : this.nameOf(term));
    const open = subterms([root], (term) => term.free.length > 0 && term.kind !== "forall").filter(
      (term) => isOpen(term) && term.kind !== "variable",
    );
    const bindings = open.map((term) => {
      const body = term.kind === "forall" ? this.#spellOpen(term) : this.#spell(term, nameOf);
      if (term.kind === "apply") this.#describeOpen(term);
      return `(let ((${this.#openName(term)} ${body})) `;
    });
    return bindings.join("") + nameOf(root) + ")".repeat(bindings.length);
  }

  #describeOpen(application: Application): void {
    if (this.#describedOpen.has(application) || application.operator === PRODUCT) return;
    this.#describedOpen.add(application);
    const { free, operator } = application;
    const bounds = this.#withinRange(this.#spellOpen(application), application);
    const facts = bounds.map((bound) => this.#quantify(free, bound));
    if (operator.facts) facts.push(this.#spellOpen(forall(free, operator.facts(application))));
    for (const fact of facts) this.#lines.push(`(assert ${fact})`);
  }
}
