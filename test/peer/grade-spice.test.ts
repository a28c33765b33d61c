/** The fault models against ngspice runs of whole circuits. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { driveOf } from '../../src/faults/grade/drive.js';
import { illustrativeModels } from '../../src/faults/grade/ngspice.js';
import { processOf, voltageOf } from '../../src/faults/grade/process.js';
import { Simulator } from '../../src/faults/grade/simulator.js';
import { Tables } from '../../src/faults/grade/tables.js';
import { folder, ROOT } from '../cli/command.js';
import {
  allRows,
  dice,
  faultOf,
  graded,
  listOf,
  logicOf,
  patternsOf,
  randomCircuit,
  randomRows,
} from '../faults/grade/circuits.js';
import { AND_OR_TABLE, andOr, bridgedPair, complexGate, FIVE, THREE } from '../faults/grade/fixtures.js';

const MODELS = illustrativeModels(processOf()).replaceAll('floe_n', 'nfet').replaceAll('floe_p', 'pfet');
const ADDER = join(ROOT, 'samples/adder/adder.cmd');

/** Runs a deck, and gives the figures of each line that it echoes after a >. */
function spice(lines, commands, files = folder()) {
  const deck = [
    'test',
    MODELS,
    'Vdd VDD 0 5',
    '.options rshunt=1e12',
    ...lines,
    '.control',
    'set num_threads=1',
    ...commands,
    'quit',
    '.endc',
    '.end',
  ];
  files.write('deck.cir', deck.join('\n').replace(/^echo >/gm, 'echo volts'));
  const said = execFileSync('ngspice', ['-b', 'deck.cir'], { cwd: files.root, encoding: 'utf8', stdio: 'pipe' });
  return [...said.matchAll(/^volts (.*)/gm)].map(([, figures]) => figures.trim().split(/\s+/).map(Number));
}

/** A source or drain has about the capacitance of its gate, as the grader takes it to. */
function transistorsOf({ devices }) {
  return devices.flatMap(({ name, drain, gate, source, kind, model, width, length }) => [
    `${name} ${drain} ${gate} ${source} ${kind === 'nmos' ? 0 : 'VDD'} ${model} w=${width}u l=${length}u`,
    ...[source, drain].map((end, i) => `C${name}_${i} ${end} 0 ${1.7 * width * length}f`),
  ]);
}

const sourcesOf = (inputs) => inputs.map((net) => `V${net} ${net} 0 0`);

function operatingPoint(row, nets) {
  const levels = Object.entries(row).map(([net, level]) => `alter V${net} ${5 * level}`);
  return [...levels, 'op', `echo > ${nets.map((net) => `$&v(${net})`).join(' ')}`, 'destroy all'];
}

/** For each bridge and each row, the voltages of the bridge and then of the outputs. */
function bridged(circuit, bridges, rows, outputs) {
  const links = bridges.map((nets, i) => nets.slice(1).map((net, k) => [`R${i}_${k}`, nets[0], net]));
  const volts = spice(
    [
      ...transistorsOf(circuit),
      ...sourcesOf(Object.keys(rows[0])),
      ...links.flat().map((link) => `${link.join(' ')} 1e14`),
    ],
    bridges.flatMap((nets, i) => [
      ...links[i].map(([name]) => `alter ${name} 0.1`),
      ...rows.flatMap((row) => operatingPoint(row, [nets[0], ...outputs])),
      ...links[i].map(([name]) => `alter ${name} 1e14`),
    ]),
  );
  expect(volts.flat().filter(Number.isFinite)).toHaveLength(bridges.length * rows.length * (outputs.length + 1));
  return bridges.map((_, i) => volts.slice(i * rows.length, (i + 1) * rows.length));
}

test('ngspice and the tables both find the patterns of REFLEX for bridges of two nets and of three', () => {
  const rows = allRows(THREE);
  const volts = bridged(
    andOr(),
    AND_OR_TABLE.map(([nets]) => nets),
    rows,
    ['y'],
  );
  const settings = { bridgeModel: 'spice', bridgeNets: 3, tables: folder().path('tables.json') };
  const named = (finds) => rows.filter(finds).map((row) => Object.values(row).join(''));
  for (const [i, [nets, patterns]] of AND_OR_TABLE.entries()) {
    expect(named(({ i0, i1, i2 }, k) => Number(volts[i][k][1] > 2.5) !== ((i0 & i1) | i2))).toEqual(patterns);
    expect(
      named((row) => graded(logicOf(andOr()), [{ joins: [nets] }], [row], settings).faults[0].first[0] === 0),
    ).toEqual(patterns);
  }
});

test('the tables read a bridge as a run of the whole circuit does, and strengths come near its voltage', () => {
  const tally = { fights: 0, detected: 0, doubtful: 0, tableError: 0, strengthError: 0 };
  for (const seed of [1, 2, 3]) {
    const roll = dice(seed);
    const { circuit, inputs } = randomCircuit([6, 4, 14], roll, { passGates: false });
    const logic = logicOf(circuit);
    const { stages, owners, observed, reaches, netlist } = logic;
    const inner = logic.gates.map(({ outputs }) => outputs[0]).filter((net) => !observed[net]);
    const pairs = inner
      .flatMap((a) => inner.map((b) => [a, b]))
      .filter(([a, b]) => owners[a] < owners[b] && !reaches(owners[a], owners[b]))
      .filter((_, i) => i % 3 === 0)
      .slice(0, 20);
    const rows = randomRows(inputs, 16, roll);
    const namesOf = (nets) => nets.map((net) => netlist.names[net]);
    const whole = bridged(circuit, pairs.map(namesOf), rows, namesOf(netlist.outputs));
    const tables = new Tables(logic, {});
    const probes = pairs.map((pair) => tables.probeOf(pair));
    tables.spice.fill();
    const simulator = new Simulator(logic);
    const levelOf = (net) => simulator.sound[2 * net + 1] & 1;
    for (const [k, row] of rows.entries()) {
      simulator.load(patternsOf(logic, [row]).word(0), simulator);
      for (const [i, pair] of pairs.entries()) {
        if (levelOf(pair[0]) === levelOf(pair[1])) continue;
        const [volts, ...outputs] = whole[i][k];
        const doubts = tables.counts.doubtful;
        const detected = probes[i].detect(simulator) & 1;
        const [first, second] = pair.map((net) => {
          const { type, inputs: pins } = stages[owners[net]];
          return driveOf(
            type,
            type.outputs,
            pins.reduce((bits, each, pin) => bits | (levelOf(each) << pin), 0),
          );
        });
        const up = first.up + second.up;
        tally.fights++;
        tally.detected += detected;
        tally.strengthError += Math.abs(voltageOf(up / (up + first.down + second.down), processOf()) - volts);
        tally.tableError = Math.max(tally.tableError, Math.abs(probes[i].voltages[0].volts - volts));
        if (tables.counts.doubtful > doubts) tally.doubtful++;
        else
          expect(detected, `${seed} ${namesOf(pair)} ${k}: ${volts} V`).toBe(
            Number(outputs.some((each, o) => Number(each > 2.5) !== levelOf(netlist.outputs[o]))),
          );
      }
    }
  }
  tally.strengthError /= tally.fights;
  expect(Math.min(tally.detected, tally.fights - tally.detected)).toBeGreaterThan(50);
  expect(tally.doubtful / tally.fights).toBeLessThan(0.02);
  expect(tally.tableError).toBeLessThan(0.001);
  expect(tally.strengthError).toBeLessThan(0.2);
});

test('charge sharing spoils a pair that is only safe from hazards, and not one that is safe from both', () => {
  const { circuit, effect } = complexGate();
  const moved = effect.breaks[0].parts[0];
  const devices = circuit.devices.map((each) => ({
    ...each,
    source: moved.includes(`${each.name}.s`) ? 'cut' : each.source,
    drain: moved.includes(`${each.name}.d`) ? 'cut' : each.drain,
  }));
  const held = (...vectors) => {
    const steps = (pin) =>
      vectors.map((bits, i) => `${100 * i + 1}n ${5 * bits[pin]} ${100 * i + 100}n ${5 * bits[pin]}`).join(' ');
    const inputs = FIVE.map((net, pin) => `V${net} ${net} 0 pwl(${steps(pin)})`);
    return spice(
      [...transistorsOf({ devices }), ...inputs],
      ['tran 1n 300n', 'meas tran held find v(F) at=299n', 'echo > $&held'],
    )[0][0];
  };
  const { high } = processOf();
  // The first vector empties the inner nodes.
  expect(held('11100', '00001', '11001')).toBeLessThan(high);
  expect(held('11100', '11000', '11001')).toBeGreaterThan(high);
});

test("tables are kept, so that a second run needs no ngspice, and the user's models make others", () => {
  const list = listOf(bridgedPair(), [faultOf({ joins: [['A', 'B']] })]);
  const wrapped = `${MODELS.replace('pfet', 'inner').replace('kp=24u', 'kp=2u')}\n.subckt pfet d g s b w=1u l=1u\nM0 d g s b inner w={w} l={l}\n.ends\n`;
  const files = folder({
    'faults.json': JSON.stringify(list),
    'my models/fab.spice': wrapped,
    'empty.spice': '* nothing\n',
  });
  const run = (...words) => files.drc('grade', 'faults', 'out', '--bridge-model', 'spice', ...words);
  const first = run();
  expect(first).toMatchObject({ status: 0, stderr: expect.stringMatching(/ngspice made \d+ tables/) });
  const report = files.read('out.json');
  expect(run('--ngspice', 'absent')).toMatchObject({ status: 0, stderr: '', stdout: first.stdout });
  expect(files.read('out.json')).toBe(report);

  expect(run('--models', 'my models/fab.spice')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('ngspice made'),
  });
  const thresholds = Object.values(JSON.parse(files.read('out.tables.json')).tables)
    .filter(({ length }) => length === 1)
    .flat();
  const half = thresholds.length / 2;
  expect(Math.max(...thresholds.slice(half))).toBeLessThan(Math.min(...thresholds.slice(0, half)));
  expect(run('--models', 'empty.spice')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/empty.spice.*[np]fet/s),
  });
});

test('the netlist with faults as switches is the clean one while they are off, and fails as graded with one on', () => {
  const files = folder();
  expect(files.drc('extract', 'scmos', ADDER, 'clean').status).toBe(0);
  expect(files.drc('faults', 'scmos', ADDER, 'faults', '--reports', 'spice', '--most', '60').status).toBe(0);
  const rows = allRows(['A', 'B', 'CIN']);
  const run = (file, parameters = '') =>
    spice(
      [`.include ${file}`, `X0 A B CIN COUT 0 SUM VDD adder ${parameters}`, ...sourcesOf(['A', 'B', 'CIN'])],
      rows.flatMap((row) => operatingPoint(row, ['COUT', 'SUM'])),
      files,
    );
  const clean = run('clean.spice');
  const sums = (volts) => volts.map(([carry, sum]) => 2 * Number(carry > 2.5) + Number(sum > 2.5));
  expect(sums(clean)).toEqual(rows.map(({ A, B, CIN }) => A + B + CIN));
  expect(run('faults.spice')).toEqual(clean.map((volts) => volts.map((each) => expect.closeTo(each, 3))));

  expect(files.drc('grade', 'faults', 'graded', '--patterns', join(ADDER, '../patterns.txt')).status).toBe(0);
  // The grader drives an input through an inverter, and this deck from an ideal source.
  const shorts = JSON.parse(files.read('graded.json'))
    .faults.map((fault, i) => ({ ...fault, rank: i + 1 }))
    .filter((fault) => fault.class === 'to-rail' && fault.pattern && !fault.nets.some((net) => net in rows[0]));
  expect(shorts.length).toBeGreaterThan(5);
  for (const { id, rank, pattern } of shorts) {
    const wrong = sums(run('faults.spice', `fault=${rank}`)).findIndex((sum, i) => sum !== sums(clean)[i]);
    expect(wrong + 1, id).toBe(pattern);
  }
});
