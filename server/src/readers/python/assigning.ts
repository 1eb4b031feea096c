import { annotation } from "../../model/build";
import {
  bounded,
  type Clue,
  containerClue,
  either,
  NOTHING,
  typeClue,
  UNKNOWN,
} from "../../model/clue";
import { append } from "../../model/collections";
import type { AssignStatement, FunctionStatement, Node, Statement } from "../../syntax/ast";
import { dottedName, forEachStatement, targetLeaves } from "../../syntax/walk";
import { type Locals, operate, readClue } from "./clues";
import { readIgnore, readVariableDoc } from "./docstrings";
import type { AttributeSite } from "./flow";
import { readImports } from "./imports";
import { narrowed } from "./narrowing";
import { importedName, type Scope, type SourceFile } from "./scope";
import { pairedValues } from "./targets";
import { readType } from "./types";
import { writtenVariableType } from "./written-types";

export interface FlowScopes {
  body: Scope;
  /** The scope that the stub's annotations will stand in. */
  annotations: Scope;
}

/** Applies the statements that bind names to the locals, and notes those that reach outside them. */
export class Assigner {
  private globals?: Set<string>;
  private declared?: Map<string, Clue>;
  /** Names that a nested function may rebind at any time. */
  private shared?: string[];

  constructor(
    private readonly scopes: FlowScopes,
    private readonly definition: FunctionStatement,
    private readonly attributes?: AttributeSite[],
  ) {}

  apply(statement: Statement, next: Statement | undefined, locals: Locals): void {
    if (statement.kind === "assign") this.applyAssignment(statement, next, locals);
    else if (statement.kind === "augment") {
      const value = this.clue(statement.value, locals);
      // `self.total += unknown` almost always keeps the type, and says nothing new.
      if (statement.target.kind !== "name" && value === UNKNOWN) return;
      const clue = operate(statement.operator, [this.clue(statement.target, locals), value]);
      this.assign(statement.target, clue, locals, { isUpdate: true });
    } else if (statement.kind === "import") {
      for (const each of readImports(statement, this.scopes.body.file, false)) {
        locals.set(each.name, { kind: "name", name: importedName([each], each.name) });
      }
    } else if (statement.kind === "global") {
      for (const name of statement.parts.flatMap((part) => dottedName(part) ?? [])) {
        this.globals ??= new Set();
        this.globals.add(name);
        locals.delete(name);
      }
    } else if (statement.kind === "function" || statement.kind === "class") {
      locals.set(statement.name.id, UNKNOWN);
    }
  }

  assign(
    target: Node,
    clue: Clue,
    locals: Locals,
    site: Partial<AttributeSite> & { isUpdate?: boolean } = {},
  ): void {
    if (target.kind === "tuple" || target.kind === "list") {
      const hasStar = target.items.some(({ kind }) => kind === "starred");
      for (const [position, item] of target.items.entries()) {
        const part: Clue =
          hasStar || clue === UNKNOWN
            ? UNKNOWN
            : { kind: "index", of: clue, isSlice: false, position };
        this.assign(item.kind === "starred" ? item.value : item, part, locals);
      }
      return;
    }
    const key = dottedName(target);
    if (!key) return;
    if (target.kind === "attribute") {
      const owner = this.clue(target.of, locals).kind;
      if (owner !== "self" && owner !== "cls") {
        locals.delete(key);
        return;
      }
      const span = { start: target.end - target.name.length, end: target.end };
      const { annotation, doc, ignore } = site;
      this.attributes?.push({
        name: target.name,
        span,
        clue: bounded(clue),
        annotation,
        doc,
        ignore,
      });
      locals.delete(key);
      if (!site.isUpdate)
        locals.set(key, isTelling(clue) ? clue : narrowed(this.clue(target, locals)));
      return;
    }
    if (this.globals?.has(key)) append(this.scopes.body.file.globalClues, key, bounded(clue));
    locals.set(key, this.stored(key, clue));
  }

  /** Makes `locals` hold for any point of a block that may repeat or stop early. */
  widen(body: readonly Statement[], locals: Locals): void {
    const updates: { key: string; value?: Node; operator?: string }[] = [];
    const note = (target: Node | undefined, value?: Node, operator?: string): void => {
      for (const leaf of target ? targetLeaves(target) : []) {
        const key = dottedName(leaf);
        if (key && locals.has(key))
          updates.push({ key, value: leaf === target ? value : undefined, operator });
      }
    };
    forEachStatement(body, (statement) => {
      if (statement.kind === "assign")
        for (const target of statement.targets) note(target, statement.value);
      else if (statement.kind === "augment")
        note(statement.target, statement.value, statement.operator);
      else if (statement.kind === "loop") note(statement.target);
    });
    if (updates.length === 0) return;
    const before = new Map(locals);
    const blurred = new Map(locals);
    for (const { key } of updates) blurred.set(key, UNKNOWN);
    for (const { key, value, operator } of updates) {
      const old = before.get(key) as Clue;
      // A name with no value yet gets one inside the block before it is read.
      if (old === NOTHING || old === UNKNOWN) continue;
      const clue = this.clue(value, blurred.set(key, old));
      blurred.set(key, UNKNOWN);
      locals.set(
        key,
        either([
          locals.get(key) as Clue,
          this.stored(key, operator ? operate(operator, [old, clue]) : clue),
        ]),
      );
    }
  }

  private applyAssignment(
    statement: AssignStatement,
    next: Statement | undefined,
    locals: Locals,
  ): void {
    const { targets, value } = statement;
    const scope = this.scopes.annotations;
    const isAttribute = targets.some(({ kind }) => kind === "attribute");
    const written = statement.annotation
      ? annotation(readType(statement.annotation, scope), "annotation")
      : isAttribute
        ? writtenVariableType(statement, scope)
        : undefined;
    const site = isAttribute
      ? {
          annotation: written,
          doc: readVariableDoc(statement, next, scope.file),
          ignore: readIgnore(statement, scope.file),
        }
      : {};
    const clue = written ? typeClue(written.type) : this.clue(value, locals);
    for (const target of targets) {
      if (written && target.kind === "name") {
        this.declared ??= new Map();
        this.declared.set(target.id, clue);
      }
      const values = "items" in target ? pairedValues(target.items, value) : undefined;
      if (!values || !("items" in target)) this.assign(target, clue, locals, site);
      else {
        const clues = values.map((each) => this.clue(each, locals));
        for (const [index, item] of target.items.entries())
          this.assign(item, clues[index] ?? UNKNOWN, locals);
      }
    }
  }

  /** A list or dict in a variable may be filled with anything later, so only its class is certain. */
  private stored(key: string, clue: Clue): Clue {
    this.shared ??= nonlocalNames(this.definition, this.scopes.body.file);
    if (this.shared.includes(key)) return UNKNOWN;
    const declared = this.declared?.get(key);
    if (declared && !isTelling(clue)) return narrowed(declared);
    if (clue.kind === "mapping") return containerClue("dict");
    return clue.kind === "collection" && clue.name !== "tuple" ? containerClue(clue.name) : clue;
  }

  private clue(node: Node | undefined, locals: Locals): Clue {
    return readClue(node, { scope: this.scopes.body, locals });
  }
}

/** Whether a value says more than the declaration of the name that it is assigned to. */
const isTelling = (clue: Clue): boolean =>
  clue !== UNKNOWN && clue.kind !== "collection" && clue.kind !== "mapping";

function nonlocalNames({ headerEnd, end }: FunctionStatement, file: SourceFile): string[] {
  const lines = file.hasNonlocals && file.tree.text.slice(headerEnd, end).match(/\bnonlocal .*/g);
  return lines ? lines.flatMap((line) => line.split(/\W+/)) : [];
}
