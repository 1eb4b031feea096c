import type { Span } from "../../model/lines";
import { parseSignature, parseType } from "../../signatures/parse";
import { findLeadingLines, isAnnotated } from "../../signatures/source/leading-lines";
import { type NameKind, nameKindsOf } from "../../signatures/source/name-kinds";
import { findSigAliases, findSigField } from "../../signatures/source/pygenstub";
import {
  assignmentComment,
  functionComment,
  hasTypeComments,
  parameterComments,
  type TypeComment,
} from "../../signatures/source/type-comments";
import {
  alignTypes,
  type Described,
  hasReceiver,
  parseTypeList,
} from "../../signatures/source/type-lists";
import type { WrittenSignature } from "../../signatures/written";
import type { ClassStatement, FunctionStatement, Statement, SyntaxTree } from "../../syntax/ast";
import { docstringNode, forEachStatement } from "../../syntax/walk";
import { textAt } from "../repair";
import { Importer } from "./importer";
import { isBracketProblem, misfitOf, type Spelling, typesOf } from "./spelling";

/** A Python source, as the rules see it. */
export interface Source {
  text: string;
  notes: Note[];
  importer: Importer;
}

/** Types written in a docstring or a comment. */
export interface Note extends Spelling {
  dialect: "sig" | "type" | "leading";
  /** The names in sight, innermost scope first. */
  scopes: readonly ReadonlyMap<string, NameKind>[];
  /** Absent for the comment of one variable or parameter. */
  described?: Described & { name: string };
  /** Absent too where the parentheses are missing. */
  signature?: WrittenSignature;
}

export function readSource(tree: SyntaxTree): Source {
  const aliases = [...findSigAliases(tree).keys()];
  const notes = [
    ...notesIn(tree, tree.body, undefined, [typeScope(aliases), nameKindsOf(tree.body)]),
  ];
  return { text: tree.text, notes, importer: new Importer(tree.text) };
}

type Scopes = Note["scopes"];
type Found = Omit<Note, "scopes">;

const typeScope = (names: string[]): Map<string, NameKind> =>
  new Map(names.map((name) => [name, "type"]));

function* notesIn(
  tree: SyntaxTree,
  body: readonly Statement[],
  owner: ClassStatement | undefined,
  scopes: Scopes,
): Generator<Note> {
  const statements: Statement[] = [];
  forEachStatement(body, (statement) => statements.push(statement));
  for (const statement of statements) {
    if (statement.kind === "assign" && hasTypeComments(tree)) {
      const comment = assignmentComment(tree.text, statement);
      if (comment) yield* typeNote(tree.text, comment).map((note) => ({ ...note, scopes }));
    }
    if (statement.kind !== "function" && statement.kind !== "class") continue;
    const outer = [typeScope(statement.typeParameters.map(({ name }) => name)), ...scopes];
    if (statement.kind === "function") {
      for (const note of functionNotes(tree, statement, owner)) yield { ...note, scopes: outer };
    }
    const inner = [nameKindsOf(statement.body), ...outer];
    yield* notesIn(tree, statement.body, statement.kind === "class" ? statement : undefined, inner);
  }
}

function* functionNotes(
  tree: SyntaxTree,
  statement: FunctionStatement,
  owner: ClassStatement | undefined,
): Generator<Found> {
  const { text } = tree;
  const name = statement.name.id;
  const described = {
    name,
    parameters: statement.parameters.map(({ name, kind }) => ({ name: name.id, kind })),
    hasReceiver: hasReceiver(statement, owner),
  };
  if (hasTypeComments(tree)) {
    for (const comment of parameterComments(text, statement).values())
      yield* typeNote(text, comment);
    const comment = functionComment(text, statement);
    if (comment) yield* typeListNote(text, comment, comment.label, described);
  }
  const isConstructor = owner && name === "__init__";
  const docs = (isConstructor ? [statement, owner] : [statement]).flatMap(
    (each) => docstringSpan(text, each) ?? [],
  );
  // The class's docstring serves only a constructor that has no signature of its own.
  for (const doc of docs) {
    const field = findSigField(textAt(text, doc));
    const notes = [
      ...(field
        ? typeListNote(
            text,
            { start: doc.start + field.start, end: doc.start + field.end },
            "sig",
            described,
          )
        : []),
      ...findLeadingLines(text, isConstructor ? [name, owner.name.id] : [name], doc)
        .filter(isAnnotated)
        .map((line) => leadingNote(line, described)),
    ];
    // An escape reads differently in the file than in the docstring.
    yield* notes.filter((note) => !textAt(text, note).includes("\\"));
    if (notes.length > 0) return;
  }
}

/** The text between the quotes. */
function docstringSpan(
  text: string,
  { body }: FunctionStatement | ClassStatement,
): Span | undefined {
  const node = docstringNode(body[0]);
  const [opening, quotes = ""] = (node && /^\w*("""|'''|"|')/.exec(textAt(text, node))) ?? [];
  return node && opening
    ? { start: node.start + opening.length, end: node.end - quotes.length }
    : undefined;
}

function typeNote(text: string, comment: TypeComment): Found[] {
  const { type, problems } = parseType(text, comment);
  // `# type: the kind of thing` is prose.
  if (type.kind === "unreadable" && !problems.some(isBracketProblem)) return [];
  const misfit = (other: string): number => {
    const again = parseType(other);
    return misfitOf(other, [again.type], again.problems);
  };
  return [
    {
      start: comment.start,
      end: comment.end,
      dialect: comment.label,
      types: [type],
      problems,
      misfit,
    },
  ];
}

function typeListNote(
  text: string,
  span: Span,
  dialect: "sig" | "type",
  described: Note["described"] & {},
): Found[] {
  const signature = parseTypeList(text, span);
  const misfit = (other: string): number => {
    const again = parseSignature(other, { style: "types" });
    if (!again) return Number.POSITIVE_INFINITY;
    const isMiscounted = alignTypes(again, described, dialect).isMiscounted;
    return (
      misfitOf(other, typesOf(again), again.problems) +
      Number(isMiscounted) +
      Number(again.end < other.trimEnd().length)
    );
  };
  if (signature) {
    const { start, end, problems } = signature;
    return [
      { start, end, dialect, described, signature, types: typesOf(signature), problems, misfit },
    ];
  }
  const [line = ""] = textAt(text, span).split(/[\r\n]/, 1);
  const isBare = line.includes("->") && misfit(withParentheses(line)) <= 1;
  const at = { start: span.start, end: span.start + line.trimEnd().length };
  return isBare ? [{ ...at, dialect, described, types: [], problems: [], misfit }] : [];
}

/** `(int, str) -> None` for `int, str -> None`, or for the same with only the closing one. */
export function withParentheses(line: string): string {
  const arrow = line.lastIndexOf("->");
  const types = line.slice(0, arrow).trim();
  return `(${types.endsWith(")") && !types.includes("(") ? types : `${types})`} ${line.slice(arrow)}`;
}

function leadingNote(signature: WrittenSignature, described: Note["described"]): Found {
  const misfit = (other: string): number => {
    const again = parseSignature(other);
    if (!again) return Number.POSITIVE_INFINITY;
    return (
      misfitOf(other, typesOf(again), again.problems) + Number(again.end < other.trimEnd().length)
    );
  };
  const { start, end, problems } = signature;
  return {
    start,
    end,
    dialect: "leading",
    described,
    signature,
    types: typesOf(signature),
    problems,
    misfit,
  };
}
