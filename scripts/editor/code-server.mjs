import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { run } from "../processes.mjs";
import { launchBrowser } from "./browser.mjs";

/**
 * @typedef {Awaited<ReturnType<typeof import("./install-code-server.mjs").installCodeServer>>} Installed
 * @typedef {import("./choose.mjs").EditorWindow} EditorWindow
 */

const QUIET = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
const SUITE_MARK = "[suite] ";
const PRESS_MARK = "[press] ";

/**
 * @param {Installed} installed
 * @returns {import("./choose.mjs").Editor}
 */
export function codeServer(installed) {
  return {
    name: "code-server",
    install(profile, vsixes) {
      const installs = vsixes.flatMap((vsix) => ["--install-extension", vsix]);
      const options = { env: environmentOf(profile), quiet: true };
      return run(installed.node, [installed.entry, ...profile.flags, ...installs], options);
    },
    runSuite: (window, suite) =>
      withPage(installed, window, { ...suite.env, STUBWRIGHT_TEST_HAS_KEYS: "1" }, (page, url) =>
        runSuite(page, url, suite),
      ),
    async show(window) {
      // It stays up for long, and its terminal is a shell for whoever can reach the port.
      const PASSWORD = randomBytes(6).toString("hex");
      const { url, stop } = await serve(installed, window, ["--auth", "password"], { PASSWORD });
      console.log(`\nOpen ${url}\nThe password is ${PASSWORD}. Press Ctrl+C to stop.`);
      await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
      await stop();
    },
  };
}

/**
 * Starts code-server and a browser for as long as `use` runs. `use` goes to the address itself.
 * @template T
 * @param {Installed} installed
 * @param {EditorWindow} window
 * @param {Record<string, string>} env
 * @param {(page: import("playwright-core").Page, url: URL) => Promise<T>} use
 */
export async function withPage(installed, window, env, use) {
  // Without the driver, a suite's output and end never reach the page.
  const flags = ["--auth", "none", "--vscode-option", "enable-smoke-test-driver"];
  const { url, stop } = await serve(installed, window, flags, env);
  try {
    const browser = await launchBrowser();
    try {
      return await use(await browser.newPage({ viewport: { width: 1200, height: 700 } }), url);
    } finally {
      await browser.close();
    }
  } finally {
    await stop();
  }
}

/**
 * @param {import("playwright-core").Page} page
 * @param {URL} url
 * @param {import("./choose.mjs").Suite} suite
 */
async function runSuite(page, url, suite) {
  /** @type {(code: number) => void} */
  let exit = () => {};
  const exited = new Promise((resolve, reject) => {
    exit = resolve;
    page.on("crash", () => reject(new Error("The browser crashed.")));
    setTimeout(() => reject(new Error("The suite did not end in time.")), suite.timeout).unref();
  });
  await page.exposeFunction("codeAutomationExit", exit);
  /** What the editor itself says matters only when the suite fails. */
  const errors = new Set();
  /** @type {(level: string, args: unknown[]) => void} */
  const relay = (level, args) => {
    const text = args.join(" ");
    if (text.startsWith(SUITE_MARK)) console.log(`  ${text.slice(SUITE_MARK.length)}`);
    else if (text.startsWith(PRESS_MARK))
      page.keyboard.press(text.slice(PRESS_MARK.length)).catch(() => {});
    else if (level === "error") errors.add(`editor: ${text.split("\n")[0]}`);
  };
  await page.exposeFunction("codeAutomationLog", relay);
  /** @param {string} path */
  const remote = (path) => `vscode-remote://${url.host}${encodeURI(path)}`;
  const payload = [
    ["extensionDevelopmentPath", remote(suite.extension)],
    ["extensionTestsPath", remote(suite.module)],
  ];
  url.searchParams.set("payload", JSON.stringify(payload));
  const [code] = await Promise.all([exited, page.goto(url.href, { timeout: suite.timeout })]);
  if (code !== 0) throw new Error([...errors, "The editor suite failed."].join("\n"));
}

/**
 * @param {Installed} installed
 * @param {EditorWindow} window
 * @param {string[]} flags
 * @param {Record<string, string>} env
 */
async function serve({ node, entry }, { profile, workspace, isTrusted }, flags, env) {
  const trust = isTrusted ? ["--disable-workspace-trust"] : [];
  const args = [
    entry,
    ...profile.flags,
    "--bind-addr",
    "127.0.0.1:0",
    ...QUIET,
    ...trust,
    ...flags,
  ];
  // Its own process group, so that the extension host and the language server end with it.
  const child = spawn(node, args, {
    env: { ...environmentOf(profile), ...env },
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  const exited = once(child, "exit");
  const end = () => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has ended by itself.
    }
  };
  process.once("exit", end);
  const stop = async () => {
    process.off("exit", end);
    end();
    await exited;
  };

  let output = "";
  child.stderr.on("data", (text) => {
    output += text;
  });
  for await (const line of createInterface(child.stdout)) {
    output += `${line}\n`;
    const address = /listening on (http:\S+)/.exec(line)?.[1];
    if (!address) continue;
    setImmediate(() => child.stdout.resume());
    const url = new URL(address);
    url.searchParams.set(workspace.endsWith(".code-workspace") ? "workspace" : "folder", workspace);
    return { url, stop };
  }
  await stop();
  throw new Error(`${output}code-server did not start.`);
}

/** @param {EditorWindow["profile"]} profile */
function environmentOf({ folder }) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VSCODE|XDG)_/.test(name));
  return { ...Object.fromEntries(inherited), HOME: folder, EXTENSIONS_GALLERY: "{}" };
}
