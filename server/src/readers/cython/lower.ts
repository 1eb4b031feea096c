import { builtin, INCOMPLETE, named, typing } from "../../model/expression";
import { isIdentifier, lastPart } from "../../model/names";
import { unread } from "../binding-findings";
import { lowerAttributes, lowerEnum } from "./attributes";
import { isCDeclaration, isCImport } from "./collect";
import { deeper, type LoweringContext } from "./context";
import { parseClassHeader, parseDeclarators, parseStatement, splitModifiers } from "./declarations";
import { type Decorator, decoratorsOf } from "./directives";
import { lowerSyntax, lowerValue, UNKNOWN_CALL } from "./expressions";
import { localsOf, lowerHeader, parseFunction, prototypeOf } from "./functions";
import { forEachLine, isDocstring, isInPxd, keywordOf, type Line, placeOf } from "./lines";
import { MADE_UP, type Piece } from "./output";
import { pythonClassAt } from "./standard";
import {
  lowerCompound,
  lowerLocalDeclaration,
  lowerMixedImport,
  lowerSimple,
  lowerUnreadable,
} from "./statements";
import { dottedAt, splitAt, textOf, type Word } from "./words";

/** Writes Python that declares what Python sees of a module, and whose bodies give the same types. */
export function lowerModule(
  lines: readonly Line[],
  pxd: readonly Line[],
  context: LoweringContext,
): void {
  const [doc, rest] = splitDocstring(lines);
  lowerLines(doc, context);
  context.out.markHeader();
  lowerLines(pxd.filter(isCDeclaration), context);
  lowerLines(rest, context);
}

function splitDocstring(lines: readonly Line[] = []): [Line[], Line[]] {
  const count = isDocstring(lines[0]) ? 1 : 0;
  return [lines.slice(0, count), lines.slice(count)];
}

function lowerLines(lines: readonly Line[], context: LoweringContext): void {
  for (const [index, line] of lines.entries()) {
    if (keywordOf(line) === "@" && !line.fault) continue;
    // The docstring of a C attribute is written with it.
    const previous = lines[index - 1];
    if (isDocstring(line) && previous && !previous.body && isCDeclaration(previous)) continue;
    const isRead =
      !line.fault &&
      !context.rejected.has(line) &&
      lowerLine(line, decoratorsOf(lines, index, context.scope), context);
    if (!isRead) giveUp(line, context);
  }
}

function giveUp(line: Line, context: LoweringContext): void {
  // In a body, only inference loses by it. A `fault` was reported when the file was parsed.
  if (!context.locals && !line.fault)
    context.report(unread(placeOf(line), "this is not valid Cython"));
  for (const statement of lowerUnreadable(line, context))
    context.out.write(line, context.depth, statement);
}

/** False when the line is malformed. */
function lowerLine(line: Line, decorators: Decorator[], context: LoweringContext): boolean {
  const keyword = keywordOf(line);
  const isAsyncDef = keyword === "async" && line.words[1]?.text === "def";
  if (isCDeclaration(line)) return lowerC(line, new Set(), decorators, context);
  if (keyword === "def" || isAsyncDef) return lowerFunction(line, decorators, context);
  if (keyword === "class") return lowerClass(line, 1, decorators, context);
  if (keyword === "property" && line.body) return lowerProperty(line, context);
  if (isCImport(line)) for (const pieces of lowerMixedImport(line)) write(line, pieces, context);
  else if (line.body) {
    write(line, [...lowerCompound(line, context), ":"], context);
    lowerBody(line, line.body, deeper(context));
  } else {
    const pieces = lowerSimple(line, context);
    if (pieces) write(line, pieces, context);
  }
  return true;
}

/** Comments are kept, since some hold types or documentation. */
function write(line: Line, pieces: Piece[], { out, depth }: LoweringContext): void {
  for (const comment of line.above) out.write(line, depth, comment);
  out.write(line, depth, pieces, line.comment ? ["  ", line.comment] : []);
}

function lowerBody(header: Line, lines: readonly Line[], context: LoweringContext): void {
  const before = context.out.length;
  lowerLines(lines, context);
  if (context.out.length === before) context.out.write(header, context.depth, "pass");
}

function lowerC(
  line: Line,
  around: ReadonlySet<string>,
  decorators: Decorator[],
  context: LoweringContext,
): boolean {
  const { kind, name, modifiers, rest } = parseStatement(line.words, around);
  const isExtern = modifiers.has("extern");
  if (kind === "block") {
    for (const inner of line.body ?? []) {
      const isRead =
        !inner.fault &&
        !context.rejected.has(inner) &&
        (isDocstring(inner) || lowerC(inner, modifiers, [], context));
      if (!isRead && (!isExtern || keywordOf(inner) === "cpdef")) giveUp(inner, context);
    }
  } else if (kind === "class") {
    if (line.body && !isExtern && !isInPxd(line))
      return lowerClass(line, line.words.length - rest.length + 1, decorators, context);
    checkAttributes(line.body ?? [], context);
  } else if (kind === "enum") {
    if (modifiers.has("cpdef") && line.body) lowerEnum(line, name, isExtern, context);
  } else if (kind === "declarators" && !modifiers.has("ctypedef")) {
    const [first] = parseDeclarators(rest) ?? [];
    if (modifiers.has("cpdef") && (first?.parameters || !first)) {
      return isExtern || (line.body && !isInPxd(line))
        ? lowerFunction(line, decorators, context)
        : first !== undefined;
    }
    if (line.body) lowerGlobalWrites(line, context);
    else if (context.locals)
      for (const pieces of lowerLocalDeclaration(rest, context)) write(line, pieces, context);
    // Python could not have seen any other declaration, so nothing is lost with it.
    return (
      first !== undefined ||
      !(modifiers.has("public") || modifiers.has("readonly")) ||
      !context.owner
    );
  }
  return true;
}

/** Reports the attributes in a `.pxd` that cannot be read. The others are written with their class. */
function checkAttributes(lines: readonly Line[], context: LoweringContext): void {
  for (const line of lines) {
    const { modifiers, rest } = splitModifiers(line.words);
    const isVisible = modifiers.has("public") || modifiers.has("readonly");
    if (isVisible && !line.body && !parseDeclarators(rest)) giveUp(line, context);
  }
}

/** Python cannot call a C function, but the function may assign to the module's variables. */
function lowerGlobalWrites(line: Line, { out, depth }: LoweringContext): void {
  const names: string[] = [];
  forEachLine(line.body, (inner) => {
    if (keywordOf(inner) === "global")
      names.push(...inner.words.map((word) => word.text).filter(isIdentifier));
  });
  if (names.length === 0) return;
  out.write(
    line,
    depth,
    `def ${MADE_UP}${out.length}(): global ${names.join(", ")}; ${names.join(" = ")} = ${UNKNOWN_CALL}()`,
  );
}

/** An accessor is written under its property's name, and a getter with its docstring. */
function lowerFunction(
  line: Line,
  decorators: Decorator[],
  context: LoweringContext,
  accessor?: { name: Piece; body?: Line[] },
): boolean {
  const header = parseFunction(line, decorators, context);
  if (!header) return false;
  const { out, depth, owner } = context;
  if (
    keywordOf(line) === "def" &&
    prototypeOf(header.name.text, context)?.visibility === "private"
  ) {
    lowerGlobalWrites(line, context);
    return true;
  }
  if (decorators.some((each) => each.directive === "ufunc")) {
    out.write(line, depth, header.name, `: ${out.type(named("numpy", "ufunc"))}`);
    return true;
  }
  const written = decorators.map((each) => each.line.words[1]?.text);
  const hasReceiver = owner !== undefined && !written.includes("staticmethod");
  const isOnInstance = hasReceiver && !written.includes("classmethod");
  lowerDecorators(decorators, context);
  write(line, lowerHeader(header, hasReceiver, context, accessor?.name), context);
  const inside = deeper(context, {
    owner: undefined,
    locals: localsOf(header, decorators, isOnInstance, context),
  });
  if (line.body) lowerBody(line, accessor?.body ?? line.body, inside);
  else out.write(line, inside.depth, `return ${UNKNOWN_CALL}()`);
  return true;
}

/** The compiler's own decorators leave no trace, but for these. */
const KEPT_DIRECTIVES = new Map([
  ["final", typing("final")],
  ["internal", typing("type_check_only")],
  ["total_ordering", named("functools", "total_ordering")],
  ["dataclasses.dataclass", named("dataclasses", "dataclass")],
]);

function lowerDecorators(
  decorators: readonly Decorator[],
  context: LoweringContext,
  isClass = false,
): void {
  for (const { line, directive, call } of decorators) {
    const kept = isClass ? KEPT_DIRECTIVES.get(directive ?? "") : undefined;
    const args = call && directive?.startsWith("dataclasses") ? lowerSyntax([call], context) : [];
    if (context.rejected.has(line))
      context.report(unread(placeOf(line), "this decorator is not valid Cython"));
    else if (kept) write(line, ["@", context.out.reference(kept), ...args], context);
    else if (directive === undefined && !line.fault)
      write(line, lowerSyntax(line.words, context), context);
  }
}

/** `from` is the index of the class's name. */
function lowerClass(
  line: Line,
  from: number,
  decorators: Decorator[],
  context: LoweringContext,
): boolean {
  const header = parseClassHeader(line.words.slice(from));
  if (!header || !line.body || !isIdentifier(header.name)) return false;
  const meaning =
    context.owner || context.locals ? undefined : context.scope.names.get(header.name);
  const type = meaning?.kind === "class" ? meaning : undefined;
  const isDataclass = decorators.some(
    (each) => lastPart(dottedAt(each.line.words, 1).dotted) === "dataclass",
  );
  const typeParameters = from === 1 && line.words[2]?.text === "[" ? line.words[2] : "";
  lowerDecorators(decorators, context, true);
  write(
    line,
    [
      "class ",
      header.word,
      typeParameters,
      ...(header.bases ? lowerBases(header.bases, context) : []),
      ":",
    ],
    context,
  );
  const inside = deeper(context, { owner: { type, isDataclass } });
  const [doc, rest] = splitDocstring(line.body);
  lowerBody(line, doc, inside);
  if (type) lowerAttributes(type, inside);
  lowerLines(rest, inside);
  return true;
}

/** A base that is cimported from a `.pxd` which is not at hand has no Python name to give. */
function lowerBases(bases: Word, context: LoweringContext): Piece[] {
  const list = splitAt(bases.inner, ",").map((words) => {
    const meaning = context.scope.lookup(textOf(words));
    const isUnknown = meaning?.kind === "import" && !pythonClassAt(meaning.path);
    return isUnknown ? [context.out.reference(INCOMPLETE)] : lowerValue(words, context);
  });
  return ["(", ...list.flatMap((pieces) => [...pieces, ","]), ")"];
}

const ACCESSORS = new Map([
  ["__set__", "setter"],
  ["__del__", "deleter"],
]);

/** `property name:` with `__get__`, `__set__` and `__del__` inside. */
function lowerProperty(line: Line, context: LoweringContext): boolean {
  const { out, depth } = context;
  const [doc, methods] = splitDocstring(line.body);
  const name = line.words[1];
  if (!name || line.words.length > 2 || !isIdentifier(name.text)) return false;
  const methodName = (method: Line): string =>
    keywordOf(method) === "def" ? (method.words[1]?.text ?? "") : "";
  const isUsable = (method: Line): boolean =>
    !method.fault &&
    !context.rejected.has(method) &&
    parseFunction(method, [], context) !== undefined;
  const getter = methods.find((method) => methodName(method) === "__get__" && isUsable(method));
  out.write(line, depth, `@${out.reference(builtin("property"))}`);
  if (getter) {
    const body = doc.length > 0 ? [...doc, ...splitDocstring(getter.body)[1]] : getter.body;
    lowerFunction(getter, [], context, { name, body });
  } else {
    out.write(line, depth, "def ", name, "(self):");
    lowerLines(doc, deeper(context));
    out.write(line, depth + 1, "...");
  }
  for (const method of methods) {
    const accessor = ACCESSORS.get(methodName(method));
    if (methodName(method) && !isUsable(method)) giveUp(method, context);
    else if (accessor) {
      out.write(line, depth, "@", name, `.${accessor}`);
      lowerFunction(method, [], context, { name, body: method.body });
    }
  }
  return true;
}
