import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installAndBuild } from "../../scripts/dependencies.mjs";
import { cacheFolder } from "../../scripts/python-environment.mjs";

/** Builds Stubwright, and installs the pinned peers and packages into an environment of their own. */
export async function preparePeers() {
  await installAndBuild();
  const folder = join(cacheFolder, "peers");
  const program = (name) => join(folder, "bin", name);
  if (!existsSync(program("pip"))) execFileSync("python3", ["-m", "venv", folder]);
  const requirements = fileURLToPath(new URL("requirements.txt", import.meta.url));
  execFileSync(
    program("pip"),
    ["install", "-q", "--disable-pip-version-check", "-r", requirements],
    { stdio: "inherit" },
  );
  const askSite = ["-c", "import sysconfig; print(sysconfig.get_path('purelib'))"];
  return { program, site: execFileSync(program("python"), askSite, { encoding: "utf8" }).trim() };
}
