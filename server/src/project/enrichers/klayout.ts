import { memberIndex } from "../../model/walk";
import type { Enricher } from "../context";

/** KLayout's methods show Python no signature, but the library can describe them itself. */
export const enrich: Enricher = async (module, _input, context) => {
  const isKLayout = module.body.some(
    (member) => member.kind === "class" && memberIndex(member.body).has("__gsi_id__"),
  );
  if (!isKLayout) return module;
  const { runProbe } = await import("../python/probe");
  const { KLAYOUT_FACTS } = await import("../../readers/klayout/facts");
  const { withReflectedClasses } = await import("../../readers/klayout/read");
  const { name, file } = module;
  const importRoot = file && context.modulePathOf(file).root;
  const request = { kind: "klayout_api", module: name, file, importRoot };
  return withReflectedClasses(module, await runProbe(request, KLAYOUT_FACTS, context));
};
