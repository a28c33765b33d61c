// Runs the bundled command, from V8's compiled form of it if the build left one for this Node.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const filename = join(__dirname, 'build', 'cli.cjs');
const cache = join(__dirname, 'build', `cli-${process.version}-${process.platform}-${process.arch}.cache`);

/** Each of these takes milliseconds to load, and a small run never calls it. */
const SELDOM_USED = ['node:child_process', 'node:crypto', 'node:v8'];
const load = createRequire(filename);
const lazyRequire = (name) =>
  SELDOM_USED.includes(name) ? new Proxy({}, { get: (_, key) => load(name)[key] }) : load(name);

try {
  if (!existsSync(filename)) throw new Error(`${filename} is missing. Run "npm ci" to build the program.`);
  const source = readFileSync(filename, 'latin1');
  const isSaving = process.env.FLOE_SAVE_CODE;
  const cachedData = !isSaving && existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(source, { filename, cachedData });
  // V8 compiles a function when it is first called, so the build saves the cache at the end of a sample run.
  if (isSaving) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  script.runInThisContext()(lazyRequire, pathToFileURL(filename).href);
} catch (error) {
  // Node's own exit code for a crash is 1, which would read as "violations found".
  console.error(`drc: ${error.message}`);
  process.exitCode = 2;
}
