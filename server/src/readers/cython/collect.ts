import { named } from "../../model/expression";
import { absoluteModule, firstPart, joinDotted, lastPart, parentOf } from "../../model/names";
import { cppName } from "../cpp/type";
import { parseClassHeader, parseDeclarators, parseStatement, parseType } from "./declarations";
import { declaredByCall, decoratorsOf } from "./directives";
import { isDocstring, isInPxd, keywordOf, type Line } from "./lines";
import type { ExtensionType, Member, Scope } from "./scope";
import { argumentsIn, cutAt, dottedAt, splitAt, textOf, type Word } from "./words";

/** Enters the C names that a file declares. Python's own names are left to the Python reader. */
export function collect(lines: readonly Line[], scope: Scope, around: Surroundings = {}): void {
  for (const [index, line] of lines.entries()) {
    if (line.fault) continue;
    const doc = isDocstring(lines[index + 1]) ? lines[index + 1] : undefined;
    const keyword = keywordOf(line);
    if (around.modifiers || isCDeclaration(line)) collectC(line, scope, around, doc);
    else if (isCImport(line)) collectImport(line.words, scope);
    else if (keyword === "DEF" && line.words[1]) {
      scope.names.set(line.words[1].text, { kind: "constant", value: line.words.slice(3) });
    } else if (keyword === "class" || keyword === "def")
      collectPure(lines, index, scope, around.owner);
    else if (line.body)
      collect(keyword === "property" || keyword === "async" ? [] : line.body, scope, around);
    else collectAssigned(line, scope, around.owner, doc);
  }
}

interface Surroundings {
  /** Those of the `cdef:` or `cdef extern` block around, whose lines need no `cdef`. */
  modifiers?: ReadonlySet<string>;
  owner?: ExtensionType;
}

export function isCDeclaration({ words, body, source }: Line): boolean {
  if (!/^c(?:p|type)?def$/.test(words[0]?.text ?? "") || source.path.endsWith(".py")) return false;
  return words.length > 1 || body !== undefined;
}

/** A `cimport`, or an import of `cython`, which the compiler takes for itself. */
export function isCImport({ words }: Line): boolean {
  const keyword = words[0]?.text;
  if (keyword === "cimport") return words[1]?.kind === "name";
  if (keyword === "from")
    return words[1]?.text === "cython" || words.some((word) => word.text === "cimport");
  return (
    keyword === "import" && splitAt(words.slice(1), ",").some((part) => part[0]?.text === "cython")
  );
}

function collectImport(words: Word[], scope: Scope): void {
  const at = words.findIndex((word) => word.text === "import" || word.text === "cimport");
  const source = textOf(words.slice(1, Math.max(at, 1)));
  const importer = { name: scope.module, isPackage: scope.isPackage };
  // Outside a package, a relative name can still find the `.pxd` beside the source.
  const from = absoluteModule(source, importer) ?? source.replace(/^\.+/, "");
  const list = words[at + 1]?.text === "(" ? (words[at + 1] as Word).inner : words.slice(at + 1);
  for (const part of splitAt(list, ",")) {
    const [written, alias] = cutAt(part, "as");
    const name = textOf(from ? written.slice(-1) : written);
    if (!from && words[0]?.text === "import" && firstPart(name) !== "cython") continue;
    const path = joinDotted(from, alias || from ? name : firstPart(name)).replace(
      /^cython\.cimports\./,
      "",
    );
    if (name === "*") scope.starImports.push(parentOf(path));
    else scope.names.set(alias ? textOf(alias) : firstPart(name), { kind: "import", path });
  }
}

function collectC(line: Line, scope: Scope, around: Surroundings, doc: Line | undefined): void {
  const { kind, name, modifiers, rest } = parseStatement(line.words, around.modifiers);
  if (kind === "block") collect(line.body ?? [], scope, { ...around, modifiers });
  else if (kind === "class") collectClass(rest.slice(1), line, scope);
  else if (kind === "enum") collectEnum(line, name, modifiers.has("cpdef"), scope);
  else if ((kind === "struct" || kind === "cppclass") && name) {
    scope.names.set(name.text, { kind: kind === "cppclass" ? "opaque" : "struct" });
  } else if (kind === "fused" && name) {
    const types = (line.body ?? []).flatMap((member) => parseType(member.words) ?? []);
    scope.names.set(name.text, { kind: "alias", types, scope });
  } else if (isCImport(line)) collectImport(line.words, scope);
  else if (kind === "declarators") {
    const visibility = (["cpdef", "public", "readonly"] as const).find((each) =>
      modifiers.has(each),
    );
    for (const declarator of parseDeclarators(rest) ?? []) {
      const { name, type, parameters } = declarator;
      const isVisible = parameters
        ? visibility === "cpdef"
        : around.owner && visibility !== "cpdef";
      if (modifiers.has("ctypedef")) {
        scope.names.set(
          name.text,
          type && !parameters ? { kind: "alias", types: [type], scope } : { kind: "opaque" },
        );
      } else {
        const seen = (isVisible && visibility) || "private";
        add({ ...declarator, kind: "member", scope, line, doc, visibility: seen }, around.owner);
      }
    }
  }
}

function add(member: Member, owner: ExtensionType | undefined): void {
  (owner?.members ?? member.scope.names).set(member.name.text, member);
}

function collectClass(words: Word[], line: Line, scope: Scope): void {
  const header = parseClassHeader(words);
  if (!header) return;
  const module = parentOf(header.name).replace("__builtin__", "builtins") || scope.module;
  const name = lastPart(header.name);
  const known = scope.names.get(name);
  const owner: ExtensionType =
    known?.kind === "class"
      ? known
      : {
          kind: "class",
          name: named(module, name),
          members: new Map(),
          scope,
          isShared: isInPxd(line),
        };
  owner.base ??= dottedAt(header.bases?.inner ?? []).dotted || undefined;
  scope.names.set(name, owner);
  collect(line.body ?? [], scope, { owner });
}

function collectEnum(line: Line, name: Word | undefined, isPython: boolean, scope: Scope): void {
  if (name)
    scope.names.set(name.text, {
      kind: "enum",
      name: isPython ? named(scope.module, name.text) : undefined,
    });
  // The members of an anonymous `cpdef enum` are Python's too, and a scoped enum keeps its own.
  if ((isPython && !name) || line.words.some((word) => word.text === "class")) return;
  for (const member of enumMembers(line)) {
    add(
      {
        ...member,
        type: cppName(isPython && name ? name.text : "int"),
        kind: "member",
        scope,
        visibility: "private",
      },
      undefined,
    );
  }
}

export function enumMembers({ body = [] }: Line): { name: Word; value?: Word[]; line: Line }[] {
  return body.flatMap((line) =>
    splitAt(line.words, ",").flatMap((part) => {
      const [name] = part;
      return name?.kind === "name" && name.text !== "pass"
        ? [{ name, value: cutAt(part, "=")[1], line }]
        : [];
    }),
  );
}

/** `@cython.cclass` and `@cython.cfunc`, and a definition that the `.pxd` has declared. */
function collectPure(
  lines: readonly Line[],
  index: number,
  scope: Scope,
  owner: ExtensionType | undefined,
): void {
  const line = lines[index] as Line;
  const [keyword, name, parameters] = line.words;
  const directives = decoratorsOf(lines, index, scope).map((decorator) => decorator.directive);
  if (!name) return;
  if (keyword?.text === "class") {
    const isExtension =
      directives.includes("cclass") || scope.names.get(name.text)?.kind === "class";
    if (isExtension && !owner) collectClass(line.words.slice(1), line, scope);
  } else if (directives.includes("cfunc")) {
    const type = parseType(cutAt(line.words, "->")[1] ?? []);
    add({ kind: "member", name, type, parameters, scope, line, visibility: "private" }, owner);
  }
}

/** `cython.declare`, `cython.typedef` and the like, and the annotations in an extension type. */
function collectAssigned(
  line: Line,
  scope: Scope,
  owner: ExtensionType | undefined,
  doc: Line | undefined,
): void {
  const member = { kind: "member", scope, line, doc } as const;
  for (const declared of declaredByCall(line.words, scope) ?? [])
    add({ ...member, ...declared }, owner);
  const [name, mark, ...rest] = line.words;
  if (name?.kind !== "name") return;
  const callee = dottedAt(rest);
  const directive = mark?.text === "=" ? scope.directive(callee.dotted) : undefined;
  if (directive === "struct" || directive === "union")
    scope.names.set(name.text, { kind: "struct" });
  else if (directive === "typedef" || directive === "fused_type") {
    const types = [...argumentsIn(rest[callee.end]).values()].flatMap(
      (words) => parseType(words) ?? [],
    );
    scope.names.set(name.text, { kind: "alias", types, scope });
  } else if (
    owner &&
    mark?.text === ":" &&
    !owner.members.has(name.text) &&
    !/\bClassVar\b/.test(textOf(rest))
  ) {
    const [annotation, value] = cutAt(rest, "=");
    if (!value) add({ ...member, name, type: parseType(annotation), visibility: "private" }, owner);
  }
}
