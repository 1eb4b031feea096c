import type { Annotation, Module, NamedDeclaration, Signature } from "../../model/declaration";
import { pointRange } from "../../model/finding";
import { firstPart, parentOf } from "../../model/names";
import {
  isDouble,
  type RecordedFunction,
  type RecordedModule,
  type Sample,
  type Seen,
  starred,
} from "../../model/recording";
import { descendants, signaturesOf } from "../../model/walk";
import { printExpression } from "../../printer/print";
import { showSeen } from "../../readers/recording/samples";
import { keepsResult } from "../../semantic/decorators";
import type { Evaluator } from "../../semantic/evaluator";
import { mayHaveBeen, resultOfKind, seenType } from "../../semantic/runs/seen-types";
import type { Type } from "../../semantic/types/type";
import type { Mismatch } from "./mismatch";

export interface RunCompared {
  mismatches: Mismatch[];
  /** How many functions and attributes of the stub had a record. */
  count: number;
}

/**
 * Where a stub rules out what a run did. `recordOf` gives the record of the module that defines a
 * top-level name, and `evaluator` has the stubs for its modules.
 */
export function compareRun(
  stub: Module,
  recordOf: (name: string) => RecordedModule | undefined,
  evaluator: Evaluator,
): RunCompared {
  const comparison = new RunComparison(evaluator);
  const compared: RunCompared = { mismatches: [], count: 0 };
  for (const [path, declaration] of descendants(stub.body)) {
    const recorded = recordOf(firstPart(path));
    // A decorator stands between what was recorded and what callers see.
    const functions = recorded?.functions.get(path)?.filter(({ wrapper }) => !wrapper) ?? [];
    const values = recorded?.attributes.get(path) ?? [];
    const texts = comparison.problemsOf(declaration, parentOf(path) !== "", functions, values);
    if (!texts) continue;
    compared.count += 1;
    const subject = `${stub.name}.${path}`;
    const place = declaration.place ?? { file: stub.file ?? stub.name, range: pointRange(0) };
    for (const text of texts) {
      const message = `\`${subject}\` ${text}`;
      compared.mismatches.push({
        rule: "run-mismatch",
        severity: "error",
        message,
        subject,
        ...place,
      });
    }
  }
  return compared;
}

const MOST_SHOWN = 3;

class RunComparison {
  constructor(private readonly evaluator: Evaluator) {}

  /** Each follows the declaration's name in a sentence. Nothing when there is nothing to compare. */
  problemsOf(
    declaration: NamedDeclaration,
    isMember: boolean,
    functions: readonly RecordedFunction[],
    values: readonly Seen[],
  ): string[] | undefined {
    const signatures = signaturesOf(declaration);
    if (declaration.kind === "function") {
      const isPlain = signatures.every(({ decorators }) => decorators.every(keepsResult));
      return isPlain && functions.length > 0 ? this.ofFunction(signatures, functions) : undefined;
    }
    if (!isMember || (declaration.kind !== "variable" && declaration.kind !== "property"))
      return undefined;
    // A stub may declare a property as a variable, and an attribute as a property.
    const getters = functions.filter(({ parameters, kind }) => parameters.length === 0 && !kind);
    const setters = functions.filter(({ parameters }) => parameters.length === 1);
    const held = [
      ...values,
      ...getters.flatMap(({ samples }) => samples.map(({ result }) => result)),
    ];
    if (held.length + setters.length === 0) return undefined;
    const [read, written] =
      declaration.kind === "variable"
        ? [declaration.annotation, declaration.annotation]
        : [declaration.getter.returns, declaration.setter?.parameters[1]?.annotation];
    if (read && this.isDescriptor(read)) return undefined;
    const given = setters.flatMap(({ samples }) =>
      samples.flatMap((each) => each.arguments[0]?.type ?? []).map((each) => [each]),
    );
    return [
      ...this.excluded(
        held,
        read,
        (seen, type) => `is declared as ${type}, but in a run it was ${seen}.`,
      ),
      ...this.excluded(
        given,
        written,
        (seen, type) => `takes ${type}, but a run set it to ${seen}.`,
      ),
    ];
  }

  private ofFunction(signatures: Signature[], functions: readonly RecordedFunction[]): string[] {
    const calls = functions.flatMap((record) =>
      record.samples.map((sample) => ({ record, sample })),
    );
    const [only] = signatures;
    if (only && signatures.length === 1)
      return [...this.ofArguments(only, calls), ...this.ofResults(only, calls)];
    const show = ({ sample }: Call): string =>
      `(${sample.arguments.flatMap(({ type, isDefault }) => (isDefault || type.length === 0 ? [] : showSeen(type))).join(", ")})`;
    for (const call of calls) {
      const taking = signatures.filter((each) => this.ofArguments(each, [call]).length === 0);
      if (taking.length === 0)
        return [`has no overload for \`${show(call)}\`, which a run passed.`];
      // The record does not say which of the literals was passed, so any of these may have applied.
      const problems = taking.map((each) => this.ofResults(each, [call]));
      if (problems.every(({ length }) => length > 0))
        return [`for \`${show(call)}\` ${problems[0]?.[0]}`];
    }
    return [];
  }

  private ofArguments({ parameters }: Signature, calls: readonly Call[]): string[] {
    return parameters.flatMap(({ name, kind, annotation }) => {
      const isStarred = kind === "args" || kind === "kwargs";
      const given = calls.flatMap(({ record, sample }) => {
        const argument = sample.arguments[record.parameters.indexOf(starred({ name, kind }))];
        // With `*args` a stub may spell out some of what the function itself gathers.
        const isComparable =
          !isStarred ||
          parameters.filter((each) => !record.parameters.includes(starred(each))).length <= 1;
        return argument && !argument.isDefault && isComparable ? [argument.type] : [];
      });
      return this.excluded(
        given,
        annotation,
        (seen, type) => `takes ${type} for \`${name}\`, but a run passed ${seen}.`,
      );
    });
  }

  private ofResults({ returns, isAsync }: Signature, calls: readonly Call[]): string[] {
    const kind = calls[0]?.record.kind;
    const results = calls
      .filter(
        ({ record, sample }) =>
          record.kind === kind && !sample.arguments.some(({ type }) => type.some(isDouble)),
      )
      .map(({ sample }) => sample.result);
    const whole = (type: Type): Type =>
      isAsync && kind === "coroutine" ? type : resultOfKind(kind, type, this.evaluator);
    const verb = kind?.endsWith("generator") ? "yielded" : "returned";
    return this.excluded(
      results,
      returns,
      (seen, type) => `returns ${type}, but in a run it ${verb} ${seen}.`,
      whole,
    );
  }

  /** One sentence for all the values that a declared type rules out, or none. */
  private excluded(
    values: readonly Seen[],
    declared: Annotation | undefined,
    say: (seen: string, type: string) => string,
    whole = (type: Type): Type => type,
  ): string[] {
    if (!declared) return [];
    const { evaluator } = this;
    const type = evaluator.annotations.typeOf(declared.type);
    const outside = values
      .flat()
      .filter((each) => !mayHaveBeen(whole(seenType([each], evaluator)), type, evaluator));
    const names = [...new Set(outside.map((each) => `\`${showSeen([each])}\``))];
    if (names.length === 0) return [];
    const shown = names.length > MOST_SHOWN ? [...names.slice(0, MOST_SHOWN), "more"] : names;
    return [
      say(new Intl.ListFormat("en-GB").format(shown), `\`${printExpression(declared.type)}\``),
    ];
  }

  private isDescriptor({ type }: Annotation): boolean {
    const held = this.evaluator.annotations.typeOf(type);
    return (
      held.kind === "instance" && this.evaluator.hierarchy.member(held.of, "__get__") !== undefined
    );
  }
}

interface Call {
  record: RecordedFunction;
  sample: Sample;
}
