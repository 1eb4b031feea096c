import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { Failure } from "../../model/finding";
import {
  applyDocumented,
  type DocIndex,
  indexDocumented,
  lacksSignatures,
} from "../../readers/sphinx/apply";
import { readDirectives } from "../../readers/sphinx/directives";
import type { Enricher } from "../context";
import { cachedByFiles } from "../io/file-cache";
import { isFolder, readText } from "../io/files";

export const enrich: Enricher = async (module, _input, context) => {
  const folders = context.config.doc_dir;
  for (const folder of folders) {
    context.dependOn(folder);
    if (!isFolder(folder)) throw noDocs(folder);
  }
  if (!lacksSignatures(module)) return module;
  const files = folders.flatMap(filesIn);
  for (const file of files) context.dependOn(file);
  const applied = applyDocumented(module, indexOf(files));
  context.report(...applied.findings);
  return applied.module;
};

const indexOf = cachedByFiles(
  (files): DocIndex =>
    indexDocumented(files.flatMap((file) => readDirectives(readText(file), file))),
  1,
);

/** A built manual keeps its sources as `.rst.txt`. */
function filesIn(folder: string): string[] {
  const files = globSync("**/*.rst{,.txt}", {
    cwd: folder,
    absolute: true,
    followSymbolicLinks: false,
  });
  if (files.length === 0) throw noDocs(folder);
  return files.map((file) => resolve(file)).sort();
}

function noDocs(folder: string): Failure {
  const message = "this is no folder of `.rst` files. Point doc_dir at a Sphinx manual's sources.";
  return new Failure("bad-description", message, folder);
}
