// npm run bench [-- NAME...]: times whole processes, Floe beside KLayout, and prints a Markdown table.
// Needs KLayout, GNU time, and the corpus and peer decks in ../shared (or $FLOE_SHARED). docs/performance.md has more.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { clusterRow } from './cluster.js';
import { timeEdits, writeWiring } from './edit.js';
import { faultRows } from './faults.js';
import { HOTSPOT_LAYER, plantHotspots } from './hotspots.js';
import { tile } from './tile.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const shared = process.env.FLOE_SHARED ?? here('../../../shared');
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const CORE = join(shared, 'peer/core');
const design = (name) => join(shared, 'corpus/sky130/designs', name);
const CHIP = design('tt_um_pongsagon_tinygpu_v2.oas');

if (!existsSync(CHIP)) throw new Error(`${CHIP} is missing. Set FLOE_SHARED to the folder with corpus/ and peer/.`);
const work = mkdtempSync(join(tmpdir(), 'floe-bench-'));
const scratch = (name) => join(work, name);
process.on('exit', () => rmSync(work, { recursive: true, force: true }));

function timed(...command) {
  const start = performance.now();
  const { status, stderr, error } = spawnSync('time', ['-f', '%M', '-o', scratch('usage'), ...command]);
  const seconds = (performance.now() - start) / 1000;
  if (error || status > 1) throw new Error(`${command.join(' ')}: ${error ?? stderr}`);
  const kilobytes = Number(readFileSync(scratch('usage'), 'utf8').trim().split('\n').at(-1));
  return { seconds, megabytes: kilobytes / 1024, clean: status === 0 };
}

function median(run, rounds = ROUNDS) {
  const runs = Array.from({ length: rounds }, run).sort((a, b) => a.seconds - b.seconds);
  return { ...runs[rounds >> 1], megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
}

const floe = (deck, layout, ...options) =>
  timed(process.execPath, here('../../bin/drc.js'), 'run', deck, layout, scratch('out'), ...options);

function klayout(script, variables) {
  const settings = Object.entries(variables).flatMap(([name, value]) => ['-rd', `${name}=${value}`]);
  const result = timed('klayout', '-b', '-r', script, ...settings);
  if (!result.clean) throw new Error(`KLayout failed on ${script}`);
  return result;
}

function peer(deck, input, more = {}) {
  const result = klayout(`${deck}.drc`, { input, report: scratch('peer.lyrdb'), mode: 'deep', ...more });
  return { ...result, clean: !readFileSync(scratch('peer.lyrdb'), 'utf8').includes('<item>') };
}

function made(kind, name, more) {
  klayout(here('layouts.py'), { kind, output: scratch(name), ...more });
  return scratch(name);
}

function once(make) {
  let value;
  return () => {
    value ??= make();
    return value;
  };
}

const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
const row = (what, ours, against, theirs, ratio = `${(theirs.seconds / ours.seconds).toFixed(1)} times as fast`) =>
  console.log(`| ${what} | ${shown(ours)} | ${against}: ${shown(theirs)} | ${ratio} |`);
const share = (ours, theirs) => `${(ours.seconds / theirs.seconds).toFixed(2)} of the time`;

function race(what, ours, theirs) {
  if (ours.clean !== theirs.clean) throw new Error(`${what}: the tools disagree on whether the layout is clean`);
  row(what, ours, 'KLayout', theirs);
}

/** The two take turns, so that a change in the machine's speed falls on both. */
function raceOn(what, deck, layout, top) {
  const ours = () => floe(`${deck}.rul`, layout, ...(top ? ['--top', top] : []));
  const rounds = Array.from({ length: ROUNDS }, () => [ours(), peer(deck, layout, top && { top })]);
  race(what, ...[0, 1].map((tool) => median((_, round) => rounds[round][tool])));
}

const DECKS = Object.entries({ 'core.rul': `${CORE}.rul`, sky130: 'sky130' });
const chipRuns = new Map(DECKS.map(([, deck]) => [deck, once(() => median(() => floe(deck, CHIP)))]));
const onChip = (deck = `${CORE}.rul`) => chipRuns.get(deck)();
const peerOnChip = once(() => peer(CORE, CHIP));

const BENCHMARKS = {
  chip: () => race('core.rul, tinygpu_v2', onChip(), peerOnChip()),
  game: () => raceOn('core.rul, 2048_vga_game', CORE, design('tt_um_2048_vga_game.oas')),
  sram: () => raceOn('core.rul, sram22', CORE, design('sram22_128x32m4w8.gds.gz')),
  cell() {
    const [library, top] = [join(shared, 'corpus/sky130/stdcells/sky130_fd_sc_hd.gds'), 'sky130_fd_sc_hd__dfxtp_1'];
    raceOn('core.rul, one library cell', CORE, library, top);
  },
  memory: () =>
    raceOn(
      'memory.rul, RM_IHPSG13_1P_8192x32',
      here('memory'),
      join(shared, 'corpus/ihp/designs/RM_IHPSG13_1P_8192x32_c4.gds'),
    ),
  sky130() {
    const ours = onChip('sky130');
    row('the whole sky130 deck, tinygpu_v2', ours, 'KLayout, core.drc', peerOnChip(), share(ours, peerOnChip()));
  },
  threads() {
    for (const [name, deck] of DECKS) {
      const alone = [process.execPath, here('../../bin/drc.js'), 'run', deck, CHIP, scratch('out'), '-j', '1'];
      const [free, pinned] = [[], ['taskset', '-c', '0']].map((prefix) => median(() => timed(...prefix, ...alone)));
      row(`two threads, ${name}, tinygpu_v2`, onChip(deck), 'one thread', free);
      // Beside one thread, Node's compiler and collector have the other core to themselves.
      row(`two threads, ${name}, tinygpu_v2`, onChip(deck), 'one thread held to one core', pinned);
    }
  },
  cache() {
    const moved = made('moved', 'moved.oas', { input: CHIP });
    for (const [name, deck] of DECKS) {
      floe(deck, CHIP, '--cache', scratch(name));
      const after = (filled) => () => {
        rmSync(scratch('cache'), { recursive: true, force: true });
        if (filled) cpSync(scratch(name), scratch('cache'), { recursive: true });
        return floe(deck, moved, '--cache', scratch('cache'));
      };
      const [warm, cold] = [median(after(true)), median(after(false))];
      row(`warm cache, ${name}, tinygpu_v2 with one wire moved`, warm, 'cold', cold, share(warm, cold));
    }
  },
  flat() {
    tile(made('flat', 'flat.gds', { input: CHIP }), scratch('ten.gds'), 5, 2);
    const ours = floe(`${CORE}.rul`, scratch('ten.gds'), '--no-reuse', '--memory', '2000');
    row('ten flat copies of tinygpu_v2, `--no-reuse --memory 2000`', ours, 'one', onChip(), share(ours, onChip()));
  },
  cluster() {
    console.log(clusterRow('core.rul, tinygpu_v2', scratch, `${CORE}.rul`, CHIP));
    console.log(clusterRow('the whole sky130 deck, tinygpu_v2', scratch, 'sky130', CHIP));
    tile(made('flat', 'flat.gds', { input: CHIP }), scratch('ten.gds'), 5, 2);
    console.log(clusterRow('core.rul, ten flat copies', scratch, `${CORE}.rul`, scratch('ten.gds'), '--no-reuse'));
  },
  match() {
    const files = [scratch('planted.gds'), scratch('hotspot.gds')];
    const { planted, polygons } = plantHotspots(...files, 1_000_000, 9600);
    const ours = median(() =>
      timed(process.execPath, here('../../bin/drc.js'), 'match', ...files, scratch('hot'), '--layer', HOTSPOT_LAYER),
    );
    const found = JSON.parse(readFileSync(scratch('hot.json'), 'utf8')).matches.map(({ box }) => box);
    if (found.sort().join(' ') !== planted.sort().join(' ')) throw new Error('the matches are not the planted copies');
    const what = `match, ${planted.length.toLocaleString('en')} copies in ${polygons.toLocaleString('en')} polygons`;
    row(what, ours, 'core.rul, tinygpu_v2', onChip(), share(ours, onChip()));
  },
  async edit() {
    const told = ({ median, slow, opening }) =>
      `median ${median.toFixed(1)} ms, 95% within ${slow.toFixed(0)} ms, ready in ${(opening / 1000).toFixed(1)} s`;
    const game = await timeEdits('sky130', design('tt_um_2048_vga_game.oas'), 225);
    console.log(`| an edit, the whole sky130 deck, 2048_vga_game | ${told(game)} | | |`);
    const among = (shapes) => timeEdits('sky130', scratch('wiring.cif'), writeWiring(scratch('wiring.cif'), shapes));
    const [few, many] = [await among(1000), await among(1_000_000)];
    const growth = `${(many.median / few.median).toFixed(2)} of the time`;
    console.log(`| an edit among a million shapes | ${told(many)} | a thousand: ${told(few)} | ${growth} |`);
  },
  yield() {
    const game = design('tt_um_2048_vga_game.oas');
    const analyse = (layout) => () => {
      // Otherwise the areas of the round before would serve.
      rmSync(scratch('yield.areas'), { force: true });
      const options = ['--kinds', 'short,open,break,via'];
      return timed(process.execPath, here('../../bin/drc.js'), 'yield', 'sky130', layout, scratch('yield'), ...options);
    };
    const [ours, theirs, large] = [median(analyse(game)), peer(CORE, game), median(analyse(CHIP))];
    row('shorts, opens and vias, 2048_vga_game', ours, 'KLayout, core.drc', theirs, share(ours, theirs));
    row('the same on tinygpu_v2, with 5.0 times the shapes', large, '2048_vga_game', ours, share(large, ours));
  },
  faults: () => faultRows({ shared, scratch, timed, median, peer, row, share }),
  scaling() {
    for (const [kind, size] of Object.entries({ comb: 250_000, mesh: 250_000, stack: 100_000, island: 250_000 })) {
      const [small, large] = [size, 4 * size].map((count) => {
        const layout = made(kind, `${kind}.oas`, { size: count });
        return median(() => floe(`${CORE}.rul`, layout, '--no-reuse'));
      });
      row(`${kind} of ${(4 * size).toLocaleString('en')}`, large, 'a quarter the size', small, share(large, small));
    }
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = chosen.filter((name) => !(name in BENCHMARKS));
if (unknown.length > 0) throw new Error(`no benchmark ${unknown}: there are ${Object.keys(BENCHMARKS).join(', ')}`);
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n`);
console.log('| Work | Floe | Against | Ratio |\n|---|---|---|---|');
for (const name of chosen) await BENCHMARKS[name]();
