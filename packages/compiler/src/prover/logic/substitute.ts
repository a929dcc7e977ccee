/** Rebuilding a term with some of its parts replaced. The constructors fold the result again. */
import {
  all,
  apply,
  atMost,
  choose,
  equals,
  forall,
  implies,
  inRange,
  not,
  number,
  subterms,
  type Summand,
  sum,
  type Term,
} from "./terms.ts";

export function withArguments(term: Term, args: readonly Term[]): Term {
  if (args.every((arg, index) => arg === term.args[index])) return term;
  switch (term.kind) {
    case "variable":
      return term;
    case "sum":
      return sum(
        args.map((arg, index): Summand => [term.coefficients[index], arg]),
        term.constant,
      );
    case "apply":
      return apply(term.operator, args);
    case "if":
      return choose(args[0], args[1], args[2]);
    case "atMostZero":
      return atMost(args[0], number(0n));
    case "isZero":
      return equals(args[0], 0n);
    case "not":
      return not(args[0]);
    case "and":
      return all(args);
    case "forall":
      return forall(term.variables, args[0]);
  }
}

/** No value may mention a variable that `root` binds. */
export function substitute(root: Term, variables: readonly Term[], values: readonly Term[]): Term {
  const done = new Map(variables.map((variable, index) => [variable, values[index]]));
  const rebuild = (term: Term): Term => {
    if (!term.free.some((variable) => variables.includes(variable))) return term;
    let result = done.get(term);
    if (result !== undefined) return result;
    if (term.kind === "forall" && term.variables.some((bound) => variables.includes(bound))) {
      const visible = variables.filter((variable) => !term.variables.includes(variable));
      result = forall(term.variables, substitute(term.args[0], visible, visible.map(rebuild)));
    } else result = withArguments(term, term.args.map(rebuild));
    done.set(term, result);
    return result;
  };
  return rebuild(root);
}

/** What `forall variables: body` says of `values`. `body` was simplified within the variables' ranges. */
export function instance(variables: readonly Term[], body: Term, values: readonly Term[]): Term {
  const fit = all(values.map((value, index) => inRange(value, variables[index].range)));
  return implies(fit, substitute(body, variables, values));
}

/** As `substitute`, for parts that need not be variables. */
export function replace(root: Term, replacements: ReadonlyMap<Term, Term>): Term {
  const done = new Map(replacements);
  for (const term of subterms([root], (parent) => !replacements.has(parent))) {
    if (done.has(term)) continue;
    const args = term.args.map((arg) => done.get(arg) as Term);
    done.set(term, withArguments(term, args));
  }
  return done.get(root) as Term;
}
