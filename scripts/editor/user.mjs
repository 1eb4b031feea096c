/** Works a VS Code page with keys and the mouse. */
export class User {
  /** @param {import("playwright-core").Page} page */
  constructor(page) {
    this.page = page;
  }

  /** @param {string} title of a command in the palette */
  run(title) {
    return this.#pick("F1", title, title);
  }

  /** @param {string} path in the workspace */
  async open(path) {
    const name = path.split("/").at(-1) ?? path;
    await this.#pick("Control+P", path, name);
    await this.page.locator(`.tab.active[data-resource-name="${name}"]`).first().waitFor();
  }

  /** @type {(line: number, column?: number) => Promise<void>} */
  goTo(line, column = 1) {
    return this.#pick("Control+G", `${line}:${column}`, `line ${line}`);
  }

  /** @param {string} text */
  async type(text) {
    await this.page.keyboard.type(text, { delay: 15 });
  }

  /** @param {string} keys */
  press(keys) {
    return this.page.keyboard.press(keys);
  }

  /** @type {(selector: string, text: string | RegExp) => Promise<import("playwright-core").Locator>} */
  async see(selector, text) {
    const found = this.page.locator(selector, { hasText: text }).first();
    await found.waitFor();
    return found;
  }

  /** @type {(keys: string, typed: string, label: string) => Promise<void>} */
  async #pick(keys, typed, label) {
    await this.press(keys);
    await this.page.locator(".quick-input-box input").waitFor();
    await this.page.keyboard.insertText(typed);
    await this.see(".quick-input-list .monaco-list-row.focused", label);
    await this.press("Enter");
  }
}
