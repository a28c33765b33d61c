// Bundles the command, the library, the worker and the viewer's page into bin/build.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import buildKernels from './build-kernels.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const target = join(root, 'bin/build');

const common = { absWorkingDir: root, outdir: target, bundle: true, metafile: true, logLevel: 'warning' };
// Piscina starts its threads from a file inside its own package, and the library's types refer to Zod's.
const forNode = { ...common, platform: 'node', target: 'node20', external: ['piscina', 'zod'] };

const BUNDLES = [
  // One CommonJS script, as only that can be run from a code cache. A dynamic import still defers its module's set-up.
  {
    ...forNode,
    entryPoints: { cli: 'src/cli/main.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: '(function (require, bundleUrl) {' },
    footer: { js: '})' },
  },
  {
    ...forNode,
    entryPoints: {
      index: 'src/index.ts',
      worker: 'src/engine/worker.ts',
      'faults-worker': 'src/faults/areas/worker.ts',
    },
    format: 'esm',
    banner: {
      js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
    },
  },
  {
    ...common,
    entryPoints: ['main.ts', 'style.css', 'body.html'].map((file) => ({
      in: `src/report/viewer/page/${file}`,
      out: 'page',
    })),
    loader: { '.html': 'copy' },
    target: 'es2022',
    minify: true,
  },
];

/** The licence of every package that a bundle holds code from. */
function licences(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const read = (file) => readFileSync(join(root, folder, file), 'utf8').trim();
    const { name, version, license } = JSON.parse(read('package.json'));
    const files = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`${name} ${version} (${license})`, ...files.map(read)].join('\n\n');
  });
  return `${notices.sort().join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

/** ASCII is read several times as fast. esbuild escapes other characters everywhere but in regular expressions. */
function makeAscii(path) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
}

/** Stored results are good only for the code that made them. */
function saveDigest() {
  const hash = createHash('sha1');
  for (const file of readdirSync(target).sort()) {
    if (/\.(c?js|wasm)$/.test(file)) hash.update(readFileSync(join(target, file)));
  }
  writeFileSync(join(target, 'digest.txt'), hash.digest('base64'));
}

function saveCompiledCode() {
  const out = mkdtempSync(join(tmpdir(), 'floe-'));
  const layout = join(out, 'inverter.gds');
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, FLOE_SAVE_CODE: '1' };
  const drc = (...words) => spawnSync(process.execPath, ['bin/command.cjs', ...words], { cwd: root, env });
  drc('convert', 'samples/inverter/inverter.cmd', layout);
  drc('run', 'samples/inverter/rules.rul', layout, join(out, 'sample'));
  rmSync(out, { recursive: true });
}

await buildKernels();
for (const file of readdirSync(target)) if (/\.(c?js|cache)$/.test(file)) rmSync(join(target, file));
writeFileSync(join(target, 'LICENSES.txt'), licences(await Promise.all(BUNDLES.map((bundle) => build(bundle)))));
makeAscii(join(target, 'cli.cjs'));
saveDigest();
saveCompiledCode();
