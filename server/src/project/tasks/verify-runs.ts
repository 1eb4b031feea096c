import type { RuntimeModule } from "../../checks/verify/facts";
import type { Mismatch } from "../../checks/verify/mismatch";
import { compareRun } from "../../checks/verify/runs";
import type { StubScopes } from "../../checks/verify/stub-scopes";
import type { Module } from "../../model/declaration";
import { Failure } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import type { RecordedModule, Recording } from "../../model/recording";
import { isRecording, readRecording } from "../../readers/recording/file";
import { Evaluator } from "../../semantic/evaluator";
import { Resolver } from "../../semantic/resolver";
import { unchangedPart } from "../../semantic/runs/versions";
import { readText, textIfReadable } from "../io/files";
import { TYPESHED } from "../io/typeshed";

/** How far records bore on a verification. */
export interface RunCounts {
  /** Functions and attributes. */
  compared: number;
  /** Functions that were edited since they were recorded, and so were left out. */
  changed: number;
}

/** Holds stubs against the records of `stubwright trace`. */
export class RunVerifier {
  readonly counts: RunCounts = { compared: 0, changed: 0 };
  private readonly sources = new Map<string, string>();
  private readonly current = new Map<string, RecordedModule | undefined>();
  private readonly evaluators = new Map<StubScopes, Evaluator>();

  private constructor(private readonly recording: Recording) {}

  /**
   * Each of `named` must be a record, or else this throws a `Failure`. Without any it takes those
   * among `configured`, which may also be pyannotate's. Nothing when there is no record.
   */
  static of(named: readonly string[], configured: readonly string[]): RunVerifier | undefined {
    const files = named.map((file) => ({ file, text: readText(file, LIMITS.descriptionBytes) }));
    for (const { file } of files.filter(({ text }) => !isRecording(text))) {
      const message =
        "this is no record of `stubwright trace`, and only those can be verified against.";
      throw new Failure("bad-description", message, file);
    }
    for (const file of named.length > 0 ? [] : configured) {
      const text = textIfReadable(file, LIMITS.descriptionBytes);
      if (isRecording(text)) files.push({ file, text });
    }
    return files.length > 0 ? new RunVerifier(readRecording(files)) : undefined;
  }

  /** Notes where the sources are, by which a record is told to be out of date. */
  meet({ name, file, submodules }: RuntimeModule): void {
    for (const each of [
      { name, file },
      ...submodules.map((inner) => ({ ...inner, name: `${name}.${inner.name}` })),
    ])
      if (each.file) this.sources.set(each.name, each.file);
  }

  compare({ name }: Module, actual: RuntimeModule, scopes: StubScopes): Mismatch[] {
    const stub = scopes.flatten(name);
    if (!stub) return [];
    // A stub may declare what its module only imports.
    const homes = new Map(actual.members.map((each) => [each.name, each.module]));
    const recordOf = (top: string) => this.recordOf(homes.get(top) ?? name) ?? this.recordOf(name);
    const { mismatches, count } = compareRun(stub, recordOf, this.evaluatorFor(scopes));
    this.counts.compared += count;
    return mismatches;
  }

  private recordOf(module: string): RecordedModule | undefined {
    if (!this.current.has(module)) {
      const [recorded, file] = [
        this.recording.get(module.normalize("NFKC")),
        this.sources.get(module),
      ];
      const source = recorded && file && textIfReadable(file);
      const { part, changed } =
        recorded && source ? unchangedPart(recorded, source) : { part: recorded, changed: [] };
      this.current.set(module, part);
      this.counts.changed += changed.length;
    }
    return this.current.get(module);
  }

  private evaluatorFor(scopes: StubScopes): Evaluator {
    const get = (name: string) => scopes.flatten(name);
    const evaluator =
      this.evaluators.get(scopes) ??
      new Evaluator(
        new Resolver({ get, exists: (name) => !!get(name), wanted: () => [] }, TYPESHED),
      );
    this.evaluators.set(scopes, evaluator);
    return evaluator;
  }
}
