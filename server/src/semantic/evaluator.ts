import { entryOf } from "../model/collections";
import type {
  AliasDeclaration,
  Module,
  Parameter,
  Signature,
  VariableDeclaration,
} from "../model/declaration";
import type { Name } from "../model/expression";
import type { Recording } from "../model/recording";
import {
  conversionsByAll,
  isPropertyDecorator,
  keepsResult,
  meaningfulDecorators,
} from "./decorators";
import type { Memo } from "./dependencies";
import type { Definition } from "./flow/definition";
import { type Conversions, NO_CONVERSIONS } from "./flow/wrappers";
import { Hierarchy } from "./hierarchy";
import { Bodies } from "./inference/bodies";
import { Neighbours } from "./inference/neighbours";
import { bodyResult, inferResult, specializedResult } from "./inference/results";
import { type FunctionScope, keyIn, type Scope } from "./inference/scope";
import { declaredVariable, inferVariable } from "./inference/variables";
import { type InferredParameter, inferParameter } from "./parameters/infer";
import type { Found, Resolver } from "./resolver";
import { withRecordedParameter } from "./runs/parameters";
import { withRecordedResult, withRecordedVariable } from "./runs/results";
import { Runs } from "./runs/runs";
import { type Queries, Solver } from "./solver";
import { Annotations } from "./types/annotations";
import type { Passed } from "./types/calls";
import { bounded, joinTypes } from "./types/join";
import { keysOf, partsOf, type Type, UNKNOWN } from "./types/type";
import { optionalOf, widened } from "./types/unions";

/**
 * Answers three questions: what a function gives, what a parameter takes, and what a variable holds.
 * A written type is the answer. Otherwise it is a query of the solver, so a body is evaluated only
 * when its type is asked for, and once.
 */
export class Evaluator {
  readonly hierarchy: Hierarchy;
  readonly annotations: Annotations;
  readonly bodies: Bodies;
  readonly neighbours: Neighbours;
  readonly runs: Runs;
  readonly solver: Solver;
  /**
   * Infers variables, and no result or parameter. The evidence for a parameter is read with it, or
   * each type in a package would depend on every other.
   */
  readonly shallow: Evaluator;
  /** What each name means in a module. */
  readonly globals: Map<Module, Memo<string, Name | Type>>;
  private readonly queries: Queries = new Map();
  private readonly locals = new Map<Scope, Queries>();
  private readonly parameters = new Map<object, InferredParameter>();
  private readonly transparent: Memo<Signature, boolean> = new Map();
  private readonly conversions: Memo<Signature, Conversions> = new Map();

  /** With `deep`, this is the shallow evaluator of that one. */
  constructor(
    readonly resolver: Resolver,
    recording: Recording = new Map(),
    deep?: Evaluator,
  ) {
    this.hierarchy = deep?.hierarchy ?? new Hierarchy(resolver);
    this.annotations = deep?.annotations ?? new Annotations(this.hierarchy);
    this.bodies = deep?.bodies ?? new Bodies(this.hierarchy);
    this.neighbours = deep?.neighbours ?? new Neighbours(this);
    this.globals = deep?.globals ?? new Map();
    this.runs = new Runs(recording, this);
    this.solver = new Solver(resolver.dependencies);
    this.shallow = deep ? this : new Evaluator(resolver, undefined, this);
  }

  /** For a coroutine, that is the awaited result. */
  resultOf(scope: FunctionScope): Type {
    const { returns, body } = scope.signature;
    if (returns) return this.annotations.typeOf(returns.type);
    if (!body || this.shallow === this) return UNKNOWN;
    return this.solver.solve(this.queries, scope, () =>
      bounded(withRecordedResult(inferResult(scope, this), scope, this)),
    );
  }

  /** Like `resultOf`, and where that is unknown, what the body gives for these arguments. */
  resultFor(scope: FunctionScope, args: readonly Passed[], isBound: boolean): Type {
    const result = this.resultOf(scope);
    if (scope.signature.returns || this.shallow === this) return result;
    return specializedResult(scope, result, args, isBound, this) ?? result;
  }

  parameterType(scope: FunctionScope, parameter: Parameter): Type {
    const { annotation, default: initial } = parameter;
    if (annotation) {
      const written = this.annotations.typeOf(annotation.type);
      return initial?.kind === "constant" && initial.text === "None"
        ? optionalOf(written)
        : written;
    }
    if (!scope.signature.body) return UNKNOWN;
    if (this.shallow === this) {
      const type = initial && this.annotations.literal(initial);
      return type?.kind === "instance" ? widened(type) : UNKNOWN;
    }
    const key = keyIn(scope, parameter.name);
    return this.solver.solve(this.queries, key, () => {
      const inferred = withRecordedParameter(
        inferParameter(scope, parameter, this),
        scope,
        parameter,
        this,
      );
      this.parameters.set(key, inferred);
      return bounded(inferred.type);
    });
  }

  /** The type of a parameter that has no annotation, with how it came about. */
  explainParameter(scope: FunctionScope, parameter: Parameter): InferredParameter {
    const type = this.parameterType(scope, parameter);
    return { ...this.parameters.get(keyIn(scope, parameter.name)), type };
  }

  variableType(found: Found<VariableDeclaration | AliasDeclaration>): Type {
    return (
      declaredVariable(found, this) ??
      this.solver.solve(this.queries, found.declaration, () =>
        bounded(withRecordedVariable(inferVariable(found, this), found, this)),
      )
    );
  }

  join(types: readonly Type[]): Type {
    return joinTypes(types, this.hierarchy);
  }

  /** A local that may depend on itself, such as one that a loop assigns. */
  localType(scope: Scope, definition: Definition, compute: () => Type): Type {
    const queries = entryOf(this.locals, scope, (): Queries => new Map());
    return this.solver.solve(queries, definition, () => bounded(compute()));
  }

  /** A body for the arguments of one call. */
  resultWith(scope: FunctionScope, given: ReadonlyMap<string, Type>, depth: number): Type {
    const key = keyIn(scope, `${depth} ${[...given.keys()]} ${keysOf([...given.values()])}`);
    let special: FunctionScope | undefined;
    return this.solver.solve(this.queries, key, () => {
      // The key has only the names of these classes, which an edit may declare anew.
      for (const type of given.values()) this.dependOn(type);
      special ??= { ...scope, given, depth, general: scope };
      return bounded(bodyResult(special, this));
    });
  }

  /** Frees what served only to infer the types of a module. The types stay. */
  release(module: Module): void {
    this.bodies.release(module);
    this.neighbours.release(module);
    this.locals.clear();
    this.shallow.locals.clear();
  }

  /** Whether a call gives the same with its decorators as without. */
  keepsResult(signature: Signature): boolean {
    if (signature.decorators.every(keepsResult)) return true;
    return this.resolver.dependencies.remember(this.transparent, signature, () =>
      meaningfulDecorators(signature.decorators, this.resolver, this.hierarchy).every(
        (each) => keepsResult(each) || isPropertyDecorator(each),
      ),
    );
  }

  conversionsOf(signature: Signature): Conversions {
    if (signature.decorators.every(keepsResult)) return NO_CONVERSIONS;
    return this.resolver.dependencies.remember(this.conversions, signature, () =>
      conversionsByAll(signature.decorators, this.resolver),
    );
  }

  private dependOn(type: Type): void {
    const found = type.kind === "instance" ? type.of : type.kind === "function" && type.found;
    if (found) this.resolver.onUse(found.module.name, "");
    if (type.kind === "function" && type.receiver) this.dependOn(type.receiver);
    for (const part of partsOf(type)) this.dependOn(part);
  }
}
