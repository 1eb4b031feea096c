import type { Declaration, NamedDeclaration } from "../../model/declaration";
import { isDunder, isPrivate, joinDotted } from "../../model/names";
import { memberIndex, members } from "../../model/walk";
import { lineEnd } from "../../syntax/tokens";
import { mayHave, type SharedScope, sharedScopes } from "../reading/pair";
import { quoted, type Rule } from "../rule";
import { additionRepairs } from "../updating";

export const missingDeclaration: Rule = {
  name: "missing-declaration",
  explanation: `The source has a public declaration that its hand-written stub lacks, so checkers refuse
    code that uses it. \`__all__\` decides what is public where there is one. A variable that is neither
    annotated nor in capitals gets a warning. "Update from source" adds that one declaration as
    \`stubwright update\` would. It is a guess, since the gap may be meant.`,
  example: {
    file: "example.pyi",
    source:
      "def area(side: float) -> float:\n    return side**2\ndef volume(side: float) -> float:\n    return side**3",
    before: "def area(side: float) -> float: ...",
    after: "def area(side: float) -> float: ...\ndef volume(side: float) -> float: ...",
  },
  *inPair(pair) {
    for (const shared of sharedScopes(pair)) {
      const { path, scope, classes, inSource } = shared;
      if (scope.bindings.has("*") || scope.bindings.has("__getattr__")) continue;
      if (path.split(".").some(isPrivate) || pair.kept.has(path)) continue;
      const exported = classes ? undefined : exportedNames(inSource);
      for (const [name, [declaration]] of memberIndex(inSource)) {
        const isPublic = exported ? exported.has(name) : !isPrivate(name);
        if (
          !declaration ||
          !isPublic ||
          scope.bindings.has(name) ||
          !isExpected(declaration, shared)
        )
          continue;
        if (classes && mayHave(pair.stubModule, classes.inStub, name)) continue;
        const isLoose =
          declaration.kind === "variable" && !declaration.annotation && name !== name.toUpperCase();
        yield {
          at: scope.owner?.name ?? { start: 0, end: lineEnd(pair.stub.text, 0) },
          message: `${quoted(joinDotted(path, name))} is in ${pair.sourceName} but not in this stub. Add it.`,
          repairs: additionRepairs(pair, joinDotted(path, name)),
          isWarning: isLoose && !exported,
        };
      }
    }
  },
};

/** Nothing unless the source lists them in full. */
function exportedNames(body: readonly Declaration[]): Set<string> | undefined {
  const statements = members(body).filter((each) => each.kind === "exports");
  if (statements.length === 0) return undefined;
  const names = new Set<string>();
  for (const { operation, items } of statements) {
    for (const item of items)
      if (typeof item === "string") names[operation === "remove" ? "delete" : "add"](item);
  }
  return names;
}

/** Stubs leave these out, since `object` has them or only the interpreter uses them. */
const IMPLIED =
  /^__(?:repr|str|format|eq|ne|hash|del|dir|sizeof|reduce(?:_ex)?|[gs]etstate|getnewargs(?:_ex)?|(?:set|del)attr|getattr(?:ibute)?|post_init|init_subclass|subclasshook|class_getitem|new|(?:deep)?copy|nonzero|unicode)__$/;

function isExpected(declaration: NamedDeclaration, { classes }: SharedScope): boolean {
  const { kind, name } = declaration;
  if (kind === "import" || kind === "exports" || declaration.isHidden) return false;
  if (kind === "variable")
    return !isDunder(name) && name !== "TYPE_CHECKING" && declaration.value?.kind !== "call";
  if (kind !== "function" || !isDunder(name)) return true;
  if (name !== "__init__") return !!classes && !IMPLIED.test(name) && !name.startsWith("___");
  const isConstructed =
    classes &&
    (classes.inStub.decorators.length > 0 || memberIndex(classes.inStub.body).has("__new__"));
  return !isConstructed && declaration.signatures.some(({ parameters }) => parameters.length > 1);
}
