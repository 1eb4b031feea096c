import type { Finding } from "../model/finding";
import type { Span } from "../model/lines";
import { lowerCython } from "../readers/cython/read";
import type { SyntaxTree } from "../syntax/ast";
import type { Pair } from "./reading/pair";
import { readSource } from "./reading/source";
import { readStub, type Stub } from "./reading/stub";
import type { Rule, Violation } from "./rule";
import { RULES } from "./rules";
import { problemViolation, syntaxError } from "./rules/syntax-error";
import { findSuppressions } from "./suppression";

export interface CheckOptions {
  file: string;
  disabledRules: readonly string[];
}

/** The findings in the docstrings and comments of a Python source. */
export function checkSource(tree: SyntaxTree, options: CheckOptions): Finding[] {
  const source = readSource(tree);
  const found = run(options, (rule) =>
    rule === syntaxError ? tree.errors.slice(0, 1).map(problemViolation) : rule.inSource?.(source),
  );
  return findingsOf(found, tree, options.file);
}

/** The same for a Cython source, which is read alone, without what it includes or cimports. */
export function checkCython(text: string, options: CheckOptions): Finding[] {
  const nothing = () => undefined;
  const files = { ownDeclarations: nothing, included: nothing, declarationsOf: nothing };
  const reading = { name: "", isPackage: false, file: options.file, readsProse: false, files };
  const { lowered, tree } = lowerCython(text, reading);
  return checkSource(tree, options).map((finding) => lowered.relocateFinding(finding));
}

/** The findings in a stub. `pairWith` gives its source, where it has one to be compared with. */
export function checkStub(
  tree: SyntaxTree,
  options: CheckOptions,
  pairWith?: (stub: Stub) => Pair | undefined,
): Finding[] {
  const stub = readStub(tree);
  const pair = tree.errors.length === 0 && !stub.isGenerated ? pairWith?.(stub) : undefined;
  const found = run(options, (rule) => rule.inStub?.(stub, pair) ?? (pair && rule.inPair?.(pair)));
  return findingsOf(withoutExplained(found, stub), tree, options.file);
}

interface Found extends Violation {
  rule: Rule;
}

function run(
  { disabledRules }: CheckOptions,
  apply: (rule: Rule) => Iterable<Violation> | undefined,
): Found[] {
  return RULES.filter(({ name }) => !disabledRules.includes(name))
    .flatMap((rule) => [...(apply(rule) ?? [])].map((report) => ({ ...report, rule })))
    .sort((left, right) => left.at.start - right.at.start);
}

/** Drops the plain syntax error of each line whose fault another rule names. */
function withoutExplained(found: Found[], { items }: Stub): Found[] {
  let index = 0;
  const lines = found.map(({ at }) => {
    while ((items[index + 1]?.line.start ?? Number.POSITIVE_INFINITY) <= at.start) index += 1;
    return items[index]?.line;
  });
  const explained = new Set(lines.filter((_, at) => found[at]?.rule.explainsSyntax));
  return found.filter(({ rule }, at) => rule !== syntaxError || !explained.has(lines[at]));
}

function findingsOf(found: Found[], { text, lines }: SyntaxTree, file: string): Finding[] {
  const waiting =
    found.length > 0 ? findSuppressions(text).sort((left, right) => right.start - left.start) : [];
  let active: typeof waiting = [];
  const isSuppressed = ({ rule, at }: Found): boolean => {
    while ((waiting.at(-1)?.start ?? Number.POSITIVE_INFINITY) <= at.start)
      active.push(...waiting.splice(-1));
    active = active.filter(({ end }) => at.start <= end);
    const isCheckersBusiness =
      !rule.inSource && !rule.inPair && !rule.explainsSyntax && rule !== syntaxError;
    return active.some(
      ({ rules }) =>
        rules === "all" || (rules === "checker" ? isCheckersBusiness : rules.includes(rule.name)),
    );
  };
  const range = (span: Span) => lines.range(span);
  return found
    .filter((each) => !isSuppressed(each))
    .map(({ rule, at, message, repairs = [], isWarning }) => ({
      rule: rule.name,
      severity: isWarning ? "warning" : "error",
      message,
      file,
      range: range(at),
      fixes: repairs.map(({ title, isSafe, edits }) => ({
        title,
        isSafe,
        edits: edits.map((edit) => ({ range: range(edit), newText: edit.newText })),
      })),
    }));
}
