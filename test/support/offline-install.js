// Installs a packed autograde with no network. Its dependencies are linked, and a development dependency is out of its
// reach. Run as a program, it stands in for `npm install ... --prefix FOLDER TARBALL`.
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { extract } from "tar";

/** Gives the package's folder. */
export async function installOffline(tarball, project) {
  const link = (target, name) => {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(target, join(project, "node_modules", name));
  };
  const installed = join(project, "node_modules", "autograde");
  mkdirSync(installed, { recursive: true });
  await extract({ file: tarball, cwd: installed, strip: 1 });

  const { bin, dependencies } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) {
    link(fileURLToPath(new URL(`../../node_modules/${name}`, import.meta.url)), name);
  }
  chmodSync(join(installed, bin.autograde), 0o755);
  link(join(installed, bin.autograde), ".bin/autograde");
  return installed;
}

const args = process.argv.slice(2);
if (process.argv[1] === fileURLToPath(import.meta.url) && args.at(-1).endsWith(".tgz")) {
  await installOffline(args.at(-1), args[args.indexOf("--prefix") + 1]);
}
