import type { Location, Position } from "vscode-languageserver";
import { placeOf } from "../hover/places";
import { textIfReadable } from "../project/io/files";
import type { LiveProject } from "../project/live/live-project";
import type { Document } from "./documents";
import { targetAt } from "./hover";
import type { Session } from "./session";

/**
 * The C, C++, Rust or Cython line behind a name in a stub or in Python code. A definition in Python
 * is the type checker's to give, and would otherwise be listed twice.
 */
export async function definition(
  session: Session,
  document: Document,
  position: Position,
): Promise<Location | null> {
  if (!document.isPython) return null;
  let found = await targetAt(session, document, position);
  const { file = "" } = found?.target.kind === "declared" ? found.target.views.generated : {};
  if (found && file.endsWith(".pyi") && /^# From .* source\.\r?$/m.test(textIfReadable(file))) {
    await buildSources(found.project, session.workspace.signal);
    found = await targetAt(session, document, position);
  }
  const declared = found?.target.kind === "parameter" ? found.target.owner : found?.target;
  const place =
    declared?.kind === "declared" ? placeOf(declared.views.generated, declared.path) : undefined;
  if (!place || /\.pyi?$/.test(place.file)) return null;
  return { uri: session.uris.uriOf(place.file), range: place.range };
}

/** A stub does not name its source, so that is only known once it has been read. */
async function buildSources(project: LiveProject, signal: AbortSignal): Promise<void> {
  const { inputs } = await project.discover({}, signal);
  for (const input of inputs) {
    const isUnread =
      input.kind.form === "source" && !input.kind.isLinkable && project.stubsOf(input).length === 0;
    if (isUnread) await project.build(input, { signal });
  }
}
