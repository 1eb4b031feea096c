import { dirname, join, resolve } from "node:path";
import * as v from "valibot";
import type { Context } from "../../context";
import { cachedByFile } from "../../io/file-cache";
import { entriesOf, isFile, textIfReadable } from "../../io/files";

/** What the compiler is told when it builds a file. */
export interface CompileFlags {
  includeFolders: string[];
  /** As lines of `#define`. */
  definitions: string;
}

const NAME = "compile_commands.json";

/** From the first compilation database that lists the file: in the root, or in a build folder below it. */
export function compileFlagsOf(
  source: string,
  root: string,
  context: Context,
): CompileFlags | undefined {
  const builds = entriesOf(root)
    .filter((name) => /^(?:_?build|cmake-build|out$)/.test(name))
    .map((name) => join(root, name));
  const folders = [
    root,
    ...builds.flatMap((build) => [build, ...entriesOf(build).map((name) => join(build, name))]),
  ];
  context.dependOn(join(root, NAME));
  for (const path of folders.map((folder) => join(folder, NAME)).filter(isFile)) {
    context.dependOn(path);
    const commands = commandsIn(path);
    const message =
      "this is no list of compile commands, so its include paths and definitions are not used. Generate it again.";
    if (!commands)
      context.report({ rule: "bad-compile-commands", severity: "warning", message, file: path });
    const folderOf = ({ directory }: Command): string => resolve(dirname(path), directory);
    const command = commands?.find((each) => resolve(folderOf(each), each.file) === source);
    if (command)
      return flagsOf(command.arguments ?? wordsOf(command.command ?? ""), folderOf(command));
  }
  return undefined;
}

const COMMAND = v.object({
  directory: v.string(),
  file: v.string(),
  command: v.optional(v.string()),
  arguments: v.optional(v.array(v.string())),
});

type Command = v.InferOutput<typeof COMMAND>;

const commandsIn = cachedByFile((path): Command[] | undefined => {
  try {
    return v.parse(v.array(COMMAND), JSON.parse(textIfReadable(path)));
  } catch {
    return undefined;
  }
}, 8);

function flagsOf(words: string[], directory: string): CompileFlags {
  const flags: CompileFlags = { includeFolders: [], definitions: "" };
  for (const [index, word] of words.entries()) {
    const [, option, attached] =
      /^(?:[-/]([IDU])|-(?:isystem|iquote|idirafter))(.*)$/s.exec(word) ?? [];
    const value = attached || words[index + 1];
    // `/Users/x.cpp` is a path, and no option of MSVC.
    if (
      attached === undefined ||
      !value ||
      (word.startsWith("/") && option !== "I" && /^\w*\//.test(attached))
    )
      continue;
    if (option === "U") flags.definitions += `#undef ${value}\n`;
    else if (option === "D")
      flags.definitions += `#define ${value.includes("=") ? value.replace("=", " ") : `${value} 1`}\n`;
    else flags.includeFolders.push(resolve(directory, value));
  }
  return flags;
}

/** As a shell splits them. A backslash only protects a quote or a blank, since Windows has it in paths. */
function wordsOf(command: string): string[] {
  const words = command.match(/(?:\\["' ]|"(?:\\"|[^"])*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/\\(["' ])|'([^']*)'|"/g, "$1$2"));
}
