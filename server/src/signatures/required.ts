import type { WrittenOverload } from "./overloads";
import { isSeparator, type WrittenParameter } from "./written";

/**
 * C++ may bind a required parameter after one with a default, which Python cannot declare. One
 * overload passes it by position, after all before it, and another passes it by keyword.
 */
export function withRequiredKept(stated: WrittenOverload): WrittenOverload[] {
  const { parameters } = stated.written;
  const star = parameters.findIndex(({ prefix }) => prefix === "*" || prefix === "**");
  const positional = parameters.slice(0, star < 0 ? undefined : star);
  const isRequired = (each: WrittenParameter): boolean => !each.default && !isSeparator(each);
  const firstDefault = positional.findIndex((each) => each.default);
  const lastRequired = positional.findLastIndex(isRequired);
  if (firstDefault < 0 || lastRequired < firstDefault) return [stated];

  const slash = positional.findIndex(({ prefix }) => prefix === "/");
  const keywordStarts = positional.flatMap((each, index) =>
    index > firstDefault && index > slash && isRequired(each) ? index : [],
  );
  const keywordsFrom = (start: number): WrittenParameter[] => {
    const before = positional.slice(0, start);
    const needed = before.findLastIndex(isRequired);
    const given = before.map((each, at) => (at < needed ? { ...each, default: undefined } : each));
    const rest = parameters.slice(start);
    if (start === positional.length) return [...given, ...rest];
    const marker: WrittenParameter = { prefix: "*", isOptional: false, start: 0, end: 0 };
    return [...given, marker, ...rest.filter(({ prefix }) => prefix !== "*")];
  };
  return [positional.length, ...keywordStarts.toReversed()].map((start) => ({
    ...stated,
    written: { ...stated.written, parameters: keywordsFrom(start) },
  }));
}
