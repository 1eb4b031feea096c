import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { firstPart, isIdentifier } from "../../model/names";
import { cachedByFile } from "../io/file-cache";

export const isBinaryName = (path: string): boolean => /\.(so|pyd)$/.test(path);

/** Tells an extension module from a plain shared library, without loading it. */
export function isExtensionModule(path: string): boolean {
  const name = basename(path);
  if (!isBinaryName(name) || !isIdentifier(firstPart(name))) return false;
  return hasEntryPoint(path);
}

/** A binary can have hundreds of megabytes, and is asked about when it is found and when it is read. */
const hasEntryPoint = cachedByFile((path): boolean => {
  const name = basename(path);
  const stem = firstPart(name) === "__init__" ? basename(dirname(path)) : firstPart(name);
  if (holdsAny(path, [`PyInit_${stem}\0`])) return true;
  if (holdsAny(path, [`PyModExport_${stem}\0`, "PyInitU_"])) return true;
  // Build tools tag plain libraries too. A tagged file that is no library yet is a broken module.
  return TAGGED.test(name) && !holdsAny(path, SYSTEM_IMPORTS);
});

const TAGGED = /\.(?:cpython-|pypy|graalpy|abi3)[^.]*\.so$|\.pyd$/;
/** One of these is in every finished library of Linux, macOS and Windows. */
const SYSTEM_IMPORTS = ["__cxa_finalize", "libSystem.B.dylib", "KERNEL32.dll"];

/** The builds of one module for any interpreter, given one of them or its path with no suffix. */
export function buildsOf(
  path: string,
  namesIn: (folder: string) => string[] = readdirSync,
): string[] {
  const stem = firstPart(basename(path));
  try {
    const names = namesIn(dirname(path)).filter((name) => firstPart(name) === stem);
    return names
      .filter(isBinaryName)
      .sort()
      .map((name) => join(dirname(path), name));
  } catch {
    return [];
  }
}

export function binaryNamesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter(isBinaryName);
  } catch {
    return [];
  }
}

/** The stub of a binary that has no submodules. */
export const stubBeside = (binary: string): string =>
  join(dirname(binary), `${firstPart(basename(binary))}.pyi`);

const BLOCK_BYTES = 1 << 18;
/** Longer than any symbol that is looked for, so none is cut in two. */
const OVERLAP_BYTES = 1024;

function holdsAny(path: string, symbols: string[]): boolean {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const block = Buffer.allocUnsafe(BLOCK_BYTES);
    for (let position = 0; ; position += BLOCK_BYTES - OVERLAP_BYTES) {
      const bytes = block.subarray(0, readSync(file, block, 0, BLOCK_BYTES, position));
      if (symbols.some((symbol) => bytes.includes(symbol))) return true;
      if (bytes.length < BLOCK_BYTES) return false;
    }
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
