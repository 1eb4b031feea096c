import { join } from "node:path";
import { downloadAndUnzipVSCode, runVSCodeCommand } from "@vscode/test-electron";
import { run } from "../processes.mjs";
import { cacheFolder } from "../python-environment.mjs";

const DOWNLOAD = { cachePath: join(cacheFolder, "vscode"), version: "stable" };

/** @returns {Promise<import("./choose.mjs").Editor>} */
export async function downloadDesktop() {
  const executable = await downloadAndUnzipVSCode(DOWNLOAD);
  // A terminal inside VS Code sets this, and it would turn the editor into a plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  return {
    name: "desktop VS Code",
    install: (profile, vsixes) =>
      runVSCodeCommand(
        [...profile.flags, ...vsixes.flatMap((vsix) => ["--install-extension", vsix])],
        DOWNLOAD,
      ),
    // `runTests` always trusts the workspace, so it could not run the suite of Restricted Mode.
    runSuite: (window, suite) =>
      run(
        executable,
        [
          ...argumentsOf(window),
          `--extensionDevelopmentPath=${suite.extension}`,
          `--extensionTestsPath=${suite.module}`,
        ],
        { env: { ...env, ...suite.env }, timeout: suite.timeout },
      ),
    show: (window) => run(executable, argumentsOf(window), { env, quiet: true }),
  };
}

/** @param {import("./choose.mjs").EditorWindow} window */
function argumentsOf({ profile, workspace, isTrusted }) {
  return [
    workspace,
    ...profile.flags,
    // The sandbox's helper works only when root owns it, which no plain download does.
    ...(process.platform === "linux" ? ["--no-sandbox"] : []),
    "--disable-updates",
    "--skip-welcome",
    "--skip-release-notes",
    ...(isTrusted ? ["--disable-workspace-trust"] : []),
  ];
}
