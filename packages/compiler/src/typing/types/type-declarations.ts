/** Structs, sum types, brands and aliases. A type's members are resolved when they are first read. */
import type * as ast from "../../syntax/ast.ts";
import { unboundedPart } from "../../tree/type-properties.ts";
import { argumentsOf, isNominal } from "../../tree/type-structure.ts";
import {
  type Bound,
  BOUNDS,
  ERROR,
  type Field,
  mapType,
  nominalType,
  setType,
  type Type,
  type TypeDecl,
  type TypeParameter,
  type Variant,
  vecType,
} from "../../tree/types.ts";
import { type Attributes, readAttributes } from "../names/attributes.ts";
import { type Checker, lazy, rejectDuplicates, report } from "../checker.ts";
import type { ItemMeaning, Module, Scope } from "../items.ts";
import { reportUnknown } from "../names/names.ts";
import { requireBound, requireSmall, resolveType } from "./resolve-type.ts";
import { roleOfParameter } from "./type-relations.ts";

const INTRINSIC_TYPES: Record<string, ((...args: Type[]) => Type) | undefined> = {
  Vec: vecType,
  Map: mapType,
  Set: setType,
};

export function declareTypeParameters(checker: Checker, syntax: readonly ast.TypeParameter[]): TypeParameter[] {
  rejectDuplicates(
    checker,
    syntax.map((parameter) => parameter.name),
  );
  return syntax.map(({ name, bounds }) => {
    for (const bound of bounds) {
      if (!BOUNDS.includes(bound.text as Bound))
        reportUnknown(checker, bound, "no bound (there are Drop, Copy, Eq and Num)", BOUNDS);
    }
    return {
      kind: "parameter",
      name: name.text,
      bound: BOUNDS.findLast((it) => bounds.some((bound) => bound.text === it)),
    };
  });
}

export function withTypeParameters(scope: Scope, parameters: readonly TypeParameter[]): Scope {
  if (parameters.length === 0) return scope;
  return { ...scope, types: new Map([...(scope.types ?? []), ...parameters.map((it) => [it.name, it] as const)]) };
}

export function requireReal(checker: Checker, type: Type, at: ast.Type | ast.Name): void {
  checker.deferred.push(() => {
    if (!unboundedPart(type)) return;
    report(checker, "ghost-leak", at.span, "`Int` exists only for proofs", {
      help: "use an integer with a width, such as `i256`, or make this `ghost`",
    });
  });
}

export function declareType(
  checker: Checker,
  module: Module,
  syntax: ast.TypeDecl,
  attributes: Attributes,
): ItemMeaning {
  const parameters = declareTypeParameters(checker, syntax.typeParameters);
  const scope = withTypeParameters({ module }, parameters);
  const { definition, name } = syntax;
  const noStore = attributes.find("no_store");
  if (noStore && syntax.ownership !== "linear") {
    report(checker, "attribute-conflict", noStore.span, "`#[no_store]` is for linear types", {
      help: "write `linear type`",
    });
  }
  const intrinsic = INTRINSIC_TYPES[attributes.text("intrinsic") ?? ""];
  if (intrinsic) return { kind: "alias", parameters, type: () => intrinsic(...parameters) };
  if (definition.kind === "alias") {
    if (syntax.ownership || syntax.isOpaque) {
      report(
        checker,
        "syntax",
        name.span,
        `an alias is only another name, so it can't be ${syntax.ownership ?? "opaque"}`,
        {
          help: "declare a struct with one field",
        },
      );
    }
    const type = lazy(
      checker,
      name,
      () => resolveType(checker, scope, definition.type, name.text),
      () => ERROR,
    );
    module.chores.push(type);
    return { kind: "alias", parameters, type };
  }

  const common = {
    name: name.text,
    span: name.span,
    doc: syntax.doc,
    isPublic: syntax.isPublic,
    parameters,
    ownership: syntax.ownership ?? "plain",
    opaque: syntax.isOpaque || syntax.ownership !== undefined,
    noStore: noStore !== undefined,
  } as const;
  const members = <T>(resolve: () => T, ifCircular: T): (() => T) => {
    const force = lazy(
      checker,
      name,
      () => {
        underway.add(decl);
        const resolved = resolve();
        underway.delete(decl);
        return resolved;
      },
      () => ifCircular,
    );
    module.chores.push(() => requireSmall(nominalType(decl, parameters), name.span));
    return force;
  };
  const member = (type: ast.Type): Type => resolveMember(checker, scope, type, decl);
  let decl: TypeDecl;
  if (definition.kind === "struct") {
    const fields = members(() => resolveFields(checker, definition.fields, member), []);
    decl = {
      ...common,
      kind: "struct",
      get fields() {
        return fields();
      },
    };
  } else if (definition.kind === "sum") {
    const bare = definition.variants.map(({ name }) => ({ name: name.text, span: name.span, fields: [] }));
    const variants = members(() => resolveVariants(checker, definition.variants, member), bare);
    const role =
      module.path === "std/prelude.cb" && (name.text === "Option" || name.text === "Result") ? name.text : undefined;
    decl = {
      ...common,
      kind: "sum",
      role,
      get variants() {
        return variants();
      },
    };
  } else {
    const base = members(() => member(definition.type), ERROR);
    module.chores.push(() => requireReal(checker, base(), definition.type));
    decl = {
      ...common,
      kind: "brand",
      get base() {
        return base();
      },
    };
  }
  return {
    kind: "type",
    decl,
    variantNames: definition.kind === "sum" ? definition.variants.map((it) => it.name.text) : [],
  };
}

const underway = new WeakSet<TypeDecl>();

/** Resolves all that a member holds, so that a type that holds itself is caught before anything walks through it. */
function resolveMember(checker: Checker, scope: Scope, syntax: ast.Type, owner: TypeDecl): Type {
  const seen = new Set<Type>();
  const closesCycle = (type: Type): boolean => {
    if (seen.has(type)) return false;
    seen.add(type);
    if (!isNominal(type)) return argumentsOf(type).some(closesCycle);
    if (underway.has(type.decl)) return true;
    // Reading the members resolves them, whether or not there are arguments.
    void (type.kind === "struct" ? type.decl.fields : type.kind === "sum" ? type.decl.variants : type.decl.base);
    return type.args.some((arg, index) => roleOfParameter(type.decl, index) !== "phantom" && closesCycle(arg));
  };
  const type = resolveType(checker, scope, syntax);
  if (!closesCycle(type)) return type;
  report(checker, "recursion", syntax.span, `the type \`${owner.name}\` holds itself`, {
    help: "keep the values in a `Vec` or a `Map`, and refer to them by index or key",
  });
  return ERROR;
}

function resolveFields(checker: Checker, fields: readonly ast.Field[], member: (type: ast.Type) => Type): Field[] {
  rejectDuplicates(
    checker,
    fields.map((field) => field.name),
  );
  return fields.map((field) => {
    readAttributes(checker, field, "this");
    const type = member(field.type);
    if (field.isGhost) requireBound(checker, type, "Copy", field.type.span, "a ghost field");
    else requireReal(checker, type, field.type);
    return { name: field.name.text, type, ghost: field.isGhost, span: field.name.span };
  });
}

const MOST_VARIANTS = 256;

function resolveVariants(
  checker: Checker,
  variants: readonly ast.Variant[],
  member: (type: ast.Type) => Type,
): Variant[] {
  rejectDuplicates(
    checker,
    variants.map((variant) => variant.name),
  );
  if (variants.length > MOST_VARIANTS) {
    report(
      checker,
      "limit-exceeded",
      variants[MOST_VARIANTS].span,
      `a type can have at most ${MOST_VARIANTS} variants`,
      {
        help: "its tag is one byte",
      },
    );
  }
  return variants.map((variant) => {
    readAttributes(checker, variant, "this");
    const fields = variant.fields.map((field) => {
      const type = member(field.type);
      requireReal(checker, type, field.type);
      return type;
    });
    const fieldNames = variant.fields.map((field) => field.name?.text ?? "");
    return { name: variant.name.text, span: variant.name.span, fields, fieldNames };
  });
}
