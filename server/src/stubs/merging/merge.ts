import type { Finding } from "../../model/finding";
import { parsePython } from "../../syntax/parse";
import { applyEdits } from "../edits";
import { carryOwnership } from "../ownership";
import type { DocSource } from "./doc-source";
import { type DocChange, docstringChanges } from "./docstrings";

export interface Merged {
  after: string;
  /** What `after` has that the stub had not. */
  applied: DocChange[];
  /** Docstrings that differ and were left, or why the stub could not be read. */
  findings: Finding[];
}

/** Puts the source's docstrings into a stub's text. */
export function mergeDocstrings(
  before: string,
  source: DocSource,
  { file, update = false }: { file: string; update?: boolean },
): Merged {
  const tree = parsePython(before);
  const [error] = tree.errors;
  if (error) {
    const message = `${error.message}, so nothing was merged into this stub. Mend it first.`;
    const range = tree.lines.range(error);
    const finding: Finding = { rule: "syntax-error", severity: "failure", message, file, range };
    return { after: before, applied: [], findings: [finding] };
  }
  const changes = docstringChanges(tree, source);
  const applied = changes.filter(({ kind }) => update || kind === "missing");
  const left = update ? [] : changes.filter(({ kind }) => kind === "differs");
  const edits = applied.map(({ edit }) => edit);
  return {
    after: carryOwnership(before, applyEdits(before, edits)),
    applied,
    findings: left.map((change) => findingOfChange(change, file)),
  };
}

export function findingOfChange({ kind, path, range }: DocChange, file: string): Finding {
  const subject = path ? `\`${path}\`` : "the module";
  const [rule, message] =
    kind === "missing"
      ? [
          "missing-docstring",
          `${subject} lacks the source's docstring. Run \`stubwright merge\` to add it.`,
        ]
      : [
          "stale-docstring",
          `the docstring of ${subject} differs from the source's. Pass --update to replace it, or mark it \`# stubwright: keep\`.`,
        ];
  return { rule, severity: "warning", message, file, range };
}
