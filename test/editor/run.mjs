import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { Profile } from "../../scripts/editor/profile.mjs";
import { node, root } from "../../scripts/processes.mjs";
import { packExtension, packVsix } from "../../scripts/vsix.mjs";

/** This only ends a hang. */
const TIMEOUT_MS = 600_000;

const PYTHON_EXTENSIONS = ["python", "vscode-python-envs"];

/**
 * Packs the extension, installs it in a new profile, and runs the suite in a trusted window, in
 * a restricted one with two folders, and in a bare folder.
 * `STUBWRIGHT_TEST_NAME` picks the tests whose names contain it.
 * @param {import("../../scripts/editor/choose.mjs").Editor} editor
 * @param {string} python an interpreter with C headers
 */
export async function runEditorSuite(editor, python) {
  const profile = new Profile();
  try {
    await node(["scripts/build.mjs"]);
    const standIns = PYTHON_EXTENSIONS.map((name) => packStandIn(profile, name));
    await editor.install(profile, await Promise.all([packVsix(profile.folder), ...standIns]));
    // The suite's own extension is empty, so the one under test is the installed one.
    const extension = await writeExtension(profile, "stubwright-tests", "suite", "suite/index.ts");
    const module = join(extension, "main.js");
    const env = {
      STUBWRIGHT_TEST_PYTHON: python,
      STUBWRIGHT_CACHE_DIR: join(profile.folder, "cache"),
    };
    /** @type {Error[]} */
    const failures = [];
    for (const name of ["trusted", "restricted", "bare"]) {
      const isTrusted = name !== "restricted";
      console.log(`A ${name} workspace, in ${editor.name}:`);
      const folder =
        name === "bare"
          ? mkdtempSync(join(profile.folder, "bare-"))
          : profile.copyExample(`${name} café`);
      const workspace = isTrusted
        ? folder
        : writeWorkspace(profile, [folder, profile.copyExample("second")]);
      const suite = {
        extension,
        module,
        timeout: TIMEOUT_MS,
        env: { ...env, STUBWRIGHT_TEST_WINDOW: name },
      };
      await editor
        .runSuite({ profile, workspace, isTrusted }, suite)
        .catch((error) => failures.push(error));
    }
    if (failures.length) {
      throw new Error([logsOf(profile), ...failures.map(({ message }) => message)].join("\n"));
    }
  } finally {
    profile.remove();
  }
}

/** @type {(profile: Profile, folders: string[]) => string} */
function writeWorkspace(profile, folders) {
  const file = join(profile.folder, "both.code-workspace");
  writeFileSync(file, JSON.stringify({ folders: folders.map((path) => ({ path })) }));
  return file;
}

/**
 * What the extension wrote to its output channel.
 * @param {Profile} profile
 */
function logsOf({ userData }) {
  return readdirSync(userData, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith("Stubwright.log"))
    .map((name) => `Stubwright's log:\n${readFileSync(join(userData, name), "utf8")}`)
    .join("\n");
}

/**
 * Microsoft's Python extensions come only from its marketplace. These answer to their names.
 * @type {(profile: Profile, name: string) => Promise<string>}
 */
async function packStandIn(profile, name) {
  const folder = await writeExtension(profile, "ms-python", name, "python-stand-in.ts");
  await packExtension(folder, `${folder}.vsix`);
  return `${folder}.vsix`;
}

/** @type {(profile: Profile, publisher: string, name: string, entry: string) => Promise<string>} */
async function writeExtension(profile, publisher, name, entry) {
  const folder = join(profile.folder, name);
  const manifest = {
    name,
    publisher,
    version: "0.0.1",
    engines: { vscode: "^1.91.0" },
    main: "./main.js",
    activationEvents: [],
    extensionKind: ["workspace"],
    capabilities: { untrustedWorkspaces: { supported: true } },
  };
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  await esbuild.build({
    entryPoints: [join(root, "test/editor", entry)],
    outfile: join(folder, "main.js"),
    bundle: true,
    platform: "node",
    external: ["vscode"],
  });
  return folder;
}
