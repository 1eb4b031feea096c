import type { Rule } from "../rule";
import { catchAllOverload } from "./catch-all-overload";
import { cppType } from "./cpp-type";
import { driftedDeclaration } from "./drifted-declaration";
import { extraDeclaration } from "./extra-declaration";
import { initReturnsValue } from "./init-returns-value";
import { invalidSubscript } from "./invalid-subscript";
import { keywordName } from "./keyword-name";
import { loneOverload } from "./lone-overload";
import { missingDeclaration } from "./missing-declaration";
import { missingImport } from "./missing-import";
import { missingSelf } from "./missing-self";
import { repeatedDeclaration } from "./repeated-declaration";
import { repeatedOverload } from "./repeated-overload";
import { repeatedParameter } from "./repeated-parameter";
import { reprDefault } from "./repr-default";
import { requiredAfterDefault } from "./required-after-default";
import { setterWithoutGetter } from "./setter-without-getter";
import { shadowedBuiltin } from "./shadowed-builtin";
import { staleDocstring } from "./stale-docstring";
import { syntaxError } from "./syntax-error";
import { typeCount } from "./type-count";
import { unbalancedBrackets } from "./unbalanced-brackets";
import { unknownParameter } from "./unknown-parameter";
import { unknownType } from "./unknown-type";
import { wrongArrow } from "./wrong-arrow";

/** In the order of docs/rules.md. */
export const RULES: readonly Rule[] = [
  unbalancedBrackets,
  wrongArrow,
  typeCount,
  unknownParameter,
  unknownType,
  syntaxError,
  requiredAfterDefault,
  repeatedParameter,
  keywordName,
  missingSelf,
  cppType,
  reprDefault,
  invalidSubscript,
  missingImport,
  shadowedBuiltin,
  loneOverload,
  repeatedOverload,
  catchAllOverload,
  setterWithoutGetter,
  repeatedDeclaration,
  initReturnsValue,
  missingDeclaration,
  extraDeclaration,
  driftedDeclaration,
  staleDocstring,
];
