import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../processes.mjs";

/** A quiet editor that asks nothing and fetches nothing. */
const SETTINGS = {
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
};

/** A temporary home for an editor, so that the user's own settings and extensions stay out of it. */
export class Profile {
  folder = realpathSync(mkdtempSync(join(tmpdir(), "stubwright-")));
  userData = join(this.folder, "data");
  extensions = join(this.folder, "extensions");
  flags = ["--user-data-dir", this.userData, "--extensions-dir", this.extensions];

  /** @param {Record<string, unknown>} [settings] */
  constructor(settings = {}) {
    mkdirSync(join(this.userData, "User"), { recursive: true });
    const all = JSON.stringify({ ...SETTINGS, ...settings }, null, 2);
    writeFileSync(join(this.userData, "User/settings.json"), all);
  }

  /**
   * @param {string} name
   * @returns {string} a new copy of the example project
   */
  copyExample(name) {
    const copy = join(this.folder, name);
    cpSync(join(root, "test/workspace"), copy, { recursive: true });
    return copy;
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
