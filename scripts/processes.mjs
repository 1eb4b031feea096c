import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const isWindows = process.platform === "win32";

/**
 * A quiet program's output is held back, and shown only if it fails.
 * @typedef {import("node:child_process").SpawnOptions & { quiet?: boolean }} RunOptions
 */

/**
 * Runs a program in the repository, and rejects unless it exits with 0.
 * @param {string} program
 * @param {string[]} args
 * @param {RunOptions} [options]
 * @returns {Promise<string>} what a quiet program printed
 */
export function run(program, args, { quiet = false, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const stdio = quiet ? "pipe" : "inherit";
    const child = spawn(program, args, { cwd: root, stdio: ["ignore", stdio, stdio], ...options });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text) => {
        output += text;
      });
    }
    child.on("error", (error) => reject(new Error(`${program} did not start: ${error.message}`)));
    child.on("close", (code, signal) => {
      if (code === 0) return resolve(output);
      const command = [program, ...args].join(" ");
      reject(new Error(`${output}\`${command}\` ended with ${code ?? signal}.`));
    });
  });
}

/**
 * @param {string[]} args
 * @param {RunOptions} [options]
 */
export function node(args, options) {
  return run(process.execPath, args, options);
}

/**
 * @param {string[]} args
 * @param {RunOptions} [options]
 */
export function npm(args, options) {
  const all = [...args, "--no-audit", "--no-fund", "--no-update-notifier"];
  // `npm run` names the script behind npm, and so does a wheel's build that has none on PATH.
  const script = process.env.npm_execpath;
  if (script?.endsWith("npm-cli.js")) return node([script, ...all], options);
  // On Windows npm is a batch file, which only a shell starts.
  return run("npm", all, { ...options, shell: isWindows });
}

/**
 * The body of a script. A failure is a message and exit code 1, with no stack trace.
 * @param {() => Promise<unknown>} body
 */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  }
}
