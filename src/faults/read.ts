/** Reads the OUT.json of `drc faults`. */
import { checkedJson, readJson, refusal } from '../report/json-input.js';
import { type CellFaults, type FaultList, faultList, parseNode, parseTerminal } from './model.js';

/** Throws InputError unless the file is a fault list whose every name is in its circuit. */
export function readFaultList(file: string): FaultList {
  const list = checkedJson(file, readJson(file), faultList);
  const problems = [list, ...(list.cells ?? [])].flatMap(strangers);
  if (problems.length > 0) throw refusal(file, problems);
  return list;
}

/** The names that the circuit lacks. */
function strangers({ circuit, faults }: CellFaults): string[] {
  const problems: string[] = [];
  const nets = new Map(circuit.nets.map((each) => [each.name, each]));
  const devices = new Map(circuit.devices.map((each) => [each.name, each]));
  for (const { name, source, drain, gate = source, bulk = source } of circuit.devices) {
    for (const each of [source, drain, gate, bulk]) if (!nets.has(each)) problems.push(`${name}: no net is ${each}`);
  }
  for (const { id, nets: named, joins = [], breaks = [], devices: changes = [] } of faults) {
    const insist = (holds: unknown, what: string, text: string): void => {
      if (!holds) problems.push(`fault ${id}: the circuit has no ${what} ${text}`);
    };
    for (const each of named) insist(nets.has(each), 'net', each);
    for (const group of joins) {
      for (const each of group) {
        const { net, part } = parseNode(each);
        insist(part === 0 ? nets.has(net) : breaks.find((cut) => cut.net === net)?.parts[part - 1], 'node', each);
      }
    }
    for (const { net, parts } of breaks) {
      for (const part of parts) {
        for (const each of part) {
          const terminal = parseTerminal(each);
          const isOnNet =
            'port' in terminal
              ? nets.get(net)?.ports?.includes(terminal.port)
              : devices.get(terminal.device)?.[terminal.pin] === net;
          insist(isOnNet, 'terminal', `${each} on ${net}`);
        }
      }
    }
    for (const each of changes) {
      if (each.change === 'new') insist(nets.has(each.net), 'net', each.net);
      else insist(devices.has(each.device), 'device', each.device);
    }
  }
  return problems;
}
