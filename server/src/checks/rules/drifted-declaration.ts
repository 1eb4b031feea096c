import { functionOf } from "../../model/build";
import type { NamedDeclaration, Parameter, Signature } from "../../model/declaration";
import { headId } from "../../model/expression";
import { isDunder, isPrivate, joinDotted } from "../../model/names";
import { findMembers, hasDecorator, mapSignatures, signaturesOf } from "../../model/walk";
import { STANDARD_CLASSES } from "../../signatures/well-known";
import {
  counterpart,
  type IsShared,
  isStray,
  otherType,
  signatureDifference,
} from "../differences";
import { removal } from "../editing";
import { type Pair, type SharedScope, sharedScopes, soleMember } from "../reading/pair";
import type { Item } from "../reading/stub";
import { type Edit, guess, quoted, type Rule, replace } from "../rule";
import { spellFor, UPDATE_FROM_SOURCE } from "../updating";

export const driftedDeclaration: Rule = {
  name: "drifted-declaration",
  explanation: `A declaration of a hand-written stub disagrees with its source: in its kind, in the names,
    order or defaults of its parameters, or in a type that both state. A stub may say more than its
    source. Functions with a decorator that may change them are not compared. "Update from source"
    rewrites that one declaration, and keeps the stub's docstring and the types that only the stub has.
    It is a guess, since the source may be the one that is wrong.`,
  example: {
    file: "example.pyi",
    source: "def area(width, height=1):\n    return width * height",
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
        const difference = differenceOf(mine, theirs, shared, isShared);
        if (!difference) continue;
        yield {
          at: items[0].name,
          message: `${quoted(joinDotted(shared.path, name))} has drifted: in ${pair.sourceName} ${difference}.`,
          repairs: [
            guess(UPDATE_FROM_SOURCE, ...update(pair, shared, items, mine, theirs, isShared)),
          ],
        };
      }
    }
  },
};

const KEEPS_SIGNATURE =
  /^(?:builtins\.(?:(?:static|class)method|property)|abc\.abstractmethod|typing\.(?:final|override|deprecated)|warnings\.deprecated)$/;
/** Python binds these in its own way, whatever their decorators say. */
const IMPLICITLY_BOUND = /^__(?:new|init_subclass|class_getitem)__$/;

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
      IMPLICITLY_BOUND.test(mine.name) ? { ...each, decorators: [] } : each;
    return signatureDifference(plain(first), plain(real), !!classes, isShared);
  }
  // A stub may call a class or a factory by the other's name, and a property a variable.
  const kinds = [mine.kind, theirs.kind];
  return kinds.includes("function") && kinds.includes("property")
    ? `it is a ${theirs.kind === "function" ? "method" : "property"}`
    : undefined;
}

function update(
  pair: Pair,
  shared: SharedScope,
  items: Item[],
  mine: NamedDeclaration,
  theirs: NamedDeclaration,
  isShared: IsShared,
): Edit[] {
  const [first, ...rest] = items as [Item, ...Item[]];
  const spell = (declaration: NamedDeclaration) =>
    spellFor(pair, shared, [declaration], first.line.indent);
  const [old] = signaturesOf(mine);
  const joined = old
    ? mapSignatures(theirs, (each) =>
        withStubsWork(each, twinOf(each, theirs, mine) ?? old, isShared),
      )
    : { ...theirs, doc: undefined };
  const [signature] = signaturesOf(joined);
  const isSameShape =
    old &&
    signature &&
    rest.length === 0 &&
    joined.kind === mine.kind &&
    signaturesOf(joined).length === 1 &&
    ["builtins.staticmethod", "builtins.classmethod"].every(
      (id) => hasDecorator(old, id) === hasDecorator(signature, id),
    );
  if (isSameShape && first.signature) {
    // Only the header changes, so decorators, comments and the docstring keep their bytes.
    const bare = { ...signature, decorators: [], doc: undefined, ignore: undefined };
    const { text, needs } = spell(functionOf(mine.name, bare));
    return [
      ...needs,
      replace({ start: first.line.start, end: first.signature.end }, text.replace(/: \.\.\.$/, "")),
    ];
  }
  const { text, needs } = spell(joined);
  return [...needs, replace(first, text), ...rest.map((item) => removal(pair.stub, item))];
}

/** The stub's setter for the source's setter, and so on. */
function twinOf(
  signature: Signature,
  theirs: NamedDeclaration,
  mine: NamedDeclaration,
): Signature | undefined {
  if (theirs.kind !== "property" || signature === theirs.getter) return undefined;
  const twin =
    mine.kind === "property" ? mine[signature === theirs.setter ? "setter" : "deleter"] : undefined;
  return twin ?? { parameters: [], decorators: [] };
}

/** The source's signature, with each type of the stub that the source does not contradict. */
function withStubsWork(real: Signature, old: Signature, isShared: IsShared): Signature {
  const twins = new Map(
    old.parameters.map((each) => [counterpart(each, old.parameters, real.parameters), each]),
  );
  const strays = old.parameters.filter((each) => isStray(each, old.parameters, real.parameters));
  const parameters = real.parameters.map((parameter, index) => {
    const renamed =
      old.parameters.length === real.parameters.length
        ? strays.find((each) => each === old.parameters[index])
        : undefined;
    const kept = (twins.get(parameter) ?? renamed)?.annotation;
    return kept && !otherType(kept, parameter.annotation, isShared)
      ? { ...parameter, annotation: kept }
      : parameter;
  });
  const returns =
    old.returns && !otherType(old.returns, real.returns, isShared) ? old.returns : real.returns;
  return {
    ...real,
    parameters,
    returns,
    doc: old.doc,
    typeParameters: old.typeParameters ?? real.typeParameters,
  };
}
