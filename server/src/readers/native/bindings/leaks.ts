import type { Fix, TextEdit } from "../../../model/finding";
import { pointRange } from "../../../model/finding";
import { lineEndOf } from "../../../model/lines";
import { legalName } from "../../../model/names";
import { containerOf } from "../../cpp/standard";
import { balanced } from "../../cpp/syntax/brackets";
import { placeOf, type SourceFile, type Token } from "../../cpp/syntax/tokens";
import { type CppName, spellCppType, unqualified } from "../../cpp/type";
import type { Bindings, BoundClass, System, Use } from "./system";

// The C++ types that a built module would show in its signatures, and how to mend each.

/** Whether the file of a binding includes the header that converts a standard type. */
export function isConverterIncluded(bindings: Bindings, type: CppName, use: Use): boolean {
  const header = converterOf(type, bindings.system);
  return (
    header !== undefined &&
    includesAt(bindings, use).some((name) => name === header || INCLUDED_BY.get(header)?.test(name))
  );
}

export function reportMissingConverter(bindings: Bindings, type: CppName, use: Use): void {
  const header = converterOf(type, bindings.system);
  if (
    !header ||
    use.isConverted ||
    bindings.reading.program.prelude.includes(use.at.file) ||
    isConverterIncluded(bindings, type, use)
  )
    return;
  // A header that was not read may include it.
  const { program } = bindings.reading;
  const mayHide = (name: string): boolean =>
    /py|bind|torch/i.test(name) && !/^(?:pybind11\/|nanobind\/|Python\.h|numpy\/)/.test(name);
  if (
    program.preprocessor.unfound.some(
      ({ name, isQuoted }) =>
        mayHide(name) || (isQuoted && !/^(?:pybind11|nanobind|Eigen)\/|^Python/.test(name)),
    )
  )
    return;
  const at = bindings.reading.inProject(use.at, use.holder);
  const message = `\`${spellCppType(type)}\` has no Python type in this file, so every call that uses it fails. Include <${header}>.`;
  const fixes = [includeFix(at.file, header)];
  bindings.reading.report(
    { rule: "missing-converter", severity: "warning", message, fixes, ...placeOf(at) },
    `${at.file.path} ${header}`,
  );
}

/** pybind11 writes a signature when the function is bound, so a class must be bound before that. */
export function reportLate(bindings: Bindings, bound: BoundClass, use: Use): void {
  if (bindings.system !== "pybind11" || bound.order <= use.order) return;
  const at = bindings.reading.inProject(use.at, use.holder);
  const name = spellCppType(bound.type);
  const message = `\`${name}\` is bound after this use of it, so the built module's signature shows the C++ name. Bind the class first.`;
  const fix = hoistFix(bound, at);
  bindings.reading.report(
    { rule: "late-class", severity: "warning", message, fixes: fix && [fix], ...placeOf(at) },
    `late ${name}`,
  );
}

export function reportUnbound(
  bindings: Bindings,
  type: CppName,
  use: Use,
  isDeclared: boolean,
): void {
  const foreignType = spellCppType(type);
  const cause = isDeclared
    ? "is not bound in this module. Bind it"
    : "is declared in no file that was found. Put its header in compile_commands.json's include path";
  const message = `the C++ type \`${foreignType}\` ${cause}, or name its type in \`type_map\`.`;
  const place = placeOf(bindings.reading.inProject(use.at, use.holder));
  bindings.reading.report(
    { rule: "unmapped-type", severity: "warning", message, foreignType, ...place },
    foreignType,
  );
}

/** The other headers of the libraries that bring a converter in. */
const INCLUDED_BY = new Map([
  ["pybind11/eigen/matrix.h", /^pybind11\/eigen/],
  ["pybind11/complex.h", /^pybind11\/(?:numpy|eigen)/],
  ["nanobind/eigen/dense.h", /^nanobind\/eigen\//],
  ["nanobind/stl/pair.h", /^nanobind\/(?:make_iterator|stl\/bind_)/],
]);

function includesAt({ reading }: Bindings, { at, holder }: Use): string[] {
  const { units, preprocessor } = reading.program;
  const { file } = reading.inProject(at, holder);
  // A header's bindings are compiled in some source file that includes it.
  return (units.has(file) ? [file] : [...units]).flatMap((each) => [
    ...preprocessor.includedBy(each),
  ]);
}

function converterOf({ name }: CppName, system: System): string | undefined {
  const short = unqualified(name);
  const isPybind11 = system === "pybind11";
  if (name === "Eigen::SparseMatrix" && !isPybind11) return "nanobind/eigen/sparse.h";
  if (name === "Eigen::Tensor") return `${system}/eigen/tensor.h`;
  if (name.startsWith("Eigen::"))
    return isPybind11 ? "pybind11/eigen/matrix.h" : "nanobind/eigen/dense.h";
  if (!name.startsWith("std::")) return undefined;
  if (name.includes("::chrono::"))
    return isPybind11 ? "pybind11/chrono.h" : "nanobind/stl/chrono.h";
  if (name.includes("::filesystem::")) return `${system}/stl/filesystem.h`;
  if (!isPybind11) return NANOBIND_CONVERTERS.test(short) ? `nanobind/stl/${short}.h` : undefined;
  if (short === "complex") return "pybind11/complex.h";
  if (short === "function") return "pybind11/functional.h";
  return /^(?:sequence|set|mapping|optional|variant)$/.test(containerOf(name) ?? "")
    ? "pybind11/stl.h"
    : undefined;
}

const NANOBIND_CONVERTERS =
  /^(?:array|complex|function|list|(?:unordered_)?(?:map|set)|optional|pair|(?:shared|unique)_ptr|w?string|string_view|tuple|variant|vector)$/;

/** After the last include of the same library, or else after the last include that no `#if` holds. */
function includeFix({ tokens, lines }: SourceFile, header: string): Fix {
  const library = header.split("/")[0];
  const includes: { line: number; isSibling: boolean }[] = [];
  let open = 0;
  for (const [at, token] of tokens.entries()) {
    const word = token.text === "#" && token.startsLine ? (tokens[at + 1]?.text ?? "") : "";
    open += word.startsWith("if") ? 1 : word === "endif" ? -1 : 0;
    const isSibling = tokens[at + 3]?.text === library;
    if (word === "include" && (open === 0 || includes.length === 0))
      includes.push({ line: lines.position(token.start).line, isSibling });
  }
  const after = includes.findLast(({ isSibling }) => isSibling) ?? includes.at(-1);
  const edit = {
    range: pointRange(after ? after.line + 1 : 0),
    newText: `#include <${header}>${lineEndOf(lines.text)}`,
  };
  return { title: `Include <${header}>`, isSafe: true, edits: [edit] };
}

/** Makes the class in a variable before the statement that uses it, and adds to that variable later. */
function hoistFix({ at, end, holder }: BoundClass, use: Token): Fix | undefined {
  const { file } = use;
  const { tokens, lines, text } = file;
  if (at.file !== file || end.file !== file || at.start < use.start || holder.bases.length > 0)
    return undefined;
  const indexOf = (token: Token): number => tokens.findIndex(({ start }) => start === token.start);
  const statementOf = (index: number): number => {
    let depth = 0;
    for (let before = index - 1; before >= 0; before--) {
      const mark = tokens[before]?.text ?? "";
      if (depth === 0 && /^[;{}]$/.test(mark)) return before + 1;
      depth = Math.max(depth + (mark === ")" ? 1 : mark === "(" ? -1 : 0), 0);
    }
    return 0;
  };
  const [user, own] = [statementOf(indexOf(use)), statementOf(indexOf(at))];
  const [first, start] = [tokens[user], tokens[own]];
  const between = tokens.slice(user, own);
  const isSameBlock = hasPairedBrackets(between);
  let close = indexOf(end);
  if (!first || !start || !isSameBlock || close < 0) return undefined;
  while (close < tokens.length && !/^[.;]$/.test(tokens[close + 1]?.text ?? ";")) close += 1;
  const made = text.slice(start.start, tokens[close]?.end);
  const isWhole = tokens[close + 1]?.text === ";";
  if (!isWhole && start.start !== at.start) return undefined;
  const variable = `${legalName(holder.name).toLowerCase()}_class`;
  const indent = " ".repeat(lines.position(first.start).character);
  const edits: TextEdit[] = [
    {
      range: lines.range({ start: first.start, end: first.start }),
      newText: `${isWhole ? "" : `auto ${variable} = `}${made};${lineEndOf(text)}${indent}`,
    },
    {
      range: lines.range({
        start: start.start,
        end: (tokens[close + Number(isWhole)] as Token).end,
      }),
      newText: isWhole ? "" : variable,
    },
  ];
  return { title: `Bind ${holder.name} before this`, isSafe: false, edits };
}

function hasPairedBrackets(tokens: Token[]): boolean {
  let isPaired = true;
  balanced(tokens, () => {
    isPaired = false;
  });
  return isPaired;
}
