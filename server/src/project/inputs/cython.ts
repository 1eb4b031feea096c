import { Failure } from "../../model/finding";
import { type InputReader, inputId } from "../context";

export const read: InputReader = async (input) => {
  throw new Failure("unsupported", "this kind of input cannot be read yet.", inputId(input));
};
