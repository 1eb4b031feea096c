/** `npm run screenshots`: retakes `docs/images` by using the packed extension in code-server. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installAndBuild } from "./dependencies.mjs";
import { installCodeServer } from "./editor/install-code-server.mjs";
import { Profile } from "./editor/profile.mjs";
import { User } from "./editor/user.mjs";
import { main, root } from "./processes.mjs";
import { packVsix } from "./vsix.mjs";

const SETTINGS = {
  "breadcrumbs.enabled": false,
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.autoIndent": "none",
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: false },
  "editor.stickyScroll.enabled": false,
  "workbench.colorTheme": "Dark Modern",
};

/**
 * Each scene goes on from the one before, and ends when its picture is on the screen.
 * @type {Record<string, { size: [number, number], play(user: User, workspace: string): Promise<unknown> }>}
 */
const SCENES = {
  preview: {
    size: [1440, 730],
    async play(user) {
      await user.run("View: Close Primary Side Bar");
      await user.open("geometry/shapes.py");
      await user.see(".statusbar-item", "Stub: missing");
      await user.press("Control+S");
      await user.see(".statusbar-item", "Stub: current");
      await user.run("Stubwright: Preview Stub to the Side");
      await user.see(".view-line", "-> bool");
      await user.goTo(26);
    },
  },
  hover: {
    size: [900, 400],
    async play(user) {
      await user.run("View: Close Editors in Other Groups");
      await user.goTo(32, 10);
      await user.run("Show or Focus Hover");
      await user.see(".monaco-hover", "-> bool");
    },
  },
  edited: {
    size: [1300, 400],
    async play(user, workspace) {
      const stub = join(workspace, "geometry/shapes.pyi");
      const text = readFileSync(stub, "utf8");
      writeFileSync(stub, text.replace("unit: Unit = ", "unit: Unit | str = "));
      await (await user.see(".statusbar-item", "Stub: edited")).click();
      await user.see(".editor-actions .action-label", "Keep My Edits");
      await user.see(".view-line", "| str");
    },
  },
  "likely-type": {
    size: [900, 400],
    async play(user, workspace) {
      const source =
        'import textwrap\n\n\ndef show(text, sink):\n    sink.put(textwrap.dedent(text))\n\n\ndef greet(who):\n    print(who)\n\n\ndef main():\n    greet("you")\n';
      writeFileSync(join(workspace, "geometry/notes.py"), source);
      await user.run("View: Close All Editors");
      await user.open("geometry/notes.py");
      await user.press("Control+S");
      await user.see(".statusbar-item", "Stub: current");
      await user.open("geometry/notes.pyi");
      await user.see(".view-line", "who: str");
      await user.goTo(3, 12);
      await user.press("Control+.");
      await user.see(".action-widget", "Accept");
    },
  },
  "quick-fix": {
    size: [900, 400],
    async play(user) {
      await user.press("Escape");
      await user.run("View: Close All Editors");
      await user.open("legacy/units.pyi");
      await user.page.locator(".squiggly-error").first().waitFor();
      await user.goTo(8, 18);
      await user.press("Control+.");
      await user.see(".action-widget", "self");
    },
  },
  "stubs-view": {
    size: [900, 400],
    async play(user) {
      await user.press("Escape");
      await user.open("geometry/__init__.py");
      await user.press("Control+S");
      await user.see(".statusbar-item", "Stub: current");
      await user.run("Explorer: Focus on Stubs View");
      await user.see(".monaco-list-row", "% typed");
      // The sash at the side bar's right edge.
      const edge = await user.page.locator(".part.sidebar").boundingBox();
      await user.page.mouse.move((edge?.x ?? 0) + (edge?.width ?? 0) + 1, 200);
      await user.page.mouse.down();
      await user.page.mouse.move(480, 200, { steps: 5 });
      await user.page.mouse.up();
      await user.page.mouse.move(800, 300);
    },
  },
};

await main(async () => {
  const [installed] = await Promise.all([installCodeServer(), installAndBuild()]);
  const { codeServer, withPage } = await import("./editor/code-server.mjs");
  const profile = new Profile(SETTINGS);
  try {
    await codeServer(installed).install(profile, [await packVsix(profile.folder)]);
    const workspace = profile.copyExample("example");
    await withPage(installed, { profile, workspace, isTrusted: true }, {}, async (page, url) => {
      const user = new User(page);
      page.setDefaultTimeout(120_000);
      await page.goto(url.href);
      await user.see(".pane-header", "Stubs");
      for (const [name, { size, play }] of Object.entries(SCENES)) {
        await page.setViewportSize({ width: size[0], height: size[1] });
        await play(user, workspace);
        // Colours arrive after the text does.
        await page.waitForTimeout(1500);
        await page.screenshot({ path: join(root, `docs/images/${name}.png`) });
        console.log(`docs/images/${name}.png`);
      }
    });
  } finally {
    profile.remove();
  }
});
