import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { createFromConda, fillOnce } from "../../scripts/conda.mjs";
import { cacheFolder } from "../../scripts/python-environment.mjs";
import { CLI, folderWith, REPOSITORY } from "../support/folder";
import { hasProgram, need } from "../support/judges";

/** What a person would do. Each step waits for its result, and what was seen goes to `seen.json`. */
const STEPS = `
  local function await(what, check)
    assert(vim.wait(100000, check, 20), "never happened: " .. what)
  end
  local function stub_holds(text)
    return function()
      return vim.fn.filereadable("geo.pyi") == 1 and table.concat(vim.fn.readfile("geo.pyi")):find(text, 1, true) ~= nil
    end
  end
  local function first_answer(method, params)
    return vim.tbl_values(vim.lsp.buf_request_sync(0, method, params, 100000))[1].result
  end

  local deprecated = {}
  vim.deprecate = function(name) table.insert(deprecated, name) end

  local ok, failure = pcall(function()
    vim.cmd("edit geo.py")
    await("the start", function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
    vim.cmd("Stub")
    await("the first stub", stub_holds("def area"))

    vim.fn.append("$", { "def volume(r: float):", '    """Of a ball."""', 'tag = "😀"; volume(1)' })
    vim.fn.search("volume(1)")
    local hover = first_answer("textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16"))
    vim.cmd("write")
    await("the saved stub", stub_holds("Of a ball."))

    vim.cmd("edit geo.pyi")
    vim.fn.append("$", "mine: int")
    vim.cmd("write")
    await("the diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
    vim.fn.search("mine")
    local params = vim.lsp.util.make_range_params(0, "utf-16")
    params.context = { diagnostics = {} }
    local action = first_answer("textDocument/codeAction", params)[1]
    vim.lsp.get_clients()[1]:exec_cmd(action.command)
    await("the marker", stub_holds("# stubwright: keep"))
    vim.fn.writefile({ vim.fn.json_encode({ hover = hover.contents.value, action = action.title, deprecated = deprecated }) }, "seen.json")
  end)
  if not ok then io.stderr:write(failure) end
  vim.cmd(ok and "qall!" or "cquit")`;

test("the manual's Neovim recipe tracks, saves, hovers and keeps an edit", async (context) => {
  need(context, hasProgram("micromamba"), "micromamba, to install Neovim");
  // Debian's is older than the calls that are not deprecated.
  const [neovim, packages] = [join(cacheFolder, "neovim"), ["nvim=0.12.2"]];
  await fillOnce(neovim, packages, () => createFromConda(neovim, packages));
  const manual = readFileSync(join(REPOSITORY, "docs/language-server.md"), "utf8");
  const folder = folderWith({
    ".home/init.lua": /```lua\n([^]*?)```/.exec(manual)?.[1] ?? "",
    ".home/steps.lua": STEPS,
    ".home/stubwright": `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`,
    "pyproject.toml": "",
    "geo.py": "def area(r: float) -> float: ...\n",
  });
  const home = folder.path(".home");
  chmodSync(join(home, "stubwright"), 0o755);
  const args = ["--headless", "-n", "-i", "NONE", "-u", ".home/init.lua", "-S", ".home/steps.lua"];
  const done = spawnSync(join(neovim, "bin/nvim"), args, {
    cwd: folder.root,
    encoding: "utf8",
    timeout: 200_000,
    env: { HOME: home, PATH: home + delimiter + process.env.PATH },
  });
  expect(done.status, done.stderr).toBe(0);
  expect(JSON.parse(folder.read("seen.json"))).toEqual({
    hover: expect.stringMatching(/def volume\(r: float\)[^]*Of a ball/),
    action: "Keep my edits",
    deprecated: [],
  });
});
