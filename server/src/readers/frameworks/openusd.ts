import { lastPart } from "../../model/names";
import type { Framework } from "./framework";

const PREPARE = /^[ \t]*(?:Tf\.)?PreparePythonModule\((?:["'](\w+)["'])?\)/m;

export const OPENUSD: Framework = {
  package: "pxr",
  coreModule: "pxr.Tf",
  importsWhatItNames: true,
  strings: ["TfToken"],
  holders: ["TfRefPtr", "TfWeakPtr", "SdfHandle"],
  // Everything is in a namespace of its version, its copy of Boost too.
  plainSpelling: (spelling) =>
    spelling.replace(/\bpxrInternal\w*::/g, "").replaceAll("pxr_boost::", "boost::"),
  // It makes lists or tuples of these two.
  collectionFor: (container, name) =>
    container === "set" ? "Collection" : name === "vector" ? "Sequence" : undefined,
  // `Tf.PreparePythonModule()` copies `pxr.Sdf._sdf` into `pxr.Sdf`.
  binaryCopiedInto(module, text) {
    const call = PREPARE.exec(text);
    const own = lastPart(module.name);
    return call ? (call[1] ?? `_${own.charAt(0).toLowerCase()}${own.slice(1)}`) : undefined;
  },
};
