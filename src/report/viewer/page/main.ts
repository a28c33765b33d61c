/** The page's script. The data lies in the page as deflated JSON. */
import { type Box, grown } from '../../../support/box.js';
import { annotationOf, surroundOf } from '../annotation.js';
import { type Artwork, boxOf, indexOf, sizeOf } from '../artwork.js';
import { byFault, type Contents, linesOf, type Marker, markerBox, nameOf, waiverOf } from '../contents.js';
import { distanceTo, type Point } from '../dimension.js';
import { type PackedArtwork, unpacked } from '../packing.js';
import { copy, showError, showLayers, showVerdict } from './details.js';
import { byId, grouped } from './dom.js';
import { Stage } from './stage.js';
import { Tree } from './tree.js';

const PICK_PIXELS = 8;

class Viewer {
  private chosen?: Marker;
  private readonly faultOf = new Map<Marker, Marker[]>();
  private readonly hidden = new Set<number>();
  private readonly markersIn: (box: Box) => Marker[];
  private readonly stage: Stage;
  private readonly tree: Tree;

  constructor(
    private readonly contents: Contents,
    artwork: Artwork,
  ) {
    const { markers, rules } = contents;
    const index = markers.length > 0 ? indexOf(markers.length, (at) => markerBox(markers[at])) : undefined;
    // The regions of different faults lie over one another, so only the chosen one's are drawn.
    const isShown = (at: number): boolean => !contents.heading || markers[at].rule === this.chosen?.rule;
    this.markersIn = ({ x0, y0, x1, y1 }) => index?.search(x0, y0, x1, y1, isShown).map((at) => markers[at]) ?? [];
    const faults = byFault(markers);
    for (const fault of faults) for (const marker of fault) this.faultOf.set(marker, fault);

    showVerdict(contents);
    showLayers(contents, (layer, shown) => {
      this.hidden[shown ? 'delete' : 'add'](layer);
      this.stage.repaint();
    });
    this.tree = new Tree(contents, faults, (marker) => this.choose(marker));
    this.stage = new Stage(
      {
        artwork,
        markersIn: this.markersIn,
        isChosenRule: (rule) => rule === (this.chosen?.rule ?? rule),
        hiddenLayers: this.hidden,
        ruleLayers: () => this.chosen && rules[this.chosen.rule].layers,
      },
      (point, pixel) => this.pick(point, PICK_PIXELS * pixel),
    );
    this.listen();
    this.showAll();
    this.choose(this.linked() ?? this.firstToSee());
  }

  private choose(marker: Marker | undefined, moving = true): void {
    const fault = marker && this.faultOf.get(marker);
    if (!marker || !fault) return;
    const { contents, stage, tree } = this;
    this.chosen = marker;
    tree.choose(fault);
    const place = tree.order.indexOf(fault);
    showError(contents, marker, fault, place < 0 ? '' : `${grouped(place + 1)} of ${grouped(tree.order.length)}`);
    stage.annotation = annotationOf(marker, contents.rules[marker.rule].limit, this.markersIn);
    const surround = surroundOf(stage.annotation);
    if (moving) stage.show(contents.heading ? grown(surround, sizeOf(surround) / 2) : surround);
    else stage.repaint();
    location.replace(this.hashOf(marker));
  }

  private firstToSee(): Marker | undefined {
    const leads = this.tree.order.map(([marker]) => marker);
    return leads.find((marker) => marker.new) ?? leads.find(({ waived }) => waived === undefined) ?? leads[0];
  }

  private hashOf(marker: Marker): string {
    return `#${encodeURIComponent(nameOf(this.contents, marker)).replaceAll('%3A', ':')}`;
  }

  private linked(): Marker | undefined {
    const { hash } = location;
    if (this.chosen && this.hashOf(this.chosen) === hash) return undefined;
    return this.contents.markers.find((marker) => hash.endsWith(`${marker.number}`) && this.hashOf(marker) === hash);
  }

  private pick(point: Point, reach: number): void {
    let [best, least]: [Marker | undefined, number] = [undefined, reach];
    for (const marker of this.markersIn(grown(boxOf([point.x, point.y]), reach))) {
      const away = Math.min(...linesOf(marker).map((line) => distanceTo(point, line)));
      if (away <= least) [best, least] = [marker, away];
    }
    // One that is only a dot now is brought close.
    if (best) this.choose(best, sizeOf(markerBox(best)) < reach);
  }

  private showAll(): void {
    const { extent } = this.contents;
    if (extent) this.stage.show(grown(extent, sizeOf(extent) / 25));
  }

  /** Goes along the faults, round the end, to the next that `wanted` takes. */
  private step(way: number, wanted: (marker: Marker, before?: Marker) => boolean = () => true): void {
    const { order } = this.tree;
    const from = order.indexOf((this.chosen && this.faultOf.get(this.chosen)) ?? []);
    for (let steps = 1; steps <= order.length; steps++) {
      const at = (Math.max(from, -Math.max(way, 0)) + way * steps + order.length) % order.length;
      if (!wanted(order[at][0], order[at - 1]?.[0])) continue;
      this.choose(order[at][0]);
      return;
    }
  }

  private repeat(way: number): void {
    const { chosen } = this;
    const fault = chosen && this.faultOf.get(chosen);
    if (fault) this.choose(fault.at((fault.indexOf(chosen) + way) % fault.length));
  }

  private copyWaiver(): void {
    const { chosen, contents } = this;
    if (chosen && !contents.heading) void copy(waiverOf(contents, chosen), byId('copy-waiver'));
  }

  private listen(): void {
    const startsRule = (marker: Marker, before?: Marker): boolean => marker.rule !== before?.rule;
    const filter = byId<HTMLInputElement>('filter');
    const actions: [button: string, keys: string[], act: () => unknown][] = [
      ['next', ['ArrowRight', 'j', 'n'], () => this.step(1)],
      ['previous', ['ArrowLeft', 'k', 'p'], () => this.step(-1)],
      ['', [']'], () => this.step(1, startsRule)],
      ['', ['['], () => this.step(-1, startsRule)],
      ['', ['ArrowDown'], () => this.repeat(1)],
      ['', ['ArrowUp'], () => this.repeat(-1)],
      ['', ['/'], () => filter.focus()],
      ['closer', ['+', '='], () => this.stage.zoom(2)],
      ['farther', ['-'], () => this.stage.zoom(1 / 2)],
      ['whole', ['a'], () => this.showAll()],
      ['back', ['f'], () => this.choose(this.chosen)],
      ['copy-waiver', ['w'], () => this.copyWaiver()],
      ['copy-link', ['l'], () => copy(location.href, byId('copy-link'))],
    ];
    for (const [button, , act] of actions) if (button) byId(button).onclick = act;
    filter.oninput = () => this.tree.filter(filter.value);
    addEventListener('hashchange', () => this.choose(this.linked()));
    addEventListener('keydown', (event) => {
      const { key, target, ctrlKey, metaKey, altKey } = event;
      if (target === filter && key === 'Enter') {
        filter.blur();
        this.choose(this.tree.order[0]?.[0]);
      }
      const action = actions.find(([, keys]) => keys.includes(key.length === 1 ? key.toLowerCase() : key));
      if (!action || target === filter || ctrlKey || metaKey || altKey) return;
      event.preventDefault();
      action[2]();
    });
  }
}

async function load<Data>(id: string): Promise<Data> {
  const text = atob(byId(id).textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).json();
}

Promise.all([load<Contents>('contents'), load<PackedArtwork>('artwork')])
  .then(([contents, artwork]) => new Viewer(contents, unpacked(artwork)))
  .catch((error) => {
    byId('verdict').textContent = `This page cannot be shown: ${error}`;
    throw error;
  });
