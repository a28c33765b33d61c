/** A standard-cell design at the level of gates: its Verilog netlist, and the faults that need no look inside a cell. */
import { byText } from '../circuit/circuit.js';
import { spiceName } from '../circuit/labels.js';
import { SUPPLY_PIN } from '../circuit/verilog.js';
import { meetingBoxes } from '../geometry/envelope.js';
import { groupedBy } from '../report/report.js';
import { printable } from '../report/words.js';
import { type Instance, packedBoxes } from './instances.js';
import { type Fault, type FaultCircuit, PORT, parseNode, parseTerminal, SIGNATURE } from './model.js';

/** A pin of an instance, with its devices' terminals; or a port of the design. */
interface Pin {
  name: string;
  terminals: string[];
  instance?: Instance;
  drives: boolean;
}

export class Gates {
  /** By net. A net that has none lies within a cell. */
  private readonly pins = new Map<string, Pin[]>();
  private readonly pinOf = new Map<string, Pin>();
  /** By device, and by net within a cell. */
  private readonly owners = new Map<string, Instance>();
  private readonly homes = new Map<string, Instance>();
  private readonly supplies = new Set<string>();

  constructor(
    private readonly top: string,
    private readonly circuit: FaultCircuit,
    private readonly instances: Instance[],
  ) {
    const add = (net: string, pin: Pin): void => {
      if (!this.pins.get(net)?.push(pin)) this.pins.set(net, [pin]);
      for (const terminal of pin.terminals) this.pinOf.set(terminal, pin);
    };
    for (const { bulk } of circuit.devices) if (bulk) this.supplies.add(bulk);
    for (const { name, ports = [] } of circuit.nets)
      for (const port of ports) add(name, { name: spiceName(port), terminals: [PORT + port], drives: false });
    for (const instance of instances) {
      const terminals = instance.devices.flatMap((number) => {
        const { name, source, drain, gate } = circuit.devices[number];
        this.owners.set(name, instance);
        return [source, drain, gate].flatMap((net, i) => (net ? { net, terminal: `${name}.${'sdg'[i]}` } : []));
      });
      const byNet = groupedBy(terminals, ({ net }) => net);
      for (const net of byNet.keys()) this.homes.set(net, instance);
      for (const [number, same] of groupedBy(instance.pins, ({ net }) => net)) {
        const net = circuit.nets[number].name;
        const own = byNet.get(net)?.map(({ terminal }) => terminal) ?? [];
        if (same.some(({ name }) => SUPPLY_PIN.test(name))) this.supplies.add(net);
        // Pins that are tied together cannot be told apart by their terminals.
        const name = `${spiceName(instance.name)}/${same.map((pin) => spiceName(pin.name)).join('+')}`;
        add(net, { name, terminals: own, instance, drives: own.some((terminal) => !terminal.endsWith('.g')) });
      }
    }
  }

  /** `routing` if the fault can be told in the nets and pins of the gates alone. */
  scopeOf({ nets, breaks = [], devices = [] }: Fault): NonNullable<Fault['scope']> {
    const cells = new Set<Instance | undefined>();
    for (const net of nets) if (!this.pins.has(net) && this.homes.has(net)) cells.add(this.homes.get(net));
    for (const each of devices) if (each.change !== 'new') cells.add(this.owners.get(each.device));
    const hasNew = devices.some(({ change }) => change === 'new');
    for (const { parts } of breaks) {
      for (const part of parts) {
        for (const [pin, held] of groupedBy(part, (terminal) => this.pinOf.get(terminal))) {
          if (pin && !hasNew && held.length === pin.terminals.length) continue;
          for (const terminal of held.map(parseTerminal))
            if ('device' in terminal) cells.add(this.owners.get(terminal.device));
        }
      }
    }
    if (cells.size === 0) return 'routing';
    const [cell] = cells;
    const isOwn = (net: string): boolean =>
      this.pins.get(net)?.some(({ instance }) => instance === cell) ?? this.homes.get(net) === cell;
    return cells.size === 1 && nets.every((net) => this.supplies.has(net) || isOwn(net)) ? 'cell' : 'border';
  }

  private driverOf(net: string): string {
    if (this.supplies.has(net)) return 'supply';
    const pins = this.pins.get(net) ?? [];
    return spiceName(
      pins.find(({ drives }) => drives)?.instance?.cell ?? (pins.some(({ instance }) => !instance) ? 'input' : 'none'),
    );
  }

  private bridgesIn(faults: Fault[]): { drivers: string[]; fault: Fault }[] {
    return faults
      .filter(({ kind, scope }) => kind === 'bridge' && scope === 'routing')
      .map((fault) => ({
        fault,
        drivers: fault.joins?.flat().map((node) => this.driverOf(parseNode(node).net)) ?? [],
      }));
  }

  private head(what: string): string {
    return `# ${SIGNATURE} of ${printable(this.top)}: ${what}`;
  }

  *bridgeLines(faults: Fault[]): Generator<string> {
    yield this.head('the cells that drive the nets of each bridge, the nets, and its weight');
    for (const { drivers, fault } of this.bridgesIn(faults))
      yield `${drivers.join('_')} ${fault.joins?.map((group) => group.join(' ')).join(' ; ')} ${fault.weight}`;
  }

  *driverLines(faults: Fault[]): Generator<string> {
    yield this.head('the lists of cells that bridges set against each other');
    const lists = new Set(this.bridgesIn(faults).map(({ drivers }) => drivers.sort(byText).join(' ')));
    for (const [i, list] of [...lists].entries()) yield `type_${i} ${list}`;
  }

  *breakLines(faults: Fault[]): Generator<string> {
    yield this.head('the pins on each side of each break; of a supply, only those that are cut off');
    for (const { id, kind, scope, breaks = [] } of faults) {
      if (kind !== 'break' || scope !== 'routing') continue;
      for (const [i, { net, parts }] of breaks.entries()) {
        const sides = parts.map((part) => [...new Set(part.flatMap((terminal) => this.pinOf.get(terminal) ?? []))]);
        const rest = this.pins
          .get(net)
          ?.filter((pin) =>
            this.supplies.has(net)
              ? !pin.instance && !sides.flat().includes(pin)
              : pin.terminals.length > 0 && !sides.flat().includes(pin),
          );
        const lists = [rest ?? [], ...sides].map((side) => `(${side.map(({ name }) => name).join(', ')})`);
        yield `${i === 0 ? id : ' '.repeat(id.length)} ${lists.join(' ')}`;
      }
    }
  }

  /** `gap` is how far apart, in layout units, the rooms of neighbours may lie. */
  *neighbourLines(gap: number): Generator<string> {
    yield this.head('the cells that lie side by side, the left one first; s is mirrored');
    const { instances } = this;
    const pairs = meetingBoxes(
      packedBoxes(
        instances.map(({ room }) => ({
          x0: room.x1,
          x1: room.x1 + gap,
          y0: (room.y0 + room.y1) >> 1,
          y1: (room.y0 + room.y1) >> 1,
        })),
      ),
      packedBoxes(instances.map(({ room }) => ({ ...room, x1: room.x0 }))),
    );
    const nearest = new Map<Instance, Instance>();
    for (let n = 0; n < pairs.length; n += 2) {
      const [left, right] = [instances[pairs[n]], instances[pairs[n + 1]]];
      if (left !== right && right.room.x0 < (nearest.get(left)?.room.x0 ?? Infinity)) nearest.set(left, right);
    }
    for (const both of nearest) {
      const types = both.map(({ cell, flipped }) => `${spiceName(cell)}_${flipped ? 's' : 'n'}`);
      yield [types.join('_'), ...both.map(({ name }) => spiceName(name))].join(' ');
    }
  }

  *verilogLines(): Generator<string> {
    const { nets } = this.circuit;
    const ports = nets
      .filter((net) => net.ports)
      .map(({ name }) => name)
      .sort(byText);
    const wires = nets.filter(({ name, ports }) => !ports && this.pins.has(name));
    yield `// ${SIGNATURE} of ${printable(this.top)}: the gates that the layout places`;
    yield `module ${identifier(this.top)} (${ports.map(identifier).join(', ')});`;
    for (const port of ports) {
      const way = this.supplies.has(port)
        ? 'inout'
        : this.pins.get(port)?.some(({ drives }) => drives)
          ? 'output'
          : 'input';
      yield `  ${way} ${identifier(port)};`;
    }
    for (const { name } of wires) yield `  wire ${identifier(name)};`;
    for (const { cell, name, pins } of this.instances) {
      const joined = pins.map((pin) => `.${identifier(pin.name)}(${identifier(nets[pin.net].name)})`);
      yield `  ${identifier(cell)} ${identifier(name)} (${joined.join(', ')});`;
    }
    yield 'endmodule';
  }
}

/** The words of Verilog that a net or cell may well be called. */
const RESERVED =
  /^(and|nand|or|nor|xor|xnor|not|buf|bufif[01]|notif[01]|[cnp]mos|tri\w*|input|output|inout|wire|reg|real|time|event|supply[01]|module|cell|config|design|begin|end|if|else|case|for|force|release|wait|assign|always|initial|signed|table|edge|small|medium|large|pull\w+)$/;

function identifier(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !RESERVED.test(name) ? name : `\\${name.replace(/[^!-~]/g, '_')} `;
}
