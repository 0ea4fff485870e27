// Bundles the grader and its packages into dist/. Opening their 700 modules one by one would be much of a grade's time.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { root } from "../bin/compiled.js";

/** The files that are opened by their paths. Each keeps its place under dist/. */
const ENTRIES = [
  "harness/cli/main.ts",
  "harness/index.ts",
  "harness/batch/worker-main.ts",
  "harness/rubric/resolve-hook.ts",
];

/** Bundled CommonJS packages call `require` for Node's own modules. */
const REQUIRE = 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);';

/**
 * Leaves `import()` of a CommonJS package to Node, since a chunk of its own would have a default export alone.
 * @type {import("esbuild").Plugin}
 */
const lazyCommonJs = {
  name: "lazy-commonjs",
  setup({ onResolve }) {
    onResolve({ filter: /^[\w@][^:]*$/ }, ({ kind, path }) => {
      const folder = join("node_modules", path);
      if (kind !== "dynamic-import" || !existsSync(join(root, folder, "package.json"))) return undefined;
      return manifestOf(folder).type === "module" ? undefined : { external: true };
    });
  },
};

/** @returns {Promise<boolean>} False when the sources do not compile, which esbuild has then explained. */
export async function bundle() {
  const result = await build({
    absWorkingDir: root,
    entryPoints: [...ENTRIES, ...bundledChecks()],
    outbase: ".",
    outdir: "dist",
    // package-root.ts takes itself to be one folder down.
    chunkNames: "harness/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: ["tsx"],
    plugins: [lazyCommonJs],
    banner: { js: REQUIRE },
    metafile: true,
  }).catch((error) => {
    if (!error.errors) throw error;
  });
  if (result) writeFileSync(join(root, "dist", "LICENSES.txt"), licences(Object.keys(result.metafile.inputs)));
  return result !== undefined;
}

/** @returns {string[]} The files that the bundled assignments name as `FILE#EXPORT`. */
function bundledChecks() {
  const named = readdirSync(join(root, "rubrics"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".yaml"))
    .flatMap((file) => {
      const checks = readFileSync(join(root, "rubrics", file), "utf8").matchAll(/([\w./-]+\.ts)#/g);
      return [...checks].map(([, path]) => join("rubrics", dirname(file), path));
    });
  return [...new Set(named)];
}

/**
 * The licence of each package whose code is in the bundle.
 * @param {string[]} inputs
 */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...packages].sort().map((folder) => {
    const { name, version, license } = manifestOf(folder);
    const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), "utf8") : ""}`;
  });
  return texts.join("\n\n");
}

/** @param {string} folder */
function manifestOf(folder) {
  return JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
}
