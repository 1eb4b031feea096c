import { applyRecords } from "../../readers/pyannotate/apply";
import { staleRecords } from "../../semantic/runs/versions";
import { type Enricher, inputId } from "../context";
import { recordsFor, typeInfoOf } from "../recording/type-info";

/** Applies pyannotate's records. Our own are evidence for the evaluator, which every module shares. */
export const enrich: Enricher = async (module, input, context) => {
  const files = context.config.type_info;
  for (const file of files) context.dependOn(file);
  const hasLines = input.kind.isLinkable === true;
  const recorded = hasLines && typeInfoOf(files).recording.get(module.name.normalize("NFKC"));
  if (recorded)
    context.report(...staleRecords(recorded, context.readSource(inputId(input)), inputId(input)));
  const records = recordsFor(files, context)(module.name);
  return records.length === 0 ? module : applyRecords(module, records, { hasLines });
};
