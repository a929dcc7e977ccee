/**
 * Actors are flattened. Each inclusion declares the included actor's members anew, with their own state variables, so
 * later stages see one list of state and plain calls between functions.
 */
import type * as ast from "../../syntax/ast.ts";
import type { Actor, Part, StateVariable } from "../../tree/declarations.ts";
import { typeName } from "../../tree/type-names.ts";
import { mapPart, noStorePart, ownershipOf } from "../../tree/type-properties.ts";
import { ERROR, type Type, UNIT } from "../../tree/types.ts";
import { type Attributes, documentationOf, readAttributes } from "../names/attributes.ts";
import { type Checker, lazy, once, rejectDuplicates, report } from "../checker.ts";
import { addItem, declareItem } from "../names/declare.ts";
import { entriesOf } from "./entries.ts";
import { newFunction } from "../functions/functions.ts";
import { resolveInterfaces } from "./interfaces.ts";
import {
  type ActorDefinition,
  type Instance,
  type ItemMeaning,
  type Module,
  newNames,
  type Protocol,
  scopeOf,
  withParts,
} from "../items.ts";
import { enforceLimit } from "../limits.ts";
import { resolveItem } from "../names/names.ts";
import { checkBound, requireSmall, resolveType, unreachableMap } from "../types/resolve-type.ts";
import { requireReal } from "../types/type-declarations.ts";

function requireStorable(checker: Checker, type: Type, syntax: ast.State | ast.Immutable): void {
  const { span } = syntax.type;
  requireSmall(type, span);
  const [unstorable, lost] = [noStorePart(type), unreachableMap(type)];
  if (unstorable) {
    report(
      checker,
      "not-storable",
      span,
      `\`${typeName(unstorable)}\` is \`#[no_store]\`, so it can't be kept in state`,
      {
        help: "it must end within the message that makes it",
      },
    );
  } else if (syntax.kind === "immutable") {
    checkBound(checker, type, "Copy", span, "an immutable");
  } else if (lost) {
    report(
      checker,
      "type-mismatch",
      span,
      `\`${typeName(lost)}\` holds a \`${typeName(mapPart(lost) ?? lost)}\`, which could never be reached`,
      {
        help: "keep the map in a struct, or beside it",
      },
    );
  } else if (syntax.isGhost && ownershipOf(type) !== "plain") {
    report(checker, "ghost-leak", span, "ghost state can't hold a linear or affine value", {
      help: "keep a plain description of it",
    });
  }
}

function declareState(checker: Checker, owner: Instance, syntax: ast.State | ast.Immutable): void {
  const { name, isPublic } = syntax;
  const about = documentationOf(readAttributes(checker, syntax, "a state variable"));
  const kind = syntax.kind === "immutable" ? "immutable" : syntax.isGhost ? "ghost" : "storage";
  const withType = (type: Type): StateVariable => ({
    name: name.text,
    kind,
    type,
    span: name.span,
    part: owner.part,
    ...about,
  });
  const resolve = (): StateVariable => {
    const type = resolveType(checker, scopeOf(owner), syntax.type);
    if (kind !== "ghost") requireReal(checker, type, syntax.type);
    checker.deferred.push(() => requireStorable(checker, type, syntax));
    return withType(type);
  };
  const variable = lazy(checker, name, resolve, () => withType(ERROR));
  addItem(checker, owner.names, { kind: "state", variable, owner, name, isPublic, about });
}

/** What is known while one flat actor is put together. */
interface Assembly {
  readonly checker: Checker;
  readonly actor: Actor;
  readonly instances: Instance[];
  readonly needs: { readonly owner: Instance; readonly syntax: ast.Include; readonly needed: ActorDefinition }[];
}

function addPart(
  assembly: Assembly,
  definition: ActorDefinition,
  part: Part,
  includers: readonly ActorDefinition[],
): Instance {
  enforceLimit("parts", assembly.actor.parts.push(part), part.span);
  return newInstance(assembly, definition, part, includers);
}

function declarePart(
  assembly: Assembly,
  owner: Instance,
  syntax: ast.Include,
  includers: readonly ActorDefinition[],
): void {
  const { checker } = assembly;
  const { name } = syntax;
  readAttributes(checker, syntax, "this");
  const definition = resolveItem(
    checker,
    { module: owner.definition.module },
    syntax.actor,
    "actor",
    "actor",
  )?.definition;
  const isCircular = definition && syntax.kind === "include" && includers.includes(definition);
  if (isCircular) {
    report(checker, "recursion", syntax.actor.span, `\`${definition.syntax.name.text}\` includes itself`, {
      help: "to share one part between two actors, write `needs` in one of them",
    });
  }
  if (!definition || isCircular) return addItem(checker, owner.names, { kind: "missing", name, isPublic: true });
  addItem(checker, owner.names, { kind: "part", owner, name, isPublic: true });
  if (syntax.kind === "needs") return void assembly.needs.push({ owner, syntax, needed: definition });
  const parent = owner.part;
  const part: Part = {
    name: parent ? `${parent.name}.${name.text}` : name.text,
    span: name.span,
    parent,
    hosted: parent?.hosted ?? false,
  };
  const instance = addPart(assembly, definition, part, includers);
  owner.parts.set(name.text, instance);
  owner.included.set(syntax, instance);
}

function newInstance(
  assembly: Assembly,
  definition: ActorDefinition,
  part: Part | undefined,
  includers: readonly ActorDefinition[],
): Instance {
  const { checker, actor } = assembly;
  const { syntax, module } = definition;
  const interfaces = once(() => resolveInterfaces(checker, module, syntax.interfaces));
  const instance: Instance = {
    definition,
    actor,
    part,
    names: newNames(),
    parts: new Map(),
    included: new Map(),
    chores: [],
    interfaces,
  };
  assembly.instances.push(instance);
  for (const kind of ["init", "handler"]) {
    rejectDuplicates(
      checker,
      syntax.members.flatMap((member) => (member.kind === kind ? [member.name] : [])),
    );
  }
  for (const member of syntax.members) {
    switch (member.kind) {
      case "state":
      case "immutable":
        declareState(checker, instance, member);
        break;
      case "include":
      case "needs":
        declarePart(assembly, instance, member, [...includers, definition]);
        break;
      case "init":
      case "handler":
        break;
      default:
        declareItem(checker, scopeOf(instance), instance.names, member, instance.chores);
    }
  }
  return instance;
}

/** An actor that is no contract may leave a need open. It is then checked against a stand-in, as some host would include it. */
function meetNeeds(assembly: Assembly, root: Instance): void {
  const { checker } = assembly;
  for (const { owner, syntax, needed } of assembly.needs) {
    const { name } = syntax;
    const found = assembly.instances.filter((instance) => instance.definition === needed && instance !== root);
    if (found.length > 1 || (found.length === 0 && root.definition.isContract)) {
      const [contract, wanted] = [root.definition.syntax.name, needed.syntax.name.text];
      const code = found.length > 1 ? "duplicate-name" : "unknown-name";
      report(
        checker,
        code,
        contract.span,
        `\`${contract.text}\` must include exactly one \`${wanted}\`, and has ${found.length || "none"}`,
        {
          causes: [{ span: syntax.span, message: "needed here" }],
          help: found.length > 1 ? "remove all but one" : `add \`include ${name.text}: ${wanted}\``,
        },
      );
    }
    owner.parts.set(
      name.text,
      found[0] ?? addPart(assembly, needed, { name: name.text, span: name.span, hosted: true }, []),
    );
  }
}

function assemble(checker: Checker, definition: ActorDefinition): Instance {
  const { syntax, isContract, attributes } = definition;
  const { span } = syntax.name;
  const actor: Actor = {
    name: syntax.name.text,
    span: syntax.span,
    nameSpan: span,
    kind: isContract ? "contract" : "actor",
    state: [],
    parts: [],
    init: newFunction({ name: "init", kind: "constructor", span, nameSpan: span, parameters: [], returns: UNIT }),
    initIsPayable: false,
    entryPoints: [],
    invariants: [],
    events: [],
    errors: [],
    ...documentationOf(attributes),
  };
  const assembly: Assembly = { checker, actor, instances: [], needs: [] };
  const root = newInstance(assembly, definition, undefined, []);
  meetNeeds(assembly, root);
  return root;
}

export function declareActor(checker: Checker, module: Module, syntax: ast.Actor, attributes: Attributes): ItemMeaning {
  const isContract = syntax.attributes.some((attribute) => attribute.name.text === "contract");
  const definition: ActorDefinition = {
    syntax,
    module,
    isContract,
    attributes,
    root: once(() => assemble(checker, definition)),
  };
  const ownNames = once(() => {
    const names = newNames();
    for (const instance of withParts(definition.root())) {
      for (const namespace of ["events", "errors"] as const)
        instance.names[namespace].forEach((item, name) => names[namespace].set(name, item));
    }
    return { ...names, values: definition.root().names.values };
  });
  const protocol: Protocol = {
    decl: { name: syntax.name.text, span: syntax.name.span },
    parents: once(() => withParts(definition.root()).flatMap((instance) => instance.interfaces())),
    names: ownNames,
    messages: once(() =>
      entriesOf(checker, definition.root()).flatMap((entry) => (entry.role === "selector" ? [entry.message] : [])),
    ),
    definition,
  };
  checker.protocols.set(protocol.decl, protocol);
  module.chores.push(() => checker.requiredActors.add(definition));
  return { kind: "actor", protocol, definition };
}
