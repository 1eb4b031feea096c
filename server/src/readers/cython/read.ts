import type { Declaration, Module, NamedDeclaration } from "../../model/declaration";
import { mapExpression } from "../../model/expression";
import type { Finding, Fix, Place } from "../../model/finding";
import { cleanDoc } from "../../model/text";
import {
  hasDecorator,
  mapDescendants,
  mapExpressions,
  mapMembers,
  mapSignatures,
  memberIndex,
} from "../../model/walk";
import { TYPING_NAMES } from "../../signatures/well-known";
import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { tokenize } from "../../syntax/tokens";
import { unread } from "../binding-findings";
import { readPython } from "../python/read";
import { IMPORT_SYS, withPartners } from "../slots";
import { collect } from "./collect";
import { splitModifiers } from "./declarations";
import { headerDirectives, namesUsedWithNone } from "./directives";
import { finishExtensionType } from "./extension-types";
import { type CythonFiles, Sources } from "./includes";
import { forEachLine, keywordOf, type Line } from "./lines";
import { lowerModule } from "./lower";
import { type Lowered, MADE_UP, Output } from "./output";
import { Scope } from "./scope";
import type { Site } from "./site";
import { TypeMapper } from "./types";
import { hasWord, stringIn, type Word } from "./words";

export interface CythonOptions {
  name: string;
  isPackage: boolean;
  /** A `.pyx`, or a `.py` in pure-Python mode. */
  file: string;
  readsProse: boolean;
  files: CythonFiles;
}

/** Reads a Cython module by turning it into Python for the Python reader. `parsePython` must be loaded. */
export function readCython(
  text: string,
  options: CythonOptions,
): { module: Module; findings: Finding[] } {
  const { name, isPackage, file, readsProse, files } = options;
  const findings = new Map<string, Finding>();
  const report = (finding: Finding): void => {
    const key =
      finding.foreignType ?? JSON.stringify([finding.file, finding.range, finding.message]);
    if (!findings.has(key)) findings.set(key, finding);
  };
  const sources = new Sources(files, report);
  const scopes = new Map<string, Scope | undefined>();
  const open = (module: string): Scope | undefined => {
    if (scopes.has(module)) return scopes.get(module);
    const pxd = files.declarationsOf(module);
    const scope = pxd && new Scope(pxd.module, pxd.isPackage, open);
    scopes.set(module, scope);
    if (pxd && scope) collect(new Sources(files, () => {}).parse(pxd.path, pxd.text), scope);
    return scope;
  };
  const scope = new Scope(name, isPackage, open);
  scopes.set(name, scope);
  const pxd = files.ownDeclarations();
  const declared = pxd ? sources.parse(pxd.path, pxd.text) : [];
  const lines = sources.parse(file, text);
  collect(declared, scope);
  collect(lines, scope);

  let usesNumpy = false;
  forEachLine([...declared, ...lines], ({ words }) => {
    usesNumpy ||= /^(?:c?import|from)$/.test(words[0]?.text ?? "") && hasWord(words, "numpy");
  });
  const types = new TypeMapper(headerDirectives(text), usesNumpy);
  const attributes = [...namesUsedWithNone(lines)].filter((each) => each.startsWith("."));
  const { lowered, tree } = lowerUntilItParses(lines, declared, {
    scope,
    types,
    report,
    nullable: new Set(attributes),
    depth: 0,
  });
  const read = readPython(tree, { name, isPackage, file, readsProse });
  for (const finding of read.findings) report(relocateFinding(finding, lowered));
  const body = visibleBody(read.module.body, scope, lines, lowered);
  const doc = read.module.doc ?? assignedDoc(lines);
  const module = withPartners(
    { ...read.module, body, doc },
    (each) => scope.names.get(each)?.kind === "class",
  );
  return { module, findings: [...findings.values()] };
}

/** A module that is made of included files often says `__doc__ = "…"` in one of them. */
function assignedDoc(lines: readonly Line[]): string | undefined {
  const words = lines.findLast(
    ({ words }) => words[0]?.text === "__doc__" && words[1]?.text === "=",
  )?.words;
  return cleanDoc(stringIn(words?.slice(2)) ?? "") || undefined;
}

const MOST_ROUNDS = 12;

/** Each round leaves out the lines that the last one showed to be no valid Python. */
function lowerUntilItParses(
  lines: Line[],
  pxd: Line[],
  base: Omit<Site, "out" | "rejected">,
): { lowered: Lowered; tree: SyntaxTree } {
  const rejected = new Set<Line>();
  for (let round = 1; ; round++) {
    const out = new Output(base.scope.module);
    lowerModule(lines, pxd, { ...base, out, rejected });
    const lowered = out.finish();
    const tree = parsePython(lowered.text);
    const before = rejected.size;
    for (const error of round < MOST_ROUNDS ? tree.errors : []) {
      const suspects = [...lowered.linesIn(error)].filter(([line]) => !rejected.has(line));
      const culprits = suspects.filter(([, text]) => !parsesAlone(text));
      for (const [line] of culprits.length > 0 ? culprits : suspects.slice(0, 1))
        rejected.add(line);
    }
    if (rejected.size > before) continue;
    for (const error of tree.errors) {
      const place = lowered.placeOf(tree.lines.range(error));
      if (place)
        base.report(unread({ file: place.file, range: place.range }, "this is not valid Cython"));
    }
    return { lowered, tree };
  }
}

/** What must come before or after a header for it to parse without the rest of its statement. */
const CONTEXTS: [header: RegExp, before: string, after: string][] = [
  [/^(?:elif|else)\b/, "if x: pass\n", " pass"],
  [/^(?:except|finally)\b/, "try: pass\n", " pass"],
  [/^try\b/, "", " pass\nfinally: pass"],
  [/^match\b.*:$/s, "", "\n case x: pass"],
  [/^case\b.*:$/s, "match x:\n ", " pass"],
  [/^@/, "", "\ndef f(): pass"],
  [/:$/, "", " pass"],
];

function parsesAlone(text: string): boolean {
  const code = tokenize(text).filter((token) => token.kind !== "comment");
  const last = code.findIndex((token) => token.kind === "newline");
  const statement = text.slice(code[0]?.start, code.at(last < 0 ? -1 : last - 1)?.end);
  const [, before = "", after = ""] = CONTEXTS.find(([header]) => header.test(statement)) ?? [];
  return parsePython(`${before}${statement}${after}\n`).errors.length === 0;
}

/** Drops what only C can see, and points every place back at the Cython source. */
function visibleBody(
  read: Declaration[],
  scope: Scope,
  lines: readonly Line[],
  lowered: Lowered,
): Declaration[] {
  const classLines = new Map<string, Line>();
  const used = new Set<string>();
  const note = (words: readonly Word[]): void => {
    for (const word of words) {
      if (word.kind === "name") used.add(word.text);
      note(word.inner);
    }
  };
  forEachLine(lines, (line) => {
    if (keywordOf(line) !== "from") note(line.words);
    const [keyword, name] = splitModifiers(line.words).rest;
    if (keyword?.text === "class" && name && line.body) classLines.set(name.text, line);
  });
  const visible = mapMembers(read, (member) => {
    // An import that only C code uses looks unused in the Python text, and so like a re-export.
    if (member.kind === "import")
      return { ...member, isUnused: member.isUnused && !used.has(member.name) };
    const meaning = scope.names.get(member.name);
    if (member.kind === "class" && meaning?.kind === "class") {
      const isInternal = hasDecorator(member, "typing.type_check_only");
      const isUsed =
        !isInternal || lowered.text.split(new RegExp(`\\b${member.name}\\b`), 3).length > 2;
      return isUsed ? finishExtensionType(member, meaning, classLines.get(member.name)) : undefined;
    }
    const isC =
      meaning?.kind === "member"
        ? meaning.visibility === "private"
        : /^(?:alias|struct)$/.test(meaning?.kind ?? "");
    return isC ? undefined : member;
  });
  const body = mapDescendants(visible, (member) =>
    member.name.startsWith(MADE_UP) ? undefined : relocate(withTypingNames(member), lowered),
  );
  return memberIndex(body).has("sys") ? body : [IMPORT_SYS, ...body];
}

/** Cython never evaluates annotations, so its modules often use `Any` or `Self` without importing them. */
function withTypingNames(member: NamedDeclaration): NamedDeclaration {
  return mapExpressions(member, (expression, role) =>
    role !== "type"
      ? expression
      : mapExpression(
          expression,
          (node) => (node.kind === "name" && !node.module && TYPING_NAMES.get(node.name)) || node,
        ),
  );
}

function relocate(member: NamedDeclaration, lowered: Lowered): NamedDeclaration {
  const move = (old: Place | undefined): Place | undefined => {
    const place = old && lowered.placeOf(old.range);
    return place && { file: place.file, range: place.range };
  };
  return mapSignatures({ ...member, place: move(member.place) }, (signature) => ({
    ...signature,
    place: move(signature.place),
  }));
}

/** A fix stays only when all that it changes is the source's own text. */
function relocateFinding(finding: Finding, lowered: Lowered): Finding {
  const place = finding.range && lowered.placeOf(finding.range);
  if (!place) return finding;
  const fixes = finding.fixes?.flatMap((fix): Fix[] => {
    const edits = fix.edits.flatMap(({ range, newText }) => {
      const target = lowered.placeOf(range);
      return target?.isExact && target.file === place.file
        ? [{ range: target.range, newText }]
        : [];
    });
    return edits.length === fix.edits.length ? [{ ...fix, edits }] : [];
  });
  return { ...finding, file: place.file, range: place.range, fixes };
}
