import { basename } from "node:path";
import type { Module } from "../../model/declaration";
import { Failure } from "../../model/finding";
import { memberIndex, members } from "../../model/walk";
import type { InputReader } from "../context";
import { isFile, textIfReadable } from "../io/files";
import { IMPORT_AND_DELETE } from "../python/copied-binary";
import { treeAround } from "./native/tree";

export const read: InputReader = async (input, context) => {
  const path = input.path ?? "";
  const { module, findings, isIgnored } = context.readModule(path);
  if (isIgnored) return [];
  if (!module) {
    const [{ rule = "", message = "", range = undefined } = {}] = findings;
    throw new Failure(rule, message, path, range);
  }
  const isCython = members(module.body).some(
    (each) => each.kind === "import" && /^cython\b/.test(each.module),
  );
  if (isCython) return (await import("./cython")).read(input, context);
  context.report(...findings);
  const besidePath = path.replace(/\.py$/i, ".pyi");
  if (!attachesStub(module) || !isFile(besidePath)) return [{ module, besidePath }];
  // Beside its source, that stub is part of the program.
  if (!context.config.output_dir && !context.config.stub_package && !input.isInstalled) return [];
  return (await import("./shipped")).read({ ...input, path: besidePath }, context);
};

/** `lazy_loader.attach_stub` reads a package's `__init__.pyi` at run time, to learn what to import. */
function attachesStub({ body, isPackage }: Module): boolean {
  const index = memberIndex(body);
  return (
    isPackage &&
    index.get("__getattr__")?.[0]?.kind === "variable" &&
    members(body).some((each) => each.kind === "import" && each.module === "lazy_loader")
  );
}

/** A package that an extension module fills gets its stub from that module's source. */
export function sourceOf(path: string, memo: Map<string, unknown>): string | undefined {
  if (basename(path) !== "__init__.py") return undefined;
  const module = IMPORT_AND_DELETE.exec(textIfReadable(path))?.[1];
  return module && treeAround(path, memo).sourceOf(module, path);
}
