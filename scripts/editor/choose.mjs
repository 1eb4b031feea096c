import { hasCodeServer, installCodeServer } from "./install-code-server.mjs";

/**
 * @typedef {object} EditorWindow
 * @property {import("./profile.mjs").Profile} profile
 * @property {string} workspace the folder or the `.code-workspace` file to open
 * @property {boolean} isTrusted if not, the window is in Restricted Mode
 *
 * @typedef {object} Suite
 * @property {string} extension the folder of an extension that hosts the suite
 * @property {string} module a script in it that exports `run()`
 * @property {Record<string, string>} env
 * @property {number} timeout in milliseconds
 *
 * @typedef {object} Editor
 * @property {string} name
 * @property {(profile: EditorWindow["profile"], vsixes: string[]) => Promise<unknown>} install
 * @property {(window: EditorWindow, suite: Suite) => Promise<unknown>} runSuite
 * @property {(window: EditorWindow) => Promise<unknown>} show until the user is done with it
 */

const CHOICES = ["desktop", "code-server"];

/**
 * Desktop VS Code where it can be shown and downloaded, or else code-server. `STUBWRIGHT_EDITOR`
 * names one of the two.
 * @param {Promise<unknown>} packages settles when npm's packages can be imported
 * @returns {Promise<Editor>}
 */
export async function chooseEditor(packages) {
  const asked = process.env.STUBWRIGHT_EDITOR;
  if (asked && !CHOICES.includes(asked)) {
    throw new Error(`STUBWRIGHT_EDITOR must be ${CHOICES.join(" or ")}, not ${asked}.`);
  }
  if (asked ? asked === "desktop" : hasDisplay() && !hasCodeServer()) {
    await packages;
    const { downloadDesktop } = await import("./desktop.mjs");
    try {
      return await downloadDesktop();
    } catch (error) {
      if (asked) throw error;
      console.log(`Desktop VS Code could not be downloaded (${error}), so code-server is used.`);
    }
  }
  const [installed] = await Promise.all([installCodeServer(), packages]);
  const { codeServer } = await import("./code-server.mjs");
  return codeServer(installed);
}

function hasDisplay() {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  return process.platform !== "linux" || Boolean(DISPLAY || WAYLAND_DISPLAY);
}
