import type { Annotation, Module, Parameter } from "../model/declaration";
import { lineEndOf } from "../model/lines";
import { joinDotted } from "../model/names";
import { findMembers, mapDescendants, mapSignatures, signaturesOf } from "../model/walk";
import { printModule } from "../printer/print";
import type { Style } from "../printer/style";
import type { FunctionStatement, Statement, SyntaxTree } from "../syntax/ast";
import { parsePython } from "../syntax/parse";
import { dottedName, forEachStatement } from "../syntax/walk";
import { definitionsOf } from "./definitions";
import { splice } from "./edits";
import { type Imported, spelling } from "./imports";
import { mark } from "./keep-edits";
import { partsKept } from "./kept-parts";
import { withLineEnds } from "./line-ends";
import { allEntries, outline } from "./outline";
import { revise } from "./rewriting";
import { USUAL_STYLE } from "./three-way/context";
import { withImport } from "./updating/import-edits";

/** A likely type for a parameter that a stub leaves without one. */
export interface Suggestion {
  /** Of the function. */
  path: string;
  parameter: Parameter;
  annotation: Annotation;
  /** The offset after the parameter's name, or after its `Incomplete`. */
  at: number;
  isAnnotated: boolean;
}

/** Those of `module` that still apply to the stub as its text is now. */
export function suggestionsIn(stub: SyntaxTree, module: Module): Suggestion[] {
  return [...functionsIn(stub.body)].flatMap(([path, { parameters }]) => {
    const [signature, other] = findMembers(module.body, path).flatMap(signaturesOf);
    return parameters.flatMap(({ name, annotation: written }) => {
      const parameter = other
        ? undefined
        : signature?.parameters.find((each) => each.name === name.id);
      if (!parameter?.suggestion || (written && dottedName(written) !== "Incomplete")) return [];
      return {
        path,
        parameter,
        annotation: parameter.suggestion,
        at: (written ?? name).end,
        isAnnotated: !!written,
      };
    });
  });
}

/** The stub with the type written, what it needs imported, and a marker that keeps it. */
export function withSuggestionKept(
  original: string,
  { path, parameter, annotation }: Suggestion,
  module: Module,
  style: Style,
): string | undefined {
  const body = mapDescendants(module.body, (member) =>
    signaturesOf(member)[0]?.parameters.includes(parameter)
      ? mapSignatures(member, (each) => ({
          ...each,
          parameters: each.parameters.map((one) =>
            one === parameter ? { ...one, annotation } : one,
          ),
        }))
      : member,
  );
  // The printer knows how this stub spells the type, and what it must import for it.
  const printed = printModule({ ...module, body }, style);
  const spelled = functionAt(printed, path)?.parameters.find(
    ({ name }) => name.id === parameter.name,
  )?.annotation;
  const text = withLineEnds(original, "\n");
  const at = functionAt(text, path)?.name.start ?? -1;
  const entry = [...allEntries(outline(text))].find(
    ({ kind, start, end }) => kind === "function" && start <= at && at < end,
  );
  if (!spelled || !entry) return undefined;
  const type = printed.slice(spelled.start, spelled.end).replace(/\s*\n\s*/g, " ");

  const width = style.line_length ?? USUAL_STYLE.width;
  let source = text.slice(entry.start, entry.end);
  for (const definition of definitionsOf(source).slice(0, 1)) {
    const parameters = definition.parameters.map((each) =>
      each.name === parameter.name ? { ...each, annotation: type } : each,
    );
    source = splice(source, revise(definition, { parameters }, width));
  }
  for (const definition of entry.isKept && !entry.isPartlyKept
    ? []
    : definitionsOf(source).slice(0, 1))
    source = splice(source, [mark(definition, [...partsKept(definition), parameter.name])]);
  const present = new Set([text, printModule(module, style)].flatMap(importsIn).map(spelling));
  const accepted = importsIn(printed)
    .filter((each) => !present.has(spelling(each)))
    .reduce(
      (all, each) => withImport(all, each, { ...USUAL_STYLE, width }),
      splice(text, [{ ...entry, newText: source }]),
    );
  return withLineEnds(accepted, lineEndOf(original));
}

const importsIn = (text: string): Imported[] =>
  outline(text).flatMap(({ imports }) => imports ?? []);

const functionAt = (text: string, path: string): FunctionStatement | undefined =>
  functionsIn(parsePython(text).body).get(path);

function functionsIn(
  body: Statement[],
  outer = "",
  found = new Map<string, FunctionStatement>(),
): Map<string, FunctionStatement> {
  forEachStatement(body, (statement) => {
    if (statement.kind === "function") found.set(joinDotted(outer, statement.name.id), statement);
    if (statement.kind === "class")
      functionsIn(statement.body, joinDotted(outer, statement.name.id), found);
  });
  return found;
}
