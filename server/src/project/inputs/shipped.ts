import type { Declaration } from "../../model/declaration";
import { type InputReader, inputId } from "../context";

/** A stub that an installed package ships, word for word. */
export const read: InputReader = async (input, context) => {
  const file = inputId(input);
  const { name, isPackage } = context.modulePathOf(file);
  const text = context.readSource(file).replace(/\r\n?/g, "\n").trimEnd();
  const body: Declaration[] = [{ kind: "verbatim", name: "", text, imports: [] }];
  return [{ module: { name, isPackage, body, file } }];
};
