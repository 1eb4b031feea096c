import { append } from "../../../model/collections";
import type { Declaration, EnumDeclaration, Path } from "../syntax/ast";
import type { Outline, Piece } from "../syntax/outline";
import type { Token } from "../syntax/tokens";
import type { CppName, CppType } from "../type";
import type { Value } from "./value";

export interface Variable {
  kind: "variable";
  value: Value;
  /** The type that it was declared with, which what is assigned takes on. */
  type?: CppType;
  /** `Program.doubt` where it was declared. */
  doubt: number;
}

/** What a name stands for. */
export type Entity =
  | { kind: "namespace"; scope: Scope }
  | { kind: "declared"; declaration: Declaration; scope: Scope }
  | { kind: "enumerator"; declaration: EnumDeclaration; index: number; scope: Scope }
  /** A template's parameter. */
  | { kind: "types"; types: CppType[]; isPack: boolean }
  | { kind: "pack"; values: Value[] }
  | Variable
  /** Declared in no file that was read. */
  | { kind: "external"; name: string };

/** A namespace, an instance of a class, or a block. */
export class Scope {
  /** Declarations that are not parsed yet, under each name that they could declare. */
  readonly pieces = new Map<string, Piece[]>();
  /** The pieces whose declarations are among `entities`. */
  readonly entered = new Set<Piece>();
  readonly entities = new Map<string, Entity[]>();
  /** `using namespace`, parsed or not. */
  readonly directives: (Piece | { path: Path; at: Token })[] = [];
  /** The namespace of each directive that has been looked up. */
  readonly used = new Map<object, Scope | undefined>();
  /** The aliases that are being looked up. */
  readonly following = new Set<object>();
  readonly inlineNamespaces: Scope[] = [];
  /** For a class: its type, its bases, and its members in their order. */
  self?: CppName;
  bases: CppType[] = [];
  members: Piece[] = [];
  /** Global variables and static members that have been evaluated. */
  readonly variables = new Map<Declaration, Variable>();

  constructor(
    readonly parent?: Scope,
    /** What the names declared in it are qualified with. */
    readonly name: string = parent?.name ?? "",
  ) {}

  qualified(name: string): string {
    return this.name ? `${this.name}::${name}` : name;
  }

  /** An alias is not in scope in its own definition, as in `using Grid = Grid<T>;`. */
  hiding<Result>(alias: Entity, work: () => Result): Result {
    this.following.add(alias);
    try {
      return work();
    } finally {
      this.following.delete(alias);
    }
  }

  bind(name: string, entity: Entity): void {
    this.entities.set(name, [entity]);
  }

  declare(declaration: Declaration): void {
    if (declaration.kind === "using" && !declaration.name) this.directives.push(declaration);
    append(this.entities, declaration.name, { kind: "declared", declaration, scope: this });
    if (declaration.kind !== "enum" || declaration.isScoped) return;
    for (const [index, { name }] of declaration.members.entries())
      append(this.entities, name, { kind: "enumerator", declaration, index, scope: this });
  }

  /** Takes in the declarations of a file. `onPiece` hears of each, with the scope that holds it. */
  add({ pieces, namespaces }: Outline, onPiece?: (piece: Piece, scope: Scope) => void): void {
    for (const piece of pieces) {
      const [first, second] = piece.tokens;
      if (first?.text === "using" && second?.text === "namespace") this.directives.push(piece);
      else for (const name of piece.names) append(this.pieces, name, piece);
      onPiece?.(piece, this);
    }
    for (const { path, isInline, outline } of namespaces) {
      const inner = path.reduce((outer: Scope, name) => outer.namespace(name), this);
      if (isInline && !this.inlineNamespaces.includes(inner)) this.inlineNamespaces.push(inner);
      inner.add(outline, onPiece);
    }
  }

  private namespace(name: string): Scope {
    const known = this.entities.get(name)?.find((each) => each.kind === "namespace");
    if (known) return known.scope;
    const scope = new Scope(this, this.qualified(name));
    append(this.entities, name, { kind: "namespace", scope });
    return scope;
  }
}
