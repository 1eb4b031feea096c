import type { Declaration, Module } from "../../model/declaration";
import type { Finding } from "../../model/finding";
import { isPrivate } from "../../model/names";
import { cleanDoc } from "../../model/text";
import { hasDecorator, mapDescendants, mapMembers, memberIndex } from "../../model/walk";
import { readPython } from "../python/read";
import { IMPORT_SYS, withPartners } from "../slots";
import { collect } from "./collect";
import type { LoweringContext } from "./context";
import { splitModifiers } from "./declarations";
import { headerDirectives, namesUsedWithNone } from "./directives";
import { finishExtensionType } from "./extension-types";
import { type CythonFiles, Sources } from "./includes";
import { forEachLine, keywordOf, type Line, namesIn } from "./lines";
import type { Lowered } from "./lowered";
import { MADE_UP } from "./output";
import { lowerUntilItParses } from "./recovery";
import { Scope } from "./scope";
import { TypeMapper } from "./types";
import { readInitialization } from "./unset";
import { stringIn } from "./words";

export interface CythonOptions {
  name: string;
  isPackage: boolean;
  /** A `.pyx`, or a `.py` in pure-Python mode. */
  file: string;
  readsProse: boolean;
  /** The compiler directives that the build sets. The source's own comments win. */
  directives?: ReadonlyMap<string, string>;
  files: CythonFiles;
}

/** Turns a Cython module into Python. `report` adds to `findings`, each only once. */
export function lowerCython(text: string, options: CythonOptions) {
  const { name, isPackage, file, files, directives = [] } = options;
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

  const isImport = (line: Line): boolean => /^(?:c?import|from)$/.test(keywordOf(line));
  const usesNumpy = namesIn([...declared, ...lines], isImport).has("numpy");
  const types = new TypeMapper(new Map([...directives, ...headerDirectives(text)]), usesNumpy);
  const attributes = [...namesUsedWithNone(lines)].filter((each) => each.startsWith("."));
  const typeVariables: LoweringContext["typeVariables"] = new Map();
  const { lowered, tree } = lowerUntilItParses(lines, declared, {
    scope,
    types,
    typeVariables,
    report,
    nullable: new Set(attributes),
    initialization: readInitialization(lines),
    depth: 0,
  });
  return { lowered, tree, scope, lines, typeVariables, findings, report };
}

/** Reads a Cython module by turning it into Python for the Python reader. */
export function readCython(
  text: string,
  options: CythonOptions,
): { module: Module; findings: Finding[] } {
  const { name, isPackage, file, readsProse } = options;
  const { lowered, tree, scope, lines, typeVariables, findings, report } = lowerCython(
    text,
    options,
  );
  const read = readPython(tree, {
    name,
    isPackage,
    file,
    readsProse,
    givenTypes: lowered.givenTypes,
  });
  for (const finding of read.findings) report(lowered.relocateFinding(finding));
  const body = [...typeVariables.values(), ...visibleBody(read.module.body, scope, lines, lowered)];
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

/** Drops what only C can see, and points every place back at the Cython source. */
function visibleBody(
  read: Declaration[],
  scope: Scope,
  lines: readonly Line[],
  lowered: Lowered,
): Declaration[] {
  const classLines = new Map<string, Line>();
  const used = namesIn(lines, (line) => keywordOf(line) !== "from");
  forEachLine(lines, (line) => {
    const [keyword, name] = splitModifiers(line.words).rest;
    if (keyword?.text === "class" && name && line.body) classLines.set(name.text, line);
  });
  const visible = mapMembers(read, (member) => {
    // An import that only C code uses looks unused in the Python text, and so like a re-export.
    if (member.kind === "import")
      return { ...member, isUnused: member.isUnused && !used.has(member.name) };
    const meaning = scope.names.get(member.name);
    if (member.kind === "class" && meaning?.kind === "class") {
      const finished = finishExtensionType(member, meaning, classLines.get(member.name));
      // Another module can cimport what the `.pxd` declares, and its stub then names it.
      if (meaning.isShared && isPrivate(member.name)) return { ...finished, isPublic: true };
      const isInternal = hasDecorator(member, "typing.type_check_only");
      return isInternal && !meaning.isShared ? { ...finished, isHidden: true } : finished;
    }
    const isC =
      meaning?.kind === "member"
        ? meaning.visibility === "private"
        : /^(?:alias|struct)$/.test(meaning?.kind ?? "");
    return isC ? undefined : member;
  });
  const body = mapDescendants(visible, (member) =>
    member.name.startsWith(MADE_UP) ? undefined : lowered.relocate(member),
  );
  return memberIndex(body).has("sys") ? body : [IMPORT_SYS, ...body];
}
