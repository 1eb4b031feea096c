import type { ClassDeclaration, NamedDeclaration } from "../../model/declaration";
import { headId } from "../../model/expression";
import { joinDotted } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { nameKindsOf } from "../../signatures/source/name-kinds";
import { looseNames, MAKES_GLOBALS, SETS_ANYTHING } from "../../stubs/updating/library";
import { lineageOf, mayHave, type Pair, type SharedScope, sharedScopes } from "../reading/pair";
import { findDecorator } from "../reading/stub";
import { quoted, type Rule } from "../rule";
import { removalRepairs } from "../updating";

export const extraDeclaration: Rule = {
  name: "extra-declaration",
  explanation: `A hand-written stub declares a public name that its source does not, so checkers accept
    code that fails. Aliases, type variables, protocols, typed dictionaries, what is marked
    \`@type_check_only\` or \`# stubwright: keep\`, and what the source may inherit or make at run time are left alone. "Update
    from source" removes the declaration, unless a stub still names it. That is a guess.`,
  example: {
    file: "example.pyi",
    source: "def area(side):\n    return side**2",
    before: "def area(side: float) -> float: ...\ndef perimeter(side: float) -> float: ...",
    after: "def area(side: float) -> float: ...",
  },
  *inPair(pair) {
    const loose = looseNames(pair.sourceTree.text);
    const setsAnything = SETS_ANYTHING.test(pair.sourceTree.text);
    for (const shared of sharedScopes(pair)) {
      const { classes } = shared;
      if (classes ? setsAnything || isRemade(classes.inSource) : isDynamicModule(pair)) continue;
      for (const [name, declarations] of memberIndex(shared.inStub)) {
        const items = shared.scope.bindings.get(name) ?? [];
        const [first] = items;
        if (
          !first?.name ||
          name.startsWith("_") ||
          loose.has(name) ||
          pair.kept.has(joinDotted(shared.path, name)) ||
          !declarations.every((each) => existsAtRunTime(each, pair))
        )
          continue;
        if (findDecorator(first, "type_check_only") || isInSource(pair, shared, name)) continue;
        yield {
          at: first.name,
          message: `${quoted(joinDotted(shared.path, name))} is not in ${pair.sourceName}. Remove it, or mark it \`@type_check_only\`.`,
          repairs: removalRepairs(pair, joinDotted(shared.path, name)),
        };
      }
    }
  },
};

/** Whether a metaclass or a decorator may add members. */
function isRemade({ keywords, decorators }: ClassDeclaration): boolean {
  return (
    keywords.some(({ value }) => headId(value) !== "abc.ABCMeta") ||
    decorators.some((each) => !/^(?:typing|dataclasses|functools|enum)\./.test(headId(each)))
  );
}

function isDynamicModule({ sourceTree }: Pair): boolean {
  const bindings = nameKindsOf(sourceTree.body);
  return bindings.has("*") || bindings.has("__getattr__") || MAKES_GLOBALS.test(sourceTree.text);
}

function isInSource(
  { sourceModule, sourceTree }: Pair,
  { classes, inSource }: SharedScope,
  name: string,
): boolean {
  if (classes) return mayHave(sourceModule, classes.inSource, name);
  return memberIndex(inSource).has(name) || nameKindsOf(sourceTree.body).has(name);
}

function existsAtRunTime(declaration: NamedDeclaration, { stubModule }: Pair): boolean {
  if (declaration.kind === "variable") return declaration.value?.kind !== "call";
  if (declaration.kind !== "class")
    return declaration.kind === "function" || declaration.kind === "property";
  const isProtocol = declaration.bases.some((base) => headId(base) === "typing.Protocol");
  return (
    !isProtocol && !lineageOf(stubModule, declaration).foreignBases.includes("typing.TypedDict")
  );
}
