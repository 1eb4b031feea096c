import type { Declaration, NamedDeclaration } from "../../model/declaration";
import {
  ANY,
  abc,
  ELLIPSIS,
  type Expression,
  mapExpression,
  type Name,
  named,
  someName,
  string,
  subscript,
  typing,
} from "../../model/expression";
import {
  mapDescendants,
  mapExpressions,
  memberIndex,
  members,
  signaturesOf,
} from "../../model/walk";

// Inference makes type variables that the source does not declare. They get their names last.

const MADE = "<made>";

/** `T` stands for any type, and `F` for any function. */
export const madeVariable = (letter: "T" | "F", position = 0): Name =>
  named("", `${MADE}${letter}${position > 0 ? position + 1 : ""}`);

export const isMade = (type: Expression | undefined): boolean =>
  type?.kind === "name" && type.name.startsWith(MADE);

/** Declares the made variables after the imports, under names that the module leaves free. */
export function withTypeVariables(body: Declaration[], module: string): Declaration[] {
  const names = new Map<string, Name>();
  const nameFor = ({ name }: Name): Name => {
    let free = `_${name.slice(MADE.length)}`;
    while (memberIndex(body).has(free)) free += "_";
    if (!names.has(name)) names.set(name, named(module, free));
    return names.get(name) as Name;
  };
  const renamed = mapDescendants(body, (member) =>
    usesMade(member)
      ? mapExpressions(member, (type) =>
          mapExpression(type, (node) => (isMade(node) ? nameFor(node as Name) : node)),
        )
      : member,
  );
  if (names.size === 0) return body;
  const declarations = [...names].sort().map(([made, { name }]): Declaration => {
    const bound = made.endsWith("F")
      ? [{ keyword: "bound", value: subscript(abc("Callable"), ELLIPSIS, ANY) }]
      : [];
    return {
      kind: "variable",
      name,
      value: { kind: "call", callee: typing("TypeVar"), args: [{ value: string(name) }, ...bound] },
    };
  });
  const first = renamed.findIndex((each) =>
    members([each]).some(({ kind }) => kind !== "import" && kind !== "exports"),
  );
  return renamed.toSpliced(first, 0, ...declarations);
}

const usesMade = (member: NamedDeclaration): boolean =>
  signaturesOf(member).some(({ parameters, returns }) =>
    [...parameters.map(({ annotation }) => annotation), returns].some(
      (each) => each && someName(each.type, isMade),
    ),
  );
