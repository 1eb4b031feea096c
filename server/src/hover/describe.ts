import type { Annotation, NamedDeclaration, Origin, Reason, Signature } from "../model/declaration";
import { INCOMPLETE, sameExpression } from "../model/expression";
import { joinDotted } from "../model/names";
import { counted, displayText } from "../model/text";
import { docOf, memberIndex, members, signaturesOf } from "../model/walk";
import { printDeclaration, printExpression } from "../printer/print";
import type { Style } from "../printer/style";
import { codeBlock, plainProse } from "./markdown";
import type { Declared, Target } from "./resolve";

/** What a hover says. All of it is plain text. */
export interface Description {
  code: string;
  doc?: string;
  /** Where it is declared, and where its types came from. */
  notes: string[];
  /** Why inferred types were chosen. */
  reasons?: Reason[];
}

/** Nothing for a value that is no declaration, such as a local variable. */
export function describe(target: Target, style: Style): Description | undefined {
  if (target.kind === "declared") {
    const [first] = target.declarations;
    const saysNothing = first.kind === "variable" && !first.annotation && !first.doc;
    return saysNothing && !target.isInStub ? undefined : describeDeclared(target, style);
  }
  if (target.kind === "module") {
    const doc = target.views?.generated.doc;
    return target.views && { code: `import ${target.name}`, doc, notes: [] };
  }
  if (target.kind !== "parameter" || !target.parameter.annotation) return undefined;
  const { name, kind, annotation } = target.parameter;
  const stars = kind === "args" ? "*" : kind === "kwargs" ? "**" : "";
  return {
    code: `${stars}${name}: ${printExpression(annotation.type)}`,
    notes: [
      `Parameter of \`${titleOf(target.owner)}\``,
      ...originNotes([[`\`${name}\``, annotation]]),
    ],
    reasons: reasonsFor([[`\`${name}\``, annotation]]),
  };
}

export function asMarkdown(
  { code, doc, notes, reasons = [] }: Description,
  uriOf = (file: string) => file,
): string {
  const why = reasons.map(({ text, place }) => {
    const line = place?.range && place.range.start.line + 1;
    return plainProse(text) + (line ? ` ([line ${line}](<${uriOf(place.file)}#L${line}>))` : "");
  });
  const parts = [
    codeBlock(code),
    doc && plainProse(displayText(doc)),
    [plainProse(notes.join("\n")), ...why].join("  \n"),
  ];
  return parts.filter(Boolean).join("\n\n---\n\n");
}

export function asPlainText({ code, doc, notes, reasons = [] }: Description): string {
  const why = reasons.map(
    ({ text, place }) => text + (place?.range ? ` (line ${place.range.start.line + 1})` : ""),
  );
  return [code, doc && displayText(doc), [...notes, ...why].join("\n")]
    .filter(Boolean)
    .join("\n\n");
}

const ORIGINS: Record<Origin, string> = {
  annotation: "Annotated",
  comment: "From a comment",
  docstring: "From the docstring",
  prose: "From the docstring",
  inference: "Inferred",
  inherited: "Inherited",
  forwarded: "Forwarded from a call",
  runtime: "From the imported module",
  run: "Seen in a run",
  binding: "From the binding's source",
  description: "From the API description",
  override: "From an override",
};

type Slot = [label: string, annotation: Annotation | undefined];

function describeDeclared(target: Declared, style: Style): Description {
  const shown = target.declarations.map(outlined);
  const inner = shown.flatMap((each) => (each.kind === "class" ? members(each.body) : []));
  const bare = { ...style, include_docstrings: false };
  const printed = shown.map((each) => printDeclaration(each, target.views.generated, bare));
  const docs = shown.some(docOf)
    ? shown.flatMap(docsOf)
    : inner.filter(({ kind }) => kind === "function").flatMap(docsOf);
  const title = `\`${titleOf(target)}\`${target.isInStub ? "" : ", which the stub leaves out"}`;
  return {
    code: [...new Set(printed)].join("\n"),
    doc: [...new Set(docs)].join("\n\n") || undefined,
    notes: target.views.takenFrom
      ? [`${title}, as its ${target.views.takenFrom} has it`]
      : [title, ...originNotes([...shown, ...inner].flatMap(slotsOf))],
    reasons: reasonsFor([...shown, ...inner].flatMap(slotsOf)).slice(0, MOST_REASONS),
  };
}

const titleOf = ({ views, path }: Declared): string => joinDotted(views.generated.name, path);

/** Longer lists of fields would crowd out the docstring. */
const MOST_FIELDS = 16;

/** A class with its constructor, or else with its fields, which then tell how it is made. */
function outlined(declaration: NamedDeclaration): NamedDeclaration {
  if (declaration.kind !== "class") return declaration;
  const index = memberIndex(declaration.body);
  const fields = members(declaration.body).filter(({ kind }) => kind === "variable");
  const few = fields.length <= MOST_FIELDS ? fields : [];
  return { ...declaration, body: index.get("__init__") ?? index.get("__new__") ?? few };
}

function docsOf(declaration: NamedDeclaration): string[] {
  const docs = [docOf(declaration), ...signaturesOf(declaration).map(({ doc }) => doc)];
  return docs.filter((doc) => doc !== undefined);
}

function slotsOf(declaration: NamedDeclaration): Slot[] {
  const own = `\`${declaration.name}\``;
  if (declaration.kind === "variable") return [[own, declaration.annotation]];
  if (declaration.kind === "property") return [[own, declaration.getter.returns]];
  return signaturesOf(declaration).flatMap(({ parameters, returns }: Signature): Slot[] => [
    ...parameters.map(({ name, annotation }): Slot => [`\`${name}\``, annotation]),
    ["return type", declaration.name === "__init__" ? undefined : returns],
  ]);
}

/** More would crowd out the docstring. A parameter's own hover has its reason. */
const MOST_REASONS = 5;

const reasonsFor = (slots: Slot[]): Reason[] =>
  slots.flatMap(([label, annotation]) =>
    annotation?.reason
      ? { ...annotation.reason, text: `${label} has this type because ${annotation.reason.text}` }
      : [],
  );

function originNotes(slots: Slot[]): string[] {
  const labels = new Map<string, Set<string>>();
  for (const [label, annotation] of slots) {
    if (!annotation || sameExpression(annotation.type, INCOMPLETE)) continue;
    const { origin, calls } = annotation;
    const heading = calls ? `Seen in ${counted(calls, "call")}` : ORIGINS[origin];
    labels.set(heading, (labels.get(heading) ?? new Set<string>()).add(label));
  }
  return [...labels].map(([heading, each]) => `${heading}: ${[...each].join(", ")}`);
}
