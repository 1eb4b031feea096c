import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { root } from "./processes.mjs";

/** Licences that ask only that their notice go with the code. */
const PERMISSIVE = ["0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "MIT"];

/** For saxes, whose package names this licence and leaves out its text. */
const ISC = `Permission to use, copy, modify, and/or distribute this software for any purpose with or
without fee is hereby granted, provided that the above copyright notice and this permission notice
appear in all copies.

THE SOFTWARE IS PROVIDED "AS IS" AND THE AUTHOR DISCLAIMS ALL WARRANTIES WITH REGARD TO THIS
SOFTWARE INCLUDING ALL IMPLIED WARRANTIES OF MERCHANTABILITY AND FITNESS. IN NO EVENT SHALL THE
AUTHOR BE LIABLE FOR ANY SPECIAL, DIRECT, INDIRECT, OR CONSEQUENTIAL DAMAGES OR ANY DAMAGES
WHATSOEVER RESULTING FROM LOSS OF USE, DATA OR PROFITS, WHETHER IN AN ACTION OF CONTRACT, NEGLIGENCE
OR OTHER TORTIOUS ACTION, ARISING OUT OF OR IN CONNECTION WITH THE USE OR PERFORMANCE OF THIS
SOFTWARE.`;

const TYPESHED = `typeshed (Apache-2.0, with parts under MIT)

The folder typeshed holds its stubs of the standard library, compiled to JSON, with their licence.
`;

/**
 * Writes the notice of every package that has code in `dist/`.
 * @param {string[]} inputs the path of each file that was bundled or copied
 */
export function writeLicenses(inputs) {
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = new Set([...folders].map((folder) => noticeOf(resolve(root, folder))));
  const parts = ["Stubwright includes these packages.\n", ...[...notices].sort(), TYPESHED];
  writeFileSync(join(root, "dist/THIRD-PARTY-LICENSES.txt"), parts.join(`\n${"-".repeat(80)}\n\n`));
}

/** @param {string} folder */
function noticeOf(folder) {
  /** @param {string} file */
  const read = (file) => readFileSync(join(folder, file), "utf8");
  const { name, version, license, author } = JSON.parse(read("package.json"));
  if (!PERMISSIVE.includes(license)) {
    throw new Error(`${name} is under ${license}. See whether it may be bundled with MIT code.`);
  }
  const file = readdirSync(folder).find((each) => /^licen[sc]e/i.test(each));
  if (!file && license !== "ISC") throw new Error(`${name} ships no licence file to include.`);
  const text = file ? read(file).trim() : `Copyright (c) ${author} and contributors\n\n${ISC}`;
  return `${name} ${version} (${license})\n\n${text}\n`;
}
