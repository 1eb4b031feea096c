import type { Module, Signature } from "../../model/declaration";
import { headName } from "../../model/expression";
import { firstPart, isPrivate, joinDotted } from "../../model/names";
import { isDouble, type RecordedFunction, type Recording, type Seen } from "../../model/recording";
import { members } from "../../model/walk";
import { meaningfulDecorators } from "../decorators";
import type { Memo } from "../dependencies";
import type { Evaluator } from "../evaluator";
import type { FunctionScope } from "../inference/scope";
import type { FoundVariable } from "../inference/variables";
import type { Found } from "../resolver";
import { NEVER, type Type, UNKNOWN } from "../types/type";
import { mapType } from "../types/unions";
import { seenType } from "./seen-types";
import { fitOf, versionOf } from "./versions";

/** The recorded calls of one function. */
export interface Observed {
  count: number;
  /** The function has not been edited since. */
  isCurrent: boolean;
  calls: Call[];
}

export interface Given {
  type: Type;
  /** It was the very object that is the default. */
  isDefault: boolean;
}

export interface Call {
  /** By the names of the parameters. */
  arguments: ReadonlyMap<string, Given>;
  /** What it returned or yielded. `Never` when that tells nothing. */
  result: Type;
}

/** What `stubwright trace` saw of each declaration, as types. */
export class Runs {
  /** The variables and signatures whose inferred types rest on a run. */
  readonly informed = new Set<object>();
  private readonly observed: Memo<Signature, Observed | undefined> = new Map();

  constructor(
    private readonly recording: Recording,
    private readonly evaluator: Evaluator,
  ) {}

  callsOf(scope: FunctionScope): Observed | undefined {
    const { module, owner, name, signature } = scope;
    const records = this.moduleOf(module)?.functions.get(joinDotted(owner?.path ?? "", name));
    if (!records || !signature.body) return undefined;
    const { dependencies } = this.evaluator.resolver;
    return dependencies.remember(this.observed, signature, () => this.observe(records, scope));
  }

  /** What an attribute held when a method had run. */
  valuesOf({ module, path }: Found): Type[] {
    const seen = this.moduleOf(module)?.attributes.get(path) ?? [];
    return seen.map((each) => this.typeIn(each, module));
  }

  /** Whether the methods that assign an attribute are still those that were recorded. */
  isCurrent(found: FoundVariable): boolean {
    const { evaluator } = this;
    const owner = evaluator.hierarchy.ownerOf(found);
    const methods = owner ? evaluator.neighbours.methodsNaming(owner, found.declaration.name) : [];
    return methods.every((scope) => this.callsOf(scope)?.isCurrent !== false);
  }

  /** Gives `type`, and notes whether the run has made it differ from what was inferred. */
  noting(subject: object, inferred: Type, type: Type): Type {
    if (type.key === inferred.key) this.informed.delete(subject);
    else this.informed.add(subject);
    return type;
  }

  private moduleOf({ name, isLibrary }: Module) {
    return isLibrary || this.recording.size === 0
      ? undefined
      : this.recording.get(name.normalize("NFKC"));
  }

  private observe(
    records: readonly RecordedFunction[],
    scope: FunctionScope,
  ): Observed | undefined {
    const { definition } = this.evaluator.bodies.indexOf(scope);
    if (!definition) return undefined;
    const now = versionOf(definition, scope.code?.text ?? "");
    // A decorator that the stub keeps is applied to these types by the checker, and any other is not.
    const { decorators } = scope.signature;
    const { resolver, hierarchy } = this.evaluator;
    const isShown =
      meaningfulDecorators(decorators, resolver, hierarchy).length >= decorators.length;
    const usable = records.filter(({ wrapper }) => isShown || wrapper !== "other");
    if (usable.length === 0) return undefined;
    const fitting = usable.map((record) => ({ record, fit: fitOf(record, now) }));
    const calls = fitting.flatMap(({ record, fit }) =>
      record.samples.map(({ arguments: given, result }): Call => {
        // What comes of a mock is no more real than the mock.
        const isReal =
          (isShown || !record.wrapper) && !given.some(({ type }) => type.some(isDouble));
        const typed = given.map(({ type, isDefault }, at) => {
          const name = record.parameters[at]?.replace(/^\*+/, "") ?? "";
          return [name, { type: this.typeIn(type, scope.module), isDefault }] as const;
        });
        return {
          arguments: new Map(typed),
          result: isReal && fit !== "changed" ? this.typeIn(result, scope.module) : NEVER,
        };
      }),
    );
    const own = fitting.filter(({ fit }) => fit !== "changed");
    const count = (own.length > 0 ? own : fitting).reduce(
      (sum, { record }) => sum + record.calls,
      0,
    );
    return { count, isCurrent: fitting.some(({ fit }) => fit === "same"), calls };
  }

  /** A class of a package that the module does not import is the caller's choice, and no part of its API. */
  private typeIn(seen: Seen, module: Module): Type {
    return mapType(seenType(seen, this.evaluator), (part) => {
      const name = part.kind === "foreign" ? headName(part.expression) : undefined;
      if (!name) return undefined;
      this.evaluator.resolver.onUse(module.name, "**");
      const isImported = members(module.body).some(
        (each) => each.kind === "import" && firstPart(each.module) === firstPart(name.module),
      );
      return isImported && !`${name.module}.${name.name}`.split(".").some(isPrivate)
        ? part
        : UNKNOWN;
    });
  }
}
