/** What `drc serve` does: answers an editor's requests, one JSON object a line. */
import type { Change, Shape } from '../../engine/live/drawing.js';
import { saveLayout } from '../../layout/convert.js';
import { namedFormat } from '../../layout/formats.js';
import { topCell } from '../../layout/hierarchy.js';
import type { Layout } from '../../layout/model.js';
import { readLayout } from '../../layout/read.js';
import { type Box, boxRound, grown } from '../../support/box.js';
import { InputError } from '../../support/errors.js';
import { refuseOverwrite } from '../../support/files.js';
import { inputsOf } from '../cells/scope.js';
import type { SourceOptions } from '../options.js';
import { readSources } from '../sources.js';
import { Editor, type EditorOptions } from './editor.js';
import type { LiveError } from './ledger.js';
import { PROTOCOL_VERSION, type Request, requestOf } from './requests.js';
import { movedShape, Spelling, shapesIn, touches } from './shapes.js';

export interface ServeOptions
  extends Pick<
      SourceOptions,
      'rules' | 'layout' | 'top' | 'lambda' | 'allowMissing' | 'defines' | 'layers' | 'do' | 'waivers' | 'noRul'
    >,
    EditorOptions {
  /** Refuses each edit that gains an error, unless its request says otherwise. */
  refuse?: boolean;
}

export type Answer = Record<string, unknown>;

/** Greets, and then answers each line in turn until there are no more. */
export async function serve(
  options: ServeOptions,
  lines: () => AsyncIterable<string> | Iterable<string>,
  send: (answer: Answer) => void,
): Promise<void> {
  const { plan, deck, inputs, waivers, warnings } = await readSources(options);
  // A run keeps only the layers that the deck reads, but a saved layout needs them all.
  const layout = readLayout(inputs.layout, { lambda: options.lambda });
  const top = topCell(layout, options.top, options.allowMissing);
  const editor = await Editor.open(plan, { layout, top }, options, waivers);
  const deckFiles = [inputs.rules, ...(inputs.waivers ?? []), ...deck.sources.map(({ path }) => path)];
  const server = new Server(editor, options.refuse, deckFiles);
  send({
    version: PROTOCOL_VERSION,
    ready: true,
    top: layout.cells[top].name,
    unit: layout.unit,
    ...server.standing,
    skipped: plan.outputs.flatMap(({ name, error, skipped }) =>
      error && skipped ? { rule: name, reason: skipped } : [],
    ),
    unchecked: deck.unchecked,
    warnings,
  });
  for await (const line of lines()) if (line.trim() !== '') send(await server.answer(line));
}

class Server {
  private readonly spelling: Spelling;
  private readonly deferred: string[];

  /** `save` never replaces one of `protect`. */
  constructor(
    private readonly editor: Editor,
    private readonly refuse = false,
    private readonly protect: string[] = [],
  ) {
    this.spelling = new Spelling(editor.drawing, editor.plan);
    this.deferred = editor.phases.closing.outputs.map(({ name }) => name);
  }

  /** The number of errors, and the checks that it does not cover. */
  get standing(): Answer {
    return { count: this.editor.ledger.count, deferred: this.deferred };
  }

  /** Never throws. */
  async answer(line: string): Promise<Answer> {
    let id: unknown;
    try {
      const value = JSON.parse(line);
      id = ['string', 'number'].includes(typeof value?.id) ? value.id : undefined;
      return { id, ok: true, ...(await this.perform(requestOf(value))) };
    } catch (error) {
      const { message } = error as Error;
      const cause =
        error instanceof SyntaxError ? 'this is not JSON: ' : error instanceof InputError ? '' : 'internal error: ';
      return { id, ok: false, error: cause + message };
    }
  }

  private async perform(request: Request): Promise<Answer> {
    const { editor, spelling } = this;
    switch (request.op) {
      case 'add': {
        const changes = request.shapes.map((text, at) => ({
          id: editor.drawing.nextId + at,
          shape: spelling.shapeOf(text),
        }));
        const answer = await this.edit(changes, request.refuse);
        return { ids: answer.refused ? [] : changes.map(({ id }) => id), ...answer };
      }
      case 'remove':
        return this.edit(
          this.existing(request.ids).map(({ id }) => ({ id })),
          request.refuse,
        );
      case 'move': {
        const [dx, dy] = request.by.map((value) => spelling.whole(value));
        const changes = this.existing(request.ids).map(({ id, shape }) => ({ id, shape: movedShape(shape, dx, dy) }));
        return this.edit(changes, request.refuse);
      }
      case 'undo':
        return { ...(await editor.undo()), ...this.standing };
      case 'query':
        return { shapes: this.shapes(boxRound(request.window), request.mode, request.layer) };
      case 'explain':
        return this.explain(boxRound(request.at), request.within);
      case 'check': {
        const { phase, window } = request;
        const all = [
          ...(phase === 'closing' ? [] : editor.ledger.errors),
          ...(phase === 'edit' ? [] : await editor.close()),
        ];
        return {
          errors: window ? meeting(all, boxRound(window)) : all,
          deferred: phase === 'edit' ? this.deferred : [],
        };
      }
      case 'save': {
        refuseOverwrite([request.path], this.protect);
        const { layout } = editor.drawing.design();
        refuseFlattening(layout, request.path);
        return { path: request.path, numbered: saveLayout(layout, request.path) };
      }
    }
  }

  private async edit(changes: Change[], refuse = this.refuse): Promise<Answer> {
    return { ...(await this.editor.edit(changes, refuse)), ...this.standing };
  }

  private existing(ids: number[]): { id: number; shape: Shape }[] {
    return [...new Set(ids)].map((id) => {
      const shape = this.editor.drawing.get(id);
      if (!shape) throw new InputError(`there is no shape ${id}`);
      return { id, shape };
    });
  }

  private shapes({ x0, y0, x1, y1 }: Box, mode: 'meeting' | 'inside' | 'partly', layer?: string): Answer[] {
    const { editor, spelling } = this;
    const layers = layer === undefined ? [...editor.drawing.layers.keys()] : spelling.layersNamed(layer);
    const window = boxRound([x0, y0, x1, y1].map((value) => spelling.scaled(value)));
    return shapesIn(editor.drawing, layers, window, mode).map((id) => spelling.textOf(id));
  }

  private explain(point: Box, within: number): Answer {
    const { ledger, phases } = this.editor;
    const window = grown(point, within);
    const errors = meeting(ledger.errors, window);
    const rules = phases.edit.outputs
      .filter(({ name }) => errors.some(({ rule }) => rule === name))
      .map((output) => ({
        rule: output.name,
        description: output.description,
        text: output.text,
        layers: inputsOf(phases.edit, output).map(({ name }) => name),
      }));
    return { errors, rules, shapes: this.shapes(window, 'meeting'), deferred: this.deferred };
  }
}

/** Magic and ICED files are written flat, which over the editor's own file would lose its cells. */
function refuseFlattening({ cells }: Layout, path: string): void {
  const { format } = namedFormat(path);
  if ((format === 'magic' || format === 'iced') && cells.length > 1) {
    throw new InputError(`${path} would hold the layout flat, without its cells. Save it as .gds, .oas or .cif.`);
  }
}

function meeting(errors: LiveError[], window: Box): LiveError[] {
  // Beyond any layout, and small enough for products not to overflow.
  const bounded = boxRound([window.x0, window.y0, window.x1, window.y1].map((at) => Math.min(Math.max(at, -1e9), 1e9)));
  return errors.filter(({ points, holes = [], kind }) => touches([points, ...holes], kind === 'polygon', bounded));
}
