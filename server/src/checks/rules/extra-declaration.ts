import type { ClassDeclaration, NamedDeclaration } from "../../model/declaration";
import { headId } from "../../model/expression";
import { joinDotted } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { nameKindsOf } from "../../signatures/source/name-kinds";
import { removals } from "../editing";
import { lineageOf, mayHave, type Pair, type SharedScope, sharedScopes } from "../reading/pair";
import { findDecorator } from "../reading/stub";
import { guess } from "../repair";
import { quoted, type Rule } from "../rule";
import { UPDATE_FROM_SOURCE } from "../updating";

export const extraDeclaration: Rule = {
  name: "extra-declaration",
  explanation: `A hand-written stub declares a public name that its source does not, so checkers accept
    code that fails. Aliases, type variables, protocols, typed dictionaries, what is marked
    \`@type_check_only\` or \`# stubwright: keep\`, and what the source may inherit or make at run time are left alone. "Update
    from source" removes the declaration, which is a guess.`,
  example: {
    file: "example.pyi",
    source: "def area(side):\n    return side**2",
    before: "def area(side: float) -> float: ...\ndef perimeter(side: float) -> float: ...",
    after: "def area(side: float) -> float: ...",
  },
  *inPair(pair) {
    const loose = looseNames(pair.sourceTree.text);
    const setsAnything = /\bsetattr\(|__dict__/.test(pair.sourceTree.text);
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
        const isRemovable = items.every(
          ({ line, targets }) =>
            targets.length === 1 && !line.tokens.some(({ text }) => text === ";"),
        );
        yield {
          at: first.name,
          message: `${quoted(joinDotted(shared.path, name))} is not in ${pair.sourceName}. Remove it, or mark it \`@type_check_only\`.`,
          repairs: isRemovable
            ? [
                guess(
                  `${UPDATE_FROM_SOURCE}: remove ${quoted(name)}`,
                  ...removals(pair.stub, items),
                ),
              ]
            : [],
        };
      }
    }
  },
};

/** Names that the source assigns on some object, declares `global`, or holds as a string. */
function looseNames(text: string): Set<string> {
  const uses = text.matchAll(/\.(\w+)[ \t]*[:=](?!=)|["'](\w+)["']|\bglobal[ \t]+([\w, ]+)/g);
  return new Set(
    [...uses].flatMap(
      ([, attribute, word, list]) => attribute ?? word ?? list?.split(/[, ]+/) ?? [],
    ),
  );
}

/** Whether a metaclass or a decorator may add members. */
function isRemade({ keywords, decorators }: ClassDeclaration): boolean {
  return (
    keywords.some(({ value }) => headId(value) !== "abc.ABCMeta") ||
    decorators.some((each) => !/^(?:typing|dataclasses|functools|enum)\./.test(headId(each)))
  );
}

function isDynamicModule({ sourceTree }: Pair): boolean {
  const bindings = nameKindsOf(sourceTree.body);
  return (
    bindings.has("*") ||
    bindings.has("__getattr__") ||
    /\b(?:globals|locals|vars)\(\)|\bexec\(|sys\.modules\[|global_enum/.test(sourceTree.text)
  );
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
