import { annotation } from "../../model/build";
import type { Annotation, Signature } from "../../model/declaration";
import type { Name } from "../../model/expression";
import type { Span } from "../../model/lines";
import { cleanDoc } from "../../model/text";
import { typeFromText, typeOf } from "../../signatures/meaning";
import { signatureOf } from "../../signatures/signature";
import { documentedAttribute } from "../../signatures/source/attributes";
import { findLeadingLines } from "../../signatures/source/leading-lines";
import { certainTypes, declaredTypes } from "../../signatures/source/names";
import { withLeadingLines } from "../../signatures/source/overloads";
import { withProse } from "../../signatures/source/prose";
import { findSigField } from "../../signatures/source/pygenstub";
import {
  assignmentComment,
  functionComment,
  parameterComments,
} from "../../signatures/source/type-comments";
import { alignTypes, hasReceiver, parseTypeList } from "../../signatures/source/type-lists";
import type {
  AssignStatement,
  ClassStatement,
  FunctionStatement,
  SyntaxTree,
} from "../../syntax/ast";
import { docstringNode, dottedName } from "../../syntax/walk";
import { resolveType, type Scope, type SourceFile } from "./scope";

/**
 * Fills the gaps of `signature`, which holds the real annotations and the docstring, from the types
 * written in docstrings and comments. Several results are overloads.
 */
export function withWrittenTypes(
  signature: Signature,
  statement: FunctionStatement,
  scope: Scope,
): Signature[] {
  const { file, owner } = scope;
  const classDoc = statement.name.id === "__init__" ? docstringNode(owner?.body[0]) : undefined;
  if (!file.hasTypeComments && !signature.doc && !classDoc) return [signature];
  const names = namesIn(scope);
  const context: FunctionContext = { statement, owner, file, names };
  const commented = file.hasTypeComments ? withComments(signature, context) : signature;
  if (!signature.doc && !classDoc) return [commented];

  const docs = [signature.doc ?? "", classDoc ? cleanDoc(classDoc.value) : ""];
  const signatures = withLines(withField(commented, docs, context), docs, context);
  if (!file.readsProse || signatures.length > 1) return signatures;
  const resolver = certainTypes(names);
  return signatures.map((each) =>
    docs.reduce((sum, doc) => (doc ? withProse(sum, doc, resolver) : sum), each),
  );
}

/** The type in a `# sig:` or `# type:` comment after an assignment, or else in its class's prose. */
export function writtenVariableType(
  statement: AssignStatement,
  scope: Scope,
): Annotation | undefined {
  const { tree, hasTypeComments, readsProse } = scope.file;
  if (!hasTypeComments && !readsProse) return undefined;
  const names = namesIn(scope);
  const comment = hasTypeComments ? assignmentComment(tree.text, statement) : undefined;
  if (!comment) {
    if (!readsProse) return undefined;
    return annotation(documentedAttribute(statement, tree, certainTypes(names)), "docstring");
  }
  if (statement.targets.some(({ kind }) => kind === "tuple" || kind === "list")) return undefined;
  const text = tree.text.slice(comment.start, comment.end);
  return annotation(typeFromText(text, declaredTypes(names)), "comment");
}

interface FunctionContext {
  statement: FunctionStatement;
  owner: ClassStatement | undefined;
  file: SourceFile;
  names: ReturnType<typeof namesIn>;
}

/** What a dotted name means in the module: a declaration, an import or a builtin. */
function namesIn(scope: Scope): { tree: SyntaxTree; resolve(dotted: string): Name | undefined } {
  return { tree: scope.file.tree, resolve: (dotted) => resolveType(dotted, scope) };
}

function withComments(signature: Signature, context: FunctionContext): Signature {
  const { text } = context.names.tree;
  const resolver = declaredTypes(context.names);
  const comments = parameterComments(text, context.statement);
  const parameters = signature.parameters.map((parameter) => {
    const comment = parameter.annotation ? undefined : comments.get(parameter.name);
    const type = comment && typeFromText(text.slice(comment.start, comment.end), resolver);
    return type ? { ...parameter, annotation: annotation(type, "comment") } : parameter;
  });
  const comment = functionComment(text, context.statement);
  const typed = { ...signature, parameters };
  return comment
    ? withTypeList(typed, { text, span: comment, label: comment.label, origin: "comment" }, context)
    : typed;
}

function withField(signature: Signature, docs: string[], context: FunctionContext): Signature {
  for (const text of docs) {
    const span = findSigField(text);
    if (span)
      return withTypeList(signature, { text, span, label: "sig", origin: "docstring" }, context);
  }
  return signature;
}

interface TypeList {
  text: string;
  span: Span;
  label: "type" | "sig";
  origin: "comment" | "docstring";
}

function withTypeList(signature: Signature, list: TypeList, context: FunctionContext): Signature {
  const written = parseTypeList(list.text, list.span);
  if (!written) return signature;
  const resolver = declaredTypes(context.names);
  const described = { ...signature, hasReceiver: hasReceiver(context.statement, context.owner) };
  const { pairs, isMiscounted } = alignTypes(written, described, list.label);
  if (isMiscounted) warnOfMalformed(context, "do not match its parameters in number");
  else if (written.problems.length > 0)
    warnOfMalformed(context, "have a stray bracket, arrow or word");
  const typeFor = (name: string) =>
    annotation(typeOf(pairs.get(name)?.type, resolver), list.origin);
  return {
    ...signature,
    parameters: signature.parameters.map((each) =>
      each.annotation ? each : { ...each, annotation: typeFor(each.name) },
    ),
    returns: signature.returns ?? annotation(typeOf(written.returns, resolver), list.origin),
  };
}

function withLines(
  signature: Signature,
  [doc = "", classDoc = ""]: string[],
  context: FunctionContext,
): Signature[] {
  const { statement, owner, names } = context;
  const name = statement.name.id;
  const isConstructor = owner && name === "__init__";
  let lines = findLeadingLines(doc, isConstructor ? [name, owner.name.id] : [name]);
  if (lines.length === 0 && isConstructor) lines = findLeadingLines(classDoc, [owner.name.id]);
  if (lines.length === 0) return [signature];
  if (lines.length > 1 && isAccessorOrOverload(statement)) return [signature];
  const resolver = certainTypes(names);
  const models = lines.map((line) =>
    signatureOf(isConstructor ? { ...line, returns: undefined } : line, resolver, "docstring"),
  );
  const saysNothing = models.every(
    ({ parameters, returns }) => !returns && parameters.every((each) => !each.annotation),
  );
  return saysNothing
    ? [signature]
    : withLeadingLines(signature, models, hasReceiver(statement, owner));
}

function isAccessorOrOverload({ decorators }: FunctionStatement): boolean {
  return decorators.some((node) =>
    /(?:property|overload|\.[gs]etter|\.deleter)$/.test(dottedName(node) ?? ""),
  );
}

function warnOfMalformed({ statement, file }: FunctionContext, fault: string): void {
  const remedy = file.file.endsWith(".py")
    ? "Run `stubwright lint` to see where."
    : "Write them as `(int, str) -> None`.";
  file.findings.push({
    rule: "malformed-signature",
    severity: "warning",
    message: `the types written for \`${statement.name.id}\` ${fault}, so some are left out. ${remedy}`,
    file: file.file,
    range: file.tree.lines.range(statement.name),
  });
}
