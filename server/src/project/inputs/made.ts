import { Failure } from "../../model/finding";
import { type InputReader, inputId } from "../context";
import { entriesOf } from "../io/files";
import { readSourceModule } from "../sources/source-module";

/** A Python source that a build made, read as if it lay in its package. */
export const read: InputReader = async (input, context) => {
  const file = inputId(input);
  const place = input.place ?? file;
  const { module, findings, isIgnored } = readSourceModule(
    file,
    () => context.readSource(file),
    context.modulePathOf(place),
    { readsProse: context.config.infer_types, files: { namesIn: entriesOf } },
  );
  if (isIgnored) return [];
  if (!module)
    throw new Failure("syntax-error", findings[0]?.message ?? "", file, findings[0]?.range);
  context.report(...findings);
  return [{ module, besidePath: `${place}i` }];
};
