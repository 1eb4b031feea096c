import { functionOf } from "../model/build";
import type { NamedDeclaration, Signature } from "../model/declaration";
import { headId, isConstant } from "../model/expression";
import { hasDecorator, mapSignatures, signaturesOf } from "../model/walk";
import { lineEnd, tokenize } from "../syntax/tokens";
import { counterpart, type IsShared, isStray, otherType } from "./differences";
import { removal } from "./editing";
import type { Pair, SharedScope } from "./reading/pair";
import type { Item } from "./reading/stub";
import { type Edit, insert, replace, textAt } from "./repair";
import { spellFor } from "./updating";

/** Makes one declaration of a stub agree with its source. `items` are its statements. */
export function rewrite(
  pair: Pair,
  shared: SharedScope,
  items: Item[],
  mine: NamedDeclaration,
  theirs: NamedDeclaration,
  isShared: IsShared,
): Edit[] {
  const [first, ...rest] = items as [Item, ...Item[]];
  const stubText = pair.stub.text;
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
    const header = { start: first.line.start, end: first.signature.end };
    const edits = [...needs, replace(header, text.replace(/: \.\.\.$/, ""))];
    const comments = commentsIn(textAt(stubText, header));
    return comments ? [...edits, insert(lineEnd(stubText, first.line.end), comments)] : edits;
  }
  const { text, needs } = spell(joined);
  const removed = rest.map((item) => removal(pair.stub, item));
  const comments = [first, ...removed].map((span) => commentsIn(textAt(stubText, span))).join("");
  const firstEnd = lineEnd(text, 0);
  const commented = text.slice(0, firstEnd) + comments + text.slice(firstEnd);
  return [...needs, replace(first, commented), ...removed];
}

/** As they would follow code on one line. */
function commentsIn(code: string): string {
  if (!code.includes("#")) return "";
  return tokenize(code)
    .map(({ kind, text }) => (kind === "comment" ? `  ${text}` : ""))
    .join("");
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

/** The source's signature, with all of the stub that the source does not contradict. */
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
    const twin = twins.get(parameter) ?? renamed;
    const isTypeKept =
      twin?.annotation && !otherType(twin.annotation, parameter.annotation, isShared);
    return {
      ...parameter,
      annotation: isTypeKept ? twin.annotation : parameter.annotation,
      default: (isConstant(parameter.default, "...") && twin?.default) || parameter.default,
    };
  });
  const returns =
    old.returns && !otherType(old.returns, real.returns, isShared) ? old.returns : real.returns;
  return {
    ...real,
    parameters,
    returns,
    decorators: [
      ...real.decorators,
      ...old.decorators.filter(
        (each) => !headId(each).startsWith("builtins.") && !hasDecorator(real, headId(each)),
      ),
    ],
    doc: old.doc,
    typeParameters: old.typeParameters ?? real.typeParameters,
  };
}
