/** `npm start [-- PATH...]`: builds, generates stubs, shows one, and packs the extension. */
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { installAndBuild } from "./dependencies.mjs";
import { main, node, root } from "./processes.mjs";
import { howToInstall, packVsix } from "./vsix.mjs";

const OUTPUT = join(root, "out/stubs");
const SHOWN_LINES = 60;

await main(async () => {
  const args = process.argv.slice(2);
  // npm runs a script in the repository, and says here where it was itself started.
  const started = process.env.INIT_CWD ?? process.cwd();
  await installAndBuild();

  console.log(`Generating the stubs of ${args.join(" ") || "the example project"}.`);
  rmSync(OUTPUT, { recursive: true, force: true });
  const cwd = args.length ? started : join(root, "test/workspace");
  await node([join(root, "dist/cli.js"), "generate", ...args, "-o", OUTPUT], { cwd }).catch(() => {
    // The command has said what went wrong, and the other stubs are still worth showing.
    process.exitCode = 1;
  });

  const stub = stubToShow();
  if (!stub) throw new Error("No stub was generated.");
  const { name, lines } = stub;
  const rest = lines.length > SHOWN_LINES ? [`(${lines.length - SHOWN_LINES} more lines)`] : [];
  const shown = [...lines.slice(0, SHOWN_LINES), ...rest].map((line) => `  ${line}`.trimEnd());
  console.log(`\nThe stubs are in ${relative(started, OUTPUT)}. This is ${name}:`);
  console.log(`\n${shown.join("\n")}\n`);

  console.log(howToInstall(await packVsix()));
});

/** The one whose opening has the most functions: some open with pages of docstring or imports. */
function stubToShow() {
  if (!existsSync(OUTPUT)) return undefined;
  return readdirSync(OUTPUT, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".pyi"))
    .map((name) => {
      const lines = readFileSync(join(OUTPUT, name), "utf8").trimEnd().split("\n");
      const functions = lines.slice(0, SHOWN_LINES).filter((line) => /^\s*def /.test(line));
      return { name, lines, functions };
    })
    .sort((a, b) => b.functions.length - a.functions.length)[0];
}
