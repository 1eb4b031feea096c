import type { ExportsDeclaration, ImportDeclaration } from "../../model/declaration";
import { type Expression, fullName } from "../../model/expression";
import type { Span } from "../../model/lines";
import { firstPart } from "../../model/names";
import type { Condition } from "../../semantic/conditions";
import { followImport } from "../../semantic/resolver";
import { isMissingFrom } from "../../semantic/standard-names";
import type {
  ClassStatement,
  FunctionStatement,
  Identifier,
  Node,
  Statement,
} from "../../syntax/ast";
import { dottedName, targetLeaves } from "../../syntax/walk";
import { type ConditionNames, readCase, readCondition } from "./conditions";
import { readVariableDoc } from "./docstrings";
import { changesExportsLater, readExports } from "./exports";
import { readImports } from "./imports";
import { type LazyImports, readAttach, readGetattr } from "./lazy-imports";
import { armOfNameTest } from "./name-tests";
import { addBranch, bind, emptyBlock, mergeAlternatives, noteFallbacks, unbind } from "./rebinding";
import { importedName, type SourceFile } from "./scope";
import { bindAssignment, bindScratch } from "./targets";

/** What one scope declares once its control flow is settled: each name once, in source order. */
export interface Block {
  items: Set<Item>;
  /** By name, with those inside branches. */
  bindings: Map<string, Binding>;
  /** The modules of its star imports. */
  stars: string[];
  /** What it asserts of the version or platform. */
  assumes?: Expression;
}

export type Item =
  Binding | BranchItem | ExportsDeclaration | { kind: "star"; star: ImportDeclaration };

export interface BranchItem {
  kind: "branch";
  arms: { condition?: Expression; block: Block }[];
}

export type Binding = {
  name: string;
  /** The code that runs before the name is bound, such as a class's bases. */
  pending: Span;
  /** The imports that bound the name before. */
  replaced?: ImportDeclaration[];
  isDeleted?: boolean;
  isOneOfSeveral?: boolean;
} & (
  | { kind: "import"; imports: ImportDeclaration[]; fails?: boolean }
  /** Overloads, accessors and redefinitions; `wrappers` are from lines like `f = staticmethod(f)`. */
  | { kind: "function"; statements: FunctionStatement[]; wrappers: Node[] }
  | { kind: "class"; statement: ClassStatement }
  | { kind: "alias"; statement: Statement & { kind: "alias" }; doc?: string }
  | { kind: "variable"; assignments: Assignment[] }
);

export interface Assignment {
  target: Identifier;
  statement: Statement;
  /** Absent for a bare annotation, and when the value is only a part of what is unpacked. */
  value?: Node;
  doc?: string;
}

interface Collector {
  file: SourceFile;
  block: Block;
  /** The blocks that are being collected around this one, innermost first. */
  outer: readonly Block[];
  isModule: boolean;
  /** Inside `if TYPE_CHECKING:`. */
  isForCheckers?: boolean;
  /** Inside a `try` or its handlers. */
  isTried?: boolean;
}

/** `module` is the module's block, when the body is a class's. */
export function collectBindings(body: Statement[], file: SourceFile, module?: Block): Block {
  const collector = { file, block: emptyBlock(), outer: module ? [module] : [], isModule: !module };
  collectAll(body, collector);
  const getattr = module ? undefined : collector.block.bindings.get("__getattr__");
  const last = getattr?.kind === "function" ? getattr.statements.at(-1) : undefined;
  if (last) bindLazily(readGetattr(last, namesFor(collector), file), collector.block);
  return collector.block;
}

/** Python asks `__getattr__` only for what the module lacks, as it does an import for type checkers. */
function bindLazily({ imports, setsExports }: LazyImports, block: Block): void {
  const items = imports.map(({ name }) => name);
  if (setsExports) block.items.add({ kind: "exports", name: "__all__", operation: "set", items });
  for (const declaration of imports) {
    const { name } = declaration;
    if ((block.bindings.get(name)?.kind ?? "import") !== "import") continue;
    bind(block, { kind: "import", name, imports: [declaration], pending: { start: 0, end: 0 } });
  }
}

function collectAll(body: readonly Statement[], collector: Collector): void {
  const mentionsAll = collector.isModule && collector.file.tree.text.includes("__all__");
  for (const [index, statement] of body.entries()) {
    const exports = mentionsAll && readExports(statement, namesFor(collector));
    if (exports) collector.block.items.add(exports);
    else collect(statement, body[index + 1], collector);
    if (mentionsAll && changesExportsLater(statement, collector.file.tree.text)) {
      const items = [{ unknown: true as const }];
      collector.block.items.add({ kind: "exports", name: "__all__", operation: "add", items });
    }
  }
}

function collectApart(body: readonly Statement[], collector: Collector): Block {
  const inner = { ...collector, block: emptyBlock(), outer: [collector.block, ...collector.outer] };
  collectAll(body, inner);
  return inner.block;
}

function collect(statement: Statement, next: Statement | undefined, collector: Collector): void {
  const { block, file } = collector;
  const apart = (body: readonly Statement[]): Block => collectApart(body, collector);
  switch (statement.kind) {
    case "import":
      for (const declaration of readImports(statement, file)) {
        if (declaration.name !== "*") {
          declaration.isHidden =
            collector.isForCheckers &&
            !declaration.isReexported &&
            !(file.isPackage && declaration.isUnused);
          bind(block, {
            kind: "import",
            name: declaration.name,
            imports: [declaration],
            pending: statement,
            fails: collector.isTried && isMissingFrom(file.library, followImport(declaration)),
          });
        } else {
          block.items.add({ kind: "star", star: declaration });
          block.stars.push(declaration.module);
        }
      }
      return;
    case "function": {
      const pending = { start: statement.start, end: statement.headerEnd };
      bind(block, {
        kind: "function",
        name: statement.name.id,
        statements: [statement],
        wrappers: [],
        pending,
      });
      return;
    }
    case "class": {
      const pending = { start: statement.start, end: statement.headerEnd };
      bind(block, { kind: "class", name: statement.name.id, statement, pending });
      return;
    }
    case "alias": {
      const doc = readVariableDoc(statement, next, file);
      bind(block, {
        kind: "alias",
        name: statement.name.id,
        statement,
        doc,
        pending: statement.name,
      });
      return;
    }
    case "assign": {
      const mayAttach = collector.isModule && statement.targets[0]?.kind === "tuple";
      const lazy = mayAttach && readAttach(statement, namesFor(collector), file);
      if (lazy) bindLazily(lazy, block);
      else bindAssignment(statement, readVariableDoc(statement, next, file), block);
      return;
    }
    case "if": {
      const names = namesFor(collector);
      const arms = statement.arms.map(({ test, body }) => ({
        test,
        condition: test ? readCondition(test, names) : true,
        body,
      }));
      collectArms(arms, collector);
      return;
    }
    case "try": {
      const taken = armOfNameTest(statement, (name) => isBound(name, collector));
      if (taken) {
        collectAll([...taken, ...statement.final], collector);
        return;
      }
      const inner = { ...collector, isTried: true };
      const handlers = statement.handlers.map(({ body }) =>
        collectApart(endsInRaise(body) ? [] : body, inner),
      );
      const tried = collectApart([...statement.body, ...statement.orElse], inner);
      noteFallbacks(tried, handlers);
      mergeAlternatives(block, [tried, ...handlers]);
      collectAll(statement.final, collector);
      return;
    }
    case "with":
      for (const { target } of statement.items) bindScratch(target, statement, block);
      mergeAlternatives(block, [apart(statement.body)]);
      return;
    case "loop":
      bindScratch(statement.target, statement, block);
      mergeAlternatives(block, [apart(statement.body), apart(statement.orElse)]);
      return;
    case "match":
      collectArms(
        statement.cases.map((each) => ({
          condition: readCase(statement.subject, each, namesFor(collector)),
          body: each.body,
        })),
        collector,
      );
      return;
    case "assert": {
      const condition =
        statement.parts[0] && readCondition(statement.parts[0], namesFor(collector));
      if (typeof condition === "object") block.assumes ??= condition;
      return;
    }
    case "delete":
      for (const target of statement.parts.flatMap(targetLeaves)) {
        if (target.kind === "name") unbind(block, target.id);
      }
      return;
  }
}

/** An import that gets there fails, so nobody sees what it binds. */
const endsInRaise = (body: readonly Statement[] = []): boolean => body.at(-1)?.kind === "raise";

const isBound = (name: string, { block, outer }: Collector): boolean =>
  [block, ...outer].some(({ bindings, stars }) => bindings.has(name) || stars.length > 0);

/** The arms of an `if` or a `match`. */
function collectArms(
  written: { test?: Node; condition: Condition; body: Statement[] }[],
  collector: Collector,
): void {
  const arms: { condition?: Expression; body: Statement[] }[] = [];
  let isStatic = true;
  for (const { test, condition, body } of written) {
    if (condition === false) {
      // `if False:` is the old way to import for type comments alone.
      if (test?.kind === "constant")
        collectAll(
          body.filter(({ kind }) => kind === "import"),
          { ...collector, isForCheckers: true },
        );
      continue;
    }
    isStatic &&= condition !== undefined;
    arms.push({ condition: condition === true ? undefined : condition, body });
    if (condition === true) break;
  }
  const [first] = arms;
  if (!first) return;
  if (isStatic && !first.condition) {
    const { test } = written.find(({ body }) => body === first.body) ?? {};
    const isForCheckers =
      /TYPE_CHECKING|MYPY/.test(dottedName(test) ?? "") || collector.isForCheckers;
    collectAll(first.body, { ...collector, isForCheckers });
    return;
  }
  const blocks = arms.map(({ condition, body }) => ({
    condition,
    block: collectApart(body, collector),
  }));
  if (isStatic) addBranch(collector.block, { kind: "branch", arms: blocks });
  else
    mergeAlternatives(
      collector.block,
      blocks.filter((_, at) => !endsInRaise(arms[at]?.body)).map(({ block }) => block),
    );
}

function namesFor({ block, outer }: Collector): ConditionNames {
  const find = (name: string): Binding | undefined =>
    [block, ...outer].find((each) => each.bindings.has(name))?.bindings.get(name);
  return {
    importedAs(dotted) {
      const binding = find(firstPart(dotted));
      return binding?.kind === "import" ? fullName(importedName(binding.imports, dotted)) : dotted;
    },
    valueOf(name) {
      const binding = find(name);
      const isSingle = binding?.kind === "variable" && binding.assignments.length === 1;
      const value = isSingle ? binding.assignments[0]?.value : undefined;
      return dottedName(value) === name ? undefined : value;
    },
  };
}
