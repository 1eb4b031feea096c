import * as v from "valibot";
import { type ProbeContext, runProbe } from "./probe";
import { searchFolders } from "./search-path";

const IMPORT_PATH = v.object({ folders: v.array(v.string()) });

/** The interpreter's own `sys.path`, without the project's folders. */
export async function importPathOf(context: ProbeContext): Promise<string[]> {
  const { folders } = await runProbe({ kind: "import_path" }, IMPORT_PATH, context);
  const own = searchFolders(context);
  return folders.filter((folder) => !own.includes(folder));
}
