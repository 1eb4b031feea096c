import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver";
import { type Finding, pointRange, type Severity } from "../model/finding";
import { SECTION } from "./protocol";

/** `saved` findings are about files as they are on disk, and `typed` ones about the editor's text. */
export type Layer = "configuration" | "saved" | "typed" | "imports" | "verify";

/** Gathers findings from each of their owners, and publishes those of a file together. */
export class Diagnostics {
  private readonly filesByOwner = new Map<string, string[]>();
  private readonly byFile = new Map<string, Map<string, Finding[]>>();
  private readonly published = new Map<string, string>();

  constructor(
    private readonly send: (file: string, diagnostics: Diagnostic[]) => void,
    private readonly hasUnsavedEdits: (file: string) => boolean,
    private readonly reword: (message: string) => string,
  ) {}

  /** Replaces all that `subject` had in this layer. */
  set(layer: Layer, subject: string, findings: readonly Finding[]): void {
    const owner = `${layer} ${subject}`;
    const before = this.filesByOwner.get(owner) ?? [];
    for (const file of before) this.byFile.get(file)?.delete(owner);
    for (const finding of findings) {
      const owners = this.byFile.get(finding.file) ?? new Map<string, Finding[]>();
      if (!owners.get(owner)?.push(finding)) owners.set(owner, [finding]);
      this.byFile.set(finding.file, owners);
    }
    const files = [...new Set(findings.map(({ file }) => file))];
    if (files.length > 0) this.filesByOwner.set(owner, files);
    else this.filesByOwner.delete(owner);
    for (const file of new Set([...before, ...files])) this.publish(file);
  }

  clear(layer: Layer): void {
    for (const owner of [...this.filesByOwner.keys()]) {
      if (owner.startsWith(`${layer} `)) this.set(layer, owner.slice(layer.length + 1), []);
    }
  }

  /** Each finding once. While a file has unsaved edits, places in its saved text mean nothing. */
  findingsIn(file: string): Finding[] {
    const isEdited = this.hasUnsavedEdits(file);
    const findings = new Map<string, Finding>();
    for (const [owner, each] of this.byFile.get(file) ?? []) {
      for (const finding of each) {
        const { start, end } = finding.range ?? pointRange(0);
        if (isEdited && owner.startsWith("saved") && end.line + end.character > 0) continue;
        const key = `${start.line} ${start.character} ${finding.rule} ${finding.rule === "syntax-error" ? "" : finding.message}`;
        if (!findings.get(key)?.fixes) findings.set(key, finding);
      }
    }
    return [...findings.values()];
  }

  isIn(layer: Layer, finding: Finding): boolean {
    return (
      this.byFile.get(finding.file)?.get(`${layer} ${finding.file}`)?.includes(finding) ?? false
    );
  }

  publish(file: string): void {
    const diagnostics = this.findingsIn(file).map((finding) => this.diagnosticOf(finding));
    const text = JSON.stringify(diagnostics);
    if (text === (this.published.get(file) ?? "[]")) return;
    if (diagnostics.length > 0) this.published.set(file, text);
    else this.published.delete(file);
    this.send(file, diagnostics);
  }

  diagnosticOf({ rule, severity, message, range }: Finding): Diagnostic {
    return {
      range: range ?? pointRange(0),
      severity: SEVERITIES[severity],
      source: SECTION,
      code: rule,
      // A command line prints it after a place, but here it stands alone.
      message: this.reword(message).replace(/^(?:the|this|there|an?|no|its?) /, capitalised),
    };
  }
}

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  failure: DiagnosticSeverity.Error,
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  hint: DiagnosticSeverity.Information,
};
