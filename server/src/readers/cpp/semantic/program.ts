import { append } from "../../../model/collections";
import type { ParsedTree } from "../../../syntax/tree";
import type { Body, Declaration } from "../syntax/ast";
import { balanced } from "../syntax/brackets";
import { CPP_LIMITS } from "../syntax/limits";
import { outlineOf, type Piece } from "../syntax/outline";
import { PieceParser } from "../syntax/pieces";
import { type Include, Preprocessor } from "../syntax/preprocess";
import type { SourceFile, Token } from "../syntax/tokens";
import type { CppName, CppType } from "../type";
import { type Entity, Scope } from "./scope";
import type { Value } from "./value";

/** The project's files, and the grammar. */
export interface Sources {
  open(include: Include): SourceFile | undefined;
  /** The source files that hold a word, nearest first. Unless `isAny`, only those that use Python. */
  mentioning(word: string, isAny: boolean): Iterable<SourceFile>;
  parse(text: string): ParsedTree;
}

/** A call of something that the project does not define. */
export interface LibraryCall {
  /** A function, a class or a method, with its template arguments. */
  callee: CppName;
  receiver?: Value;
  args: Value[];
  scope: Scope;
  /** Where the callee starts, and the bracket that closes the call. */
  at: Token;
  end: Token;
}

/** Gives meaning to the calls of a binding system. Each hook returns nothing for what is not its own. */
export interface Library {
  call(call: LibraryCall): Value | undefined;
  operate?(operator: string, operands: Value[], at: Token): Value | undefined;
  /** Whether a function of the project must be run for what it does. */
  mustRun(args: Value[], result: CppType, body: Body | undefined): boolean;
  /** Hears of values that went where the source cannot be followed. */
  lose(values: Value[], at: Token, cause: string): void;
}

/** The source files of one module, and the state of reading them. */
export class Program {
  readonly global = new Scope();
  readonly preprocessor: Preprocessor;
  readonly units = new Set<SourceFile>();
  /** What could not be read, outside any statement. */
  readonly faults: { at: Token; cause: string }[] = [];
  /** Where the first include or macro went past a limit. */
  limit: { at: Token; cause: string } | undefined;
  /** A statement was left out, since too many others were being run around it. */
  isTooDeep = false;
  library: Library | undefined;
  /** The declaration of each class and enum that has been named, by its qualified name. */
  readonly tags = new Map<string, Entity[]>();
  readonly instances = new Map<string, Scope | undefined>();
  /** What was stored in fields of objects that are not known, such as a module's state. */
  readonly strayFields = new Map<string, Value>();
  /** How many conditions around the present statement may or may not hold. */
  doubt = 0;
  /** Code is being read only for its type, so it has no effect. */
  isDeducing = false;
  stepsLeft: number = CPP_LIMITS.steps;
  private depth = 0;
  private readonly parser: PieceParser;
  private readonly everywhere = new Map<string, { piece: Piece; scope: Scope }[]>();
  private readonly parsed = new Map<Piece, Declaration[]>();

  constructor(
    private readonly sources: Sources,
    /** What the compiler and the libraries declare. */
    readonly prelude: readonly SourceFile[],
  ) {
    this.parser = new PieceParser(sources.parse);
    this.preprocessor = new Preprocessor(sources.open, (at, cause) => {
      this.limit ??= { at, cause };
    });
    for (const file of prelude) this.add(this.preprocessor.header(file));
  }

  load(file: SourceFile): void {
    this.units.add(file);
    this.add(this.preprocessor.unit(file));
  }

  /** Loads the source files that mention a name, nearest first, until `find` gives something. */
  search<Found>(name: string, find: () => Found | undefined, isAny = false): Found | undefined {
    let found = find();
    if (found !== undefined) return found;
    for (const file of this.sources.mentioning(name, isAny)) {
      if (this.preprocessor.hasRead(file)) continue;
      this.load(file);
      found = find();
      if (found !== undefined) break;
    }
    return found;
  }

  declarationsOf(piece: Piece, scope: Scope): Declaration[] {
    const setting = scope.self ? "class" : "namespace";
    const known = this.parsed.get(piece) ?? this.parser.declarations(piece.tokens, setting);
    this.parsed.set(piece, known);
    return known;
  }

  /** The declarations of a name in every namespace. */
  declarationsNamed(name: string): { declaration: Declaration; scope: Scope }[] {
    return (this.everywhere.get(name) ?? []).flatMap(({ piece, scope }) =>
      this.declarationsOf(piece, scope)
        .filter((declaration) => declaration.name === name)
        .map((declaration) => ({ declaration, scope })),
    );
  }

  get names(): Iterable<string> {
    return this.everywhere.keys();
  }

  /** What one source file declares is hidden from another. */
  isVisible(declared: Token, from: Token): boolean {
    return (
      declared.file === from.file || !this.units.has(declared.file) || !this.units.has(from.file)
    );
  }

  /** Bounds everything that recurses, so that nothing in the source can loop. */
  nested<Result>(fallback: Result, work: () => Result): Result {
    if (this.depth >= CPP_LIMITS.depth * 4 || --this.stepsLeft < 0) return fallback;
    this.depth += 1;
    try {
      return work();
    } finally {
      this.depth -= 1;
    }
  }

  /** Nothing when the work needs more steps than that. */
  withinSteps<Result>(steps: number, work: () => Result): Result | undefined {
    const spare = this.stepsLeft - steps;
    this.stepsLeft = Math.min(steps, this.stepsLeft);
    const result = work();
    const isDone = this.stepsLeft >= 0;
    this.stepsLeft = Math.max(spare, 0) + Math.max(this.stepsLeft, 0);
    return isDone ? result : undefined;
  }

  deducing<Result>(work: () => Result): Result {
    const before = this.isDeducing;
    this.isDeducing = true;
    try {
      return work();
    } finally {
      this.isDeducing = before;
    }
  }

  private add(tokens: Token[]): void {
    const paired = balanced(tokens, (at) => {
      this.faults.push({ at, cause: `this \`${at.text}\` has no partner` });
    });
    this.global.add(outlineOf(paired), (piece, scope) => {
      for (const name of new Set(piece.names)) append(this.everywhere, name, { piece, scope });
    });
  }
}
