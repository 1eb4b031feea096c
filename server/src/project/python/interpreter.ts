import { accessSync, constants } from "node:fs";
import { basename, delimiter, isAbsolute, join, resolve } from "node:path";
import { Failure } from "../../model/finding";
import type { Context } from "../context";
import { isFile, isFolder } from "../io/files";

export interface Host {
  env: NodeJS.ProcessEnv;
  platform: NodeJS.Platform;
}

const WORKSPACE_ENVIRONMENTS = [".venv", "venv", "env", ".env", ".conda"];
const WAY_OUT = "Name one with --python, the `python` key or the `stubwright.python` setting.";

/**
 * The configured interpreter, else the one that launched us, else that of the active or the
 * workspace's virtual environment, else the one on `PATH`. Starts nothing. Throws a `Failure` when
 * there is none.
 */
export function findInterpreter(
  { root, config }: Pick<Context, "root" | "config">,
  host: Host = process,
): string {
  if (config.python) {
    const found = configured(config.python, root, host);
    if (found) return found;
    const message = `this interpreter does not exist, or cannot be run. ${WAY_OUT}`;
    throw new Failure("no-interpreter", message, config.python);
  }
  const { STUBWRIGHT_DEFAULT_PYTHON, VIRTUAL_ENV, CONDA_PREFIX, CONDA_DEFAULT_ENV } = host.env;
  // Conda activates `base` in every shell, which says nothing about this project.
  const conda = CONDA_DEFAULT_ENV === "base" ? undefined : CONDA_PREFIX;
  const folders = [VIRTUAL_ENV, conda, ...WORKSPACE_ENVIRONMENTS.map((name) => join(root, name))];
  const names = host.platform === "win32" ? ["python", "python3", "py"] : ["python3", "python"];
  const found =
    (STUBWRIGHT_DEFAULT_PYTHON ? runnable(STUBWRIGHT_DEFAULT_PYTHON, host) : undefined) ??
    firstFound(folders, (folder) => (folder ? inEnvironment(folder, host) : undefined)) ??
    onPath(names, host);
  if (found) return found;
  throw new Failure("no-interpreter", `no Python interpreter was found. ${WAY_OUT}`, root);
}

/** Whether a change here may bring another interpreter, or give one another package. */
export const isPartOfEnvironment = (path: string): boolean =>
  WORKSPACE_ENVIRONMENTS.includes(basename(path)) ||
  /[\\/](?:pyvenv\.cfg|python3?(?:\.exe)?|site-packages[\\/][^\\/]+)$/.test(path);

function configured(python: string, root: string, host: Host): string | undefined {
  const fromPath = /[\\/]/.test(python) ? undefined : onPath([python], host);
  const path = resolve(root, python);
  return fromPath ?? (isFolder(path) ? inEnvironment(path, host) : runnable(path, host));
}

function inEnvironment(folder: string, host: Host): string | undefined {
  const places =
    host.platform === "win32"
      ? ["Scripts/python", "python", "bin/python"]
      : ["bin/python", "bin/python3"];
  return firstFound(places, (place) => runnable(join(folder, place), host));
}

/** Relative entries are passed over: they would run whatever the current folder holds. */
function onPath(names: string[], host: Host): string | undefined {
  const all = (host.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const among = (folders: string[]): string | undefined =>
    firstFound(names, (name) =>
      firstFound(folders, (folder) => runnable(join(folder, name), host)),
    );
  // Windows comes with a `python.exe` there, which opens the Store until Python is installed from it.
  const isStore = (folder: string): boolean => /[\\/]WindowsApps[\\/]?$/i.test(folder);
  return among(all.filter((folder) => !isStore(folder))) ?? among(all.filter(isStore));
}

function runnable(path: string, { platform }: Host): string | undefined {
  if (platform !== "win32") return allows(path, constants.X_OK) && isFile(path) ? path : undefined;
  const suffixes = /\.(exe|bat|cmd)$/i.test(path) ? [""] : [".exe", ".bat", ".cmd"];
  // `stat` fails on the aliases of the Microsoft Store, which run all the same.
  return suffixes.map((suffix) => path + suffix).find((each) => allows(each, constants.F_OK));
}

function allows(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

function firstFound<T>(items: T[], find: (item: T) => string | undefined): string | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}
