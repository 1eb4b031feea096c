// Each of these keeps code that is seldom run out of the way of a cold start.

/**
 * The tables of legacy encodings are a file of their own, which all the bundles share.
 * @type {import("esbuild").Plugin}
 */
export const sharedEncodings = {
  name: "shared-encodings",
  setup(build) {
    build.onResolve({ filter: /^iconv-lite$/ }, () => ({ path: "./encodings.js", external: true }));
  },
};

/**
 * `main.ts` loads only the command that is run, and the launcher gives this bundle no other.
 * @type {import("esbuild").Plugin}
 */
export const withoutOtherCommands = {
  name: "without-other-commands",
  setup(build) {
    build.onResolve({ filter: /^\.\// }, ({ path, importer, kind }) => {
      const isCommand = kind === "dynamic-import" && /cli[\\/]main\.ts$/.test(importer);
      return isCommand && !/generate|shared/.test(path) ? { path, external: true } : undefined;
    });
  },
};

/**
 * commander loads Node's process and network modules for a feature that we do not use.
 * @type {import("esbuild").Plugin}
 */
export const lazyChildProcess = {
  name: "lazy-child-process",
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules[\\/]commander/.test(importer) ? { path, namespace: "lazy" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, key) => require("${path}")[key] });`,
    }));
  },
};
