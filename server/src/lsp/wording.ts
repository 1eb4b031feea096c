/** The engine's messages name the command line's way out. These name an editor's. */
import { flagOf, optionEntries, settingOf } from "../project/config/options";
import { SECTION } from "./protocol";

/** `grantsTrust` is false for a client that has no way of its own to trust a workspace. */
export function inEditorWords(message: string, grantsTrust: boolean): string {
  const reworded = message
    .replace("pass --force", "choose “Overwrite”")
    .replace("Pass --keep-edits", "Choose “Keep My Edits”")
    .replace("`stubwright update`", "“Update Stubs from Source”")
    .replace("Pass --update", "Choose “Merge Docstrings, Replacing Those That Differ”")
    .replace("`stubwright merge`", "“Merge Docstrings”")
    .replace("`stubwright trace` again", "“Learn Types from Tests” again")
    .replace("Name one with -m or -p", "Name one under `packages` in the configuration")
    .replace("with --python, ", "with ")
    .replace(/(?<=\b(?:with|raise) )--[a-z-]+/g, (flag) => settingFor(flag) ?? flag);
  return grantsTrust ? reworded : reworded.replace("Trust the workspace first.", HOW_TO_TRUST);
}

export const HOW_TO_TRUST =
  "If you trust this workspace's code, start the server as `stubwright lsp --stdio --trusted`.";

function settingFor(flag: string): string | undefined {
  const [key] = optionEntries.find(([each]) => flagOf(each) === flag) ?? [];
  return key && `the \`${SECTION}.${settingOf(key)}\` setting`;
}
