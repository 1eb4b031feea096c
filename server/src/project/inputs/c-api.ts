import { basename, extname } from "node:path";
import { Failure } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { isDottedName, legalName } from "../../model/names";
import { readCApi } from "../../readers/c-api/read";
import { type InputReader, inputId } from "../context";
import { readText } from "../io/files";

export const read: InputReader = async (input, context) => {
  const file = inputId(input);
  const { c_api_module, c_api_prefix: prefix, c_api_base: base } = context.config;
  const name = c_api_module ?? legalName(basename(file, extname(file)));
  if (!isDottedName(name)) {
    const message = `\`c_api_module\` should be an import name such as \`lvgl\`, not ${JSON.stringify(name)}.`;
    throw new Failure("bad-configuration", message, file);
  }
  context.dependOn(file);
  const text = readText(file, LIMITS.descriptionBytes);
  const { module, findings } = readCApi(text, { module: name, file, prefix, base });
  context.report(...findings);
  return [{ module }];
};
