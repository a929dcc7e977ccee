/**
 * Writes the body of an instance of `json::to_string<T>` from the shape of `T`. A word or a string is handed to its
 * function in std/json.cb. Anything with parts becomes punctuation around calls of `to_string` for those parts, so each
 * type is written out once, however often it occurs.
 */
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Expr, MatchArm } from "../../tree/expressions.ts";
import { fieldsOf, representation, variantsOf } from "../../tree/type-structure.ts";
import {
  BYTES,
  intType,
  STRING,
  type StructType,
  type SumType,
  TAGS,
  type Type,
  U256,
  UNIT,
  vecType,
} from "../../tree/types.ts";
import { bindTo, block, convert, invalid, letBe, read, temporary, text, variantPattern } from "../build.ts";

export interface JsonLibrary {
  /** A call of a function in std/json.cb, whether or not it is `pub`. */
  call(name: string, typeArgs: readonly Type[], args: readonly Expr[], span: Span): Expr;
}

/** Text as it stands, or an expression that gives some. */
type Piece = string | Expr;

export function deriveJson(instance: FunctionDecl, library: JsonLibrary): Expr {
  return new JsonWriter(instance, library).body();
}

class JsonWriter {
  readonly #instance: FunctionDecl;
  readonly #library: JsonLibrary;
  readonly #span: Span;

  constructor(instance: FunctionDecl, library: JsonLibrary) {
    this.#instance = instance;
    this.#library = library;
    this.#span = instance.nameSpan;
  }

  body(): Expr {
    const span = this.#span;
    const value = this.#value();
    const shape = representation(value.type);
    switch (shape.kind) {
      case "bool":
        return this.#call("boolean", value);
      case "int":
        return shape.signed
          ? this.#call("signed", convert("widen", value, intType(256, true)))
          : this.#call("unsigned", convert("widen", value, U256));
      case "string":
        return this.#call("string", value);
      case "bytes":
        return this.#call("bytes", value);
      case "address":
      case "contract":
      case "fixedBytes":
        return this.#call("bytes", { kind: "builtin", name: "abiEncodePacked", args: [value], type: BYTES, span });
      case "array":
      case "vec":
        return this.#list(shape.element);
      case "tuple":
        if (shape.elements.length === 0) return text("null", span);
        return this.#join(
          enclose(
            "[]",
            shape.elements.map((type, index) => [this.#field(index, type)]),
          ),
        );
      case "struct":
        return this.#struct(shape);
      case "sum":
        return { kind: "match", scrutinee: value, arms: this.#arms(shape), type: STRING, span };
      case "parameter":
      case "unbounded":
        // Neither ever runs: one is in a generic body and the other in a specification. Nothing is known of the text.
        return { kind: "builtin", name: "fresh", args: [], type: STRING, span };
      default:
        return invalid(span);
    }
  }

  /** The parameter without its brands and refinements. */
  #value(): Expr {
    const [parameter] = this.#instance.parameters;
    return convert("retype", read(parameter, this.#span), representation(parameter.type));
  }

  #call(name: string, argument: Expr): Expr {
    return this.#library.call(name, [], [argument], this.#span);
  }

  #json(part: Expr): Expr {
    return this.#library.call("to_string", [part.type], [part], this.#span);
  }

  #field(index: number, type: Type): Expr {
    return this.#json({ kind: "field", base: this.#value(), index, type, span: this.#span });
  }

  #struct(type: StructType): Expr {
    const members = fieldsOf(type).flatMap((field, index) =>
      field.ghost ? [] : [[`"${field.name}":`, this.#field(index, field.type)]],
    );
    return this.#join(enclose("{}", members));
  }

  #arms(type: SumType): MatchArm[] {
    const span = this.#span;
    return variantsOf(type).map(({ name, fields }, tag) => {
      const locals = fields.map((field) => temporary("part", field, span));
      const parts = locals.map((local) => [this.#json(read(local, span))]);
      const payload = parts.length === 1 ? parts[0] : enclose("[]", parts);
      const tagged = parts.length === 0 ? [`"${name}"`] : [`{"${name}":`, ...payload, "}"];
      const pieces = type.decl.role !== "Option" ? tagged : tag === TAGS.None ? ["null"] : payload;
      return { pattern: variantPattern(type, tag, locals.map(bindTo), span), body: this.#join(pieces) };
    });
  }

  #list(element: Type): Expr {
    const span = this.#span;
    const item = temporary("item", element, span);
    const texts = { ...temporary("texts", vecType(STRING), span), mutable: true };
    const args = [read(texts, span), this.#json(read(item, span))];
    const body: Expr = { kind: "builtin", name: "push", args, type: UNIT, span };
    const statements: Expr[] = [
      letBe(texts, { kind: "list", elements: [], type: texts.type, span }),
      { kind: "forEach", pattern: bindTo(item), items: this.#value(), body, invariants: [], type: UNIT, span },
    ];
    return block(statements, this.#call("array", read(texts, span)), span);
  }

  #join(pieces: readonly Piece[]): Expr {
    const merged: Piece[] = [];
    for (const piece of pieces) {
      const last = merged.at(-1);
      if (typeof piece === "string" && typeof last === "string") merged[merged.length - 1] = last + piece;
      else merged.push(piece);
    }
    return this.#concat(merged.map((piece) => (typeof piece === "string" ? text(piece, this.#span) : piece)));
  }

  /** By halves, so that a struct with many fields makes a shallow tree. */
  #concat(texts: readonly Expr[]): Expr {
    if (texts.length === 1) return texts[0];
    const middle = texts.length >> 1;
    const args = [this.#concat(texts.slice(0, middle)), this.#concat(texts.slice(middle))];
    return { kind: "builtin", name: "concat", args, type: STRING, span: this.#span };
  }
}

function enclose(brackets: "[]" | "{}", members: readonly (readonly Piece[])[]): Piece[] {
  return [brackets[0], ...members.flatMap((member, index) => (index === 0 ? member : [",", ...member])), brackets[1]];
}
