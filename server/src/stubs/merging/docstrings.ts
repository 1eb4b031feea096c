import type { Range, TextEdit } from "../../model/finding";
import type { Span } from "../../model/lines";
import { joinDotted } from "../../model/names";
import { cleanDoc } from "../../model/text";
import { PLAIN_NAMES, readCondition } from "../../readers/python/conditions";
import { type Condition, combine, guardsOf } from "../../semantic/conditions";
import type { FunctionStatement, Identifier, Node, Statement, SyntaxTree } from "../../syntax/ast";
import { blocksOf, docstringNode } from "../../syntax/walk";
import type { Replacement } from "../edits";
import { keptPaths } from "../kept-paths";
import { docsForFunctions, firstDoc } from "./doc-choice";
import { addToDefinition, addToModule, addToVariable, replaceDocstring } from "./doc-places";
import type { DocSource } from "./doc-source";
import { pageOf } from "./page";

/** A docstring that the source has and the stub lacks, or has in other words. */
export interface DocChange {
  /** Dotted, and empty for the module. */
  path: string;
  kind: "missing" | "differs";
  /** The declaration's name, or the docstring that differs. */
  range: Range;
  /** Touches only the docstring's place. The edits for one stub never overlap. */
  edit: TextEdit;
}

/** `stub` must have no syntax error. A docstring in a kept declaration never counts as differing. */
export function docstringChanges(stub: SyntaxTree, source: DocSource): DocChange[] {
  const changes: DocChange[] = [];
  const page = pageOf(stub);
  const kept = keptPaths(stub.text);

  const compare = (
    path: string,
    name: Span,
    holder: Statement | undefined,
    doc: string | undefined,
    add: (doc: string) => Replacement,
  ): void => {
    const old = docstringNode(holder);
    const isKept = kept.has(path) || kept.has(joinDotted(path, "__doc__"));
    if (!doc?.trim() || (old && (isKept || sameDoc(cleanDoc(old.value), doc)))) return;
    const { newText, ...span } = old ? replaceDocstring(page, old, doc) : add(doc);
    const edit = { range: stub.lines.range(span), newText };
    changes.push({
      path,
      kind: old ? "differs" : "missing",
      range: stub.lines.range(old ?? name),
      edit,
    });
  };

  const visit = (block: readonly Statement[], owner: string, guard: Condition): void => {
    const functionDocs = new Map<Statement, string | undefined>();
    for (const [name, group] of functionGroups(block)) {
      const docs = docsForFunctions(
        group,
        source.find(joinDotted(owner, name), "function", guard),
        stub.text,
      );
      for (const [at, statement] of group.entries()) functionDocs.set(statement, docs[at]);
    }
    for (const [at, statement] of block.entries()) {
      const guards = statement.kind === "if" ? guardsOf(statement.arms.map(conditionOf)) : [];
      for (const [arm, inner] of blocksOf(statement).entries())
        visit(inner, owner, combine("and", [guard, guards[arm] ?? true]));
      const name = declaredName(statement);
      if (!name) continue;
      const path = joinDotted(owner, name.id);
      if (statement.kind !== "function" && statement.kind !== "class") {
        const doc = firstDoc(source.find(path, "variable", guard));
        compare(path, name, block[at + 1], doc, (text) => addToVariable(page, statement, text));
        continue;
      }
      const doc =
        statement.kind === "class"
          ? firstDoc(source.find(path, "class", guard))
          : functionDocs.get(statement);
      compare(path, name, statement.body[0], doc, (text) => addToDefinition(page, statement, text));
      if (statement.kind === "class") visit(statement.body, path, guard);
    }
  };

  compare("", { start: 0, end: 0 }, stub.body[0], source.moduleDoc, (doc) =>
    addToModule(page, doc),
  );
  visit(stub.body, "", true);
  return changes;
}

/** Equal but for the white space that formatters trim. Both are as `cleanDoc` leaves them. */
function sameDoc(left: string, right: string): boolean {
  const trimmed = (doc: string): string =>
    doc
      .trim()
      .split("\n")
      .map((line) => line.trimEnd())
      .join("\n");
  return left === right || trimmed(left) === trimmed(right);
}

const conditionOf = ({ test }: { test?: Node }): Condition =>
  !test || readCondition(test, PLAIN_NAMES);

function declaredName(statement: Statement): Identifier | undefined {
  if ("name" in statement) return statement.name;
  const [target] = statement.kind === "assign" ? statement.targets : [];
  return target?.kind === "name" && target.id !== "__all__" ? target : undefined;
}

/** The functions of a block by name, which brings overloads together. */
function functionGroups(block: readonly Statement[]): Map<string, FunctionStatement[]> {
  const groups = new Map<string, FunctionStatement[]>();
  for (const statement of block) {
    if (statement.kind !== "function") continue;
    if (!groups.get(statement.name.id)?.push(statement)) groups.set(statement.name.id, [statement]);
  }
  return groups;
}
