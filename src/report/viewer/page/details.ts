/** The words on the page: the verdict, the chosen error and the layers. */
import { amountOf, type Contents, type Marker, markerBox, waiverOf } from '../contents.js';
import { colourOf } from '../palette.js';
import { byId, element, grouped, pointText } from './dom.js';

export function showVerdict(contents: Contents): void {
  const { top, deck, layout, violations, waived, added, passed, complete, caveats, leftOut } = contents;
  const found = violations === 0 ? 'No violations' : `${grouped(violations)} violation${violations === 1 ? '' : 's'}`;
  const parts = [
    !complete && 'Partial run',
    found,
    added !== undefined && `${grouped(added)} new`,
    waived > 0 && `${grouped(waived)} waived`,
  ];
  byId('top').textContent = top;
  byId('verdict').textContent = contents.heading ?? parts.filter(Boolean).join(' · ');
  byId('verdict').className = !passed ? 'failed' : complete && violations === 0 ? 'clean' : 'partial';
  if (contents.heading) speakOfFaults();
  byId('sources').textContent = `${layout} ${contents.heading ? 'with' : 'against'} ${deck}`;
  byId('caveats').append(...[...caveats, ...leftOut].map((text) => element('li', '', text)));
}

/** The page's own words are those of a check. */
function speakOfFaults(): void {
  document.body.classList.add('regions');
  const filter = byId<HTMLInputElement>('filter');
  filter.placeholder = filter.ariaLabel = 'Filter faults and defects';
  byId('back').textContent = 'Region';
  for (const button of document.querySelectorAll('button')) {
    button.title = button.title.replace('error', 'region');
    button.ariaLabel &&= button.ariaLabel.replace('error', 'region');
  }
}

/** `fault` holds the marker and its repeats. */
export function showError(contents: Contents, marker: Marker, fault: Marker[], position: string): void {
  const { name, description = '', text, limit, rank, notes, layers } = contents.rules[marker.rule];
  const { measured, cell, path, waived } = marker;
  byId('error').hidden = false;
  byId('back').hidden = false;
  byId('rule').textContent = rank?.kind ?? name;
  byId('position').textContent = position;
  byId('description').textContent = description;
  byId('text').textContent = text;
  byId('waiver').textContent = waiverOf(contents, marker);

  const gauged = measured !== undefined && limit !== undefined;
  byId('gauge').hidden = !gauged;
  if (gauged) {
    byId('measured').textContent = amountOf(marker, measured);
    byId('limit').textContent = `limit ${amountOf(marker, limit)}`;
    byId('bar').style.width = `${Math.min(100, (100 * measured) / limit)}%`;
  }

  const { x0, y0 } = markerBox(marker);
  const times = marker.fault === undefined ? 1 : contents.faults[marker.fault].times;
  const facts: [string, string | false | undefined][] = [
    ['Id', rank && name],
    ['Share', rank && `${rank.share} of the weight`],
    ['Short by', gauged && measured < limit && amountOf(marker, limit - measured)],
    ['At', `${pointText(x0, y0)} µm`],
    [rank ? 'Defect' : 'Cell', cell],
    ['Path', path],
    ['Repeats', times > 1 && `${grouped(times)} times; marker ${fault.indexOf(marker) + 1} of ${fault.length}`],
    ['Baseline', marker.new && 'new'],
    ['Waived', waived],
    ['Note', notes.join(' ')],
  ];
  byId('facts').replaceChildren(
    ...facts.flatMap(([term, value]) => (value ? [element('dt', '', term), element('dd', '', value)] : [])),
  );
  [...byId('layers').children].forEach((chip, layer) => {
    chip.classList.toggle('strong', layers.includes(layer));
  });
}

export function showLayers({ layers }: Contents, onToggle: (layer: number, shown: boolean) => void): void {
  const boxes = layers.map(() => Object.assign(element('input', ''), { type: 'checkbox', checked: true }));
  const chips = layers.map(({ name, number }, layer) => {
    const box = boxes[layer];
    const shared = layers.some((other, at) => other.name === name && at !== layer);
    const chip = element('label', 'layer', box, shared ? `${name} ${number}` : name);
    chip.title = `${number}. Double-click to show it alone, or all again.`;
    box.onchange = () => onToggle(layer, box.checked);
    chip.ondblclick = () => {
      const alone = boxes.every((other) => other === box || !other.checked);
      boxes.forEach((other, at) => {
        other.checked = alone || other === box;
        onToggle(at, other.checked);
      });
    };
    chip.style.setProperty('--colour', colourOf(layer));
    return chip;
  });
  byId('layers').append(...chips);
}

/** Where the browser denies the clipboard, as in a CI server's sandbox, the text is offered to copy by hand. */
export async function copy(text: string, button: HTMLElement): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    button.animate({ color: ['#4ade80', '#4ade80', 'inherit'], borderColor: ['#4ade80', 'transparent'] }, 1200);
  } catch {
    prompt('Copy this:', text);
  }
}
