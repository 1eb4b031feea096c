import type { Code } from "../model/code";
import type {
  AliasDeclaration,
  Parameter,
  Signature,
  VariableDeclaration,
} from "../model/declaration";
import type { Recording } from "../model/recording";
import { isPropertyDecorator, keepsResult, meaningfulDecorators } from "./decorators";
import type { Memo } from "./dependencies";
import type { FlowIndex } from "./flow/definition";
import { indexCode } from "./flow/index";
import { type FoundClass, Hierarchy } from "./hierarchy";
import { Neighbours } from "./inference/neighbours";
import { inferResult, specializedResult } from "./inference/results";
import { type FunctionScope, keyIn, type Location, type Scope } from "./inference/scope";
import { declaredVariable, inferVariable } from "./inference/variables";
import { type InferredParameter, inferParameter } from "./parameters/infer";
import type { Found, Resolver } from "./resolver";
import { withRecordedParameter } from "./runs/parameters";
import { withRecordedResult, withRecordedVariable } from "./runs/results";
import { Runs } from "./runs/runs";
import { Solver } from "./solver";
import { Annotations } from "./types/annotations";
import type { Passed } from "./types/calls";
import { bounded, joinTypes } from "./types/join";
import { type Type, UNKNOWN } from "./types/type";
import { optionalOf } from "./types/unions";

/**
 * Answers three questions: what a function gives, what a parameter takes, and what a variable holds.
 * A written type is the answer. Otherwise it is a query of the solver, so a body is evaluated only
 * when its type is asked for, and once. It serves one state of the sources.
 */
export class Evaluator {
  readonly hierarchy: Hierarchy;
  readonly annotations: Annotations;
  readonly solver: Solver;
  readonly runs: Runs;
  readonly neighbours = new Neighbours(this);
  private readonly indexes = new Map<Code, FlowIndex>();
  private readonly scopes = new Map<Signature, FunctionScope>();
  private readonly parameters = new Map<object, InferredParameter>();
  private readonly transparent: Memo<Signature, boolean> = new Map();

  constructor(
    readonly resolver: Resolver,
    recording: Recording = new Map(),
  ) {
    this.runs = new Runs(recording, this);
    this.hierarchy = new Hierarchy(resolver);
    this.annotations = new Annotations(this.hierarchy);
    this.solver = new Solver(resolver.dependencies);
  }

  /** For a coroutine, that is the awaited result. */
  resultOf(scope: FunctionScope): Type {
    const { returns, body } = scope.signature;
    if (returns) return this.annotations.typeOf(returns.type);
    return body
      ? this.solver.solve(scope, () =>
          bounded(withRecordedResult(inferResult(scope, this), scope, this)),
        )
      : UNKNOWN;
  }

  /** Like `resultOf`, and where that is unknown, what the body gives for these arguments. */
  resultFor(scope: FunctionScope, args: readonly Passed[], isBound: boolean): Type {
    const result = this.resultOf(scope);
    return (
      (!scope.signature.returns && specializedResult(scope, result, args, isBound, this)) || result
    );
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
    const key = keyIn(scope, parameter.name);
    return this.solver.solve(key, () => {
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
      this.solver.solve(found.declaration, () =>
        bounded(withRecordedVariable(inferVariable(found, this), found, this)),
      )
    );
  }

  join(types: readonly Type[]): Type {
    return joinTypes(types, this.hierarchy);
  }

  /** `found` is the function or the property that has this signature. */
  scopeOf(
    signature: Signature,
    found: Pick<Found, "module" | "declaration">,
    owner: FoundClass | undefined,
  ): FunctionScope {
    let scope = this.scopes.get(signature);
    if (!scope) {
      const location = { module: found.module, owner: owner && this.hierarchy.intern(owner) };
      scope = scopeFor(
        signature.body,
        found.declaration.name,
        location,
        signature,
      ) as FunctionScope;
      this.scopes.set(signature, scope);
    }
    return scope;
  }

  statementScope(code: Code, name: string, location: Location): Scope {
    return scopeFor(code, name, location, undefined);
  }

  indexOf({ code = NO_CODE, signature }: Scope): FlowIndex {
    let index = this.indexes.get(code);
    if (!index) {
      index = indexCode(code, signature !== undefined);
      this.indexes.set(code, index);
    }
    return index;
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
}

const NO_CODE: Code = { text: "" };

function scopeFor(
  code: Code | undefined,
  name: string,
  { module, owner }: Location,
  signature: Signature | undefined,
): Scope {
  return { module, owner, code, name, signature, given: undefined, depth: 0, keys: new Map() };
}
