import { type Hover, MarkupKind, type Position } from "vscode-languageserver";
import { asMarkdown, asPlainText, describe } from "../hover/describe";
import { overlaps, placedIn } from "../hover/places";
import { referenceAt, referenceInBrokenText, type Word, wordAt } from "../hover/reference";
import { type FindModule, type ModuleViews, resolve, type Target } from "../hover/resolve";
import type { Reference } from "../hover/scopes";
import { named } from "../model/expression";
import { Lines } from "../model/lines";
import type { LiveProject } from "../project/live/live-project";
import { modulesSeenFrom, viewsOf, viewsOfStub } from "../project/live/lookup";
import { stubRootOf } from "../project/stubs/stub-folder";
import type { Document } from "./documents";
import type { Session } from "./session";

/** The generated signature and docstring of the name at a position, from the unsaved text. */
export async function hover(
  session: Session,
  document: Document,
  position: Position,
): Promise<Hover | null> {
  const found = await targetAt(session, document, position);
  const description = found && describe(found.target, found.project.config);
  if (!description) return null;
  const formats = session.client.capabilities.textDocument?.hover?.contentFormat;
  const contents = formats?.includes(MarkupKind.Markdown)
    ? {
        kind: MarkupKind.Markdown,
        value: asMarkdown(description, (file) => session.uris.uriOf(file)),
      }
    : { kind: MarkupKind.PlainText, value: asPlainText(description) };
  return { contents, range: found.range };
}

/** What the name at a position stands for, in a file of any language. */
export async function targetAt(session: Session, document: Document, position: Position) {
  const project = session.workspace.homeOrNothing(document.path)?.project;
  const lines = new Lines(document.text);
  const word = wordAt(lines.text, lines.offset(position));
  if (!project || !word) return undefined;
  const unsaved = session.documents.unsaved({ isGood: true });
  const [input] = await project.inputsForOpen(document.path);
  const { signal } = session.workspace;
  const own = input ? await viewsOf(project, input, unsaved, signal) : [];
  const others = modulesSeenFrom(project, input?.path ?? document.path, unsaved, signal);
  const among =
    (views: ModuleViews[]): FindModule =>
    async (name) =>
      views.find(({ generated }) => generated.name === name) ?? others(name);
  const target = document.isPython
    ? await targetInPython(document, word, project, own, among)
    : await targetElsewhere(document.path, lines, word, own, among(own));
  return target && { target, project, range: lines.range(word) };
}

async function targetInPython(
  document: Document,
  word: Word,
  project: LiveProject,
  own: ModuleViews[],
  among: (views: ModuleViews[]) => FindModule,
): Promise<Target | undefined> {
  const { path, text, goodTree } = document;
  const isStub = path.endsWith(".pyi");
  const generated = project
    .builds()
    .flatMap(({ stubs }) => stubs)
    .find((stub) => stub.path === path);
  const home = project.layout.modulePathOf(path);
  const name = isStub
    ? (generated?.name ?? own[0]?.generated.name ?? stubRootOf(path).module)
    : home.name;
  const module = { name, isPackage: /[\\/]__init__\.pyi?$/.test(path) };
  const reference =
    goodTree.text === text
      ? referenceAt(goodTree, module, word.start)
      : referenceInBrokenText(text, goodTree, module, word.start);
  const target = reference && (await resolve(reference, among(own)));
  const isFound = target && (target.kind !== "module" || target.views);
  if (!reference || !isStub || (isFound && own.length > 0)) return target;
  return resolve(reference, among([viewsOfStub(goodTree, path, name)]));
}

/** What follows the name in `def("area", &Shape::get_area)`. */
const BOUND_TO = /^",\s*&?(?:\w+::)*\w+[\s,)]$/;

/** In the source of an extension module: a declaration by its place, or a name that only one declaration has. */
async function targetElsewhere(
  path: string,
  lines: Lines,
  word: Word,
  own: ModuleViews[],
  find: FindModule,
): Promise<Target | undefined> {
  const range = lines.range(word);
  const placed = placedIn(
    own.map(({ generated }) => generated),
    path,
  );
  const spelling = word.parts.at(-1);
  const isSpelled = ({ range: { start, end } }: (typeof placed)[number]): boolean =>
    lines.text.slice(lines.offset(start), lines.offset(end)) === spelling;
  const isMember = word.parts.length > 1;
  const alike = placed.filter((each) => isSpelled(each) && each.path.includes(".") === isMember);
  const isClear =
    new Set(alike.map((each) => each.path)).size === 1 && (!isMember || word.parts[0] === "self");
  const bindsWord = ({ range: { end } }: (typeof placed)[number]): boolean =>
    range.start.line - end.line <= 1 &&
    BOUND_TO.test(lines.text.slice(lines.offset(end), word.end + 1));
  const found =
    placed.find((each) => overlaps(each.range, range)) ??
    placed.find(bindsWord) ??
    (isClear ? alike[0] : undefined);
  const [first] = own;
  const reference: Reference | undefined = found
    ? named(found.module.name, found.path)
    : first && named(first.generated.name, word.parts.join("."));
  return reference && resolve(reference, find);
}
