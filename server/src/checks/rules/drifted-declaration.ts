import type { NamedDeclaration, Parameter, Signature } from "../../model/declaration";
import { headId } from "../../model/expression";
import { isDunder, isPrivate, joinDotted } from "../../model/names";
import { isImplicitlyBound } from "../../model/special-methods";
import { findMembers, signaturesOf } from "../../model/walk";
import { STANDARD_CLASSES } from "../../signatures/well-known";
import { type IsShared, isStray, otherType, signatureDifference } from "../differences";
import { type SharedScope, sharedScopes, soleMember } from "../reading/pair";
import { quoted, type Rule } from "../rule";
import { changeRepairs } from "../updating";

export const driftedDeclaration: Rule = {
  name: "drifted-declaration",
  explanation: `A declaration of a hand-written stub disagrees with its source: in its kind, in the names,
    order or defaults of its parameters, or in a type that both state. A stub may say more than its
    source. What is marked \`# stubwright: keep\`, or has a decorator that may change it, is not
    compared. "Update from source" changes that one declaration as \`stubwright update\` would. It replaces a type
    only where no value fits both, and is not offered where an override would stop fitting. It is a
    guess, since the source may be the one that is wrong.`,
  example: {
    file: "example.pyi",
    source: "def area(width, height: int = 1):\n    return width * height",
    before: "def area(width: float) -> float: ...",
    after: "def area(width: float, height: int = 1) -> float: ...",
  },
  *inPair(pair) {
    const isShared: IsShared = (module, name) =>
      module === pair.stubModule.name
        ? [pair.stubModule, pair.sourceModule].every(
            ({ body }) => findMembers(body, name)[0]?.kind === "class",
          )
        : STANDARD_CLASSES.get(name)?.module === module;
    for (const shared of sharedScopes(pair)) {
      for (const [name, items] of shared.scope.bindings) {
        const [mine, theirs] = [soleMember(shared.inStub, name), soleMember(shared.inSource, name)];
        if (!mine || !theirs || isPrivate(name) || !items[0]?.name) continue;
        const path = joinDotted(shared.path, name);
        const difference = !pair.kept.has(path) && differenceOf(mine, theirs, shared, isShared);
        if (!difference) continue;
        yield {
          at: items[0].name,
          message: `${quoted(path)} has drifted: in ${pair.sourceName} ${difference}.`,
          repairs: changeRepairs(pair, path),
        };
      }
    }
  },
};

const KEEPS_SIGNATURE =
  /^(?:builtins\.(?:(?:static|class)method|property)|abc\.abstractmethod|typing\.(?:final|override|deprecated)|warnings\.deprecated)$/;

/** Python passes their arguments by position, so the names do not matter. */
const isOperator = (name: string): boolean =>
  isDunder(name) && !/^__(?:init|new|call|init_subclass)__$/.test(name);

function byPosition(signature: Signature): Signature {
  const parameters = signature.parameters.map(
    (each): Parameter => (each.kind === "ordinary" ? { ...each, kind: "positional-only" } : each),
  );
  return { ...signature, parameters };
}

function differenceOf(
  mine: NamedDeclaration,
  theirs: NamedDeclaration,
  { classes }: SharedScope,
  isShared: IsShared,
): string | undefined {
  const all = [mine, theirs].flatMap(signaturesOf);
  if (all.some(({ decorators }) => decorators.some((each) => !KEEPS_SIGNATURE.test(headId(each)))))
    return undefined;
  if (mine.kind === "variable" && theirs.kind === "variable") {
    const type = otherType(mine.annotation, theirs.annotation, isShared);
    return type && `it is ${type}`;
  }
  if (mine.kind === "property" && theirs.kind === "property") {
    if (!mine.setter !== !theirs.setter) return `it has ${theirs.setter ? "a" : "no"} setter`;
    const type = otherType(mine.getter.returns, theirs.getter.returns, isShared);
    return type && `it is ${type}`;
  }
  if (mine.kind === "function" && theirs.kind === "function") {
    const signatures = mine.signatures.map((each) =>
      isOperator(mine.name) ? byPosition(each) : each,
    );
    const [first, ...overloads] = signatures;
    const [real, ...others] = theirs.signatures;
    if (!first || !real || others.length > 0) return undefined;
    if (overloads.length > 0) {
      const stray = signatures.flatMap(({ parameters }) =>
        parameters.filter(
          (each, index) => (index > 0 || !classes) && isStray(each, parameters, real.parameters),
        ),
      )[0];
      return stray && `it has no parameter ${quoted(stray.name)}`;
    }
    const plain = (each: Signature) =>
      isImplicitlyBound(mine.name) ? { ...each, decorators: [] } : each;
    return signatureDifference(plain(first), plain(real), !!classes, isShared);
  }
  // A stub may call a class or a factory by the other's name, and a property a variable.
  const kinds = [mine.kind, theirs.kind];
  return kinds.includes("function") && kinds.includes("property")
    ? `it is a ${theirs.kind === "function" ? "method" : "property"}`
    : undefined;
}
