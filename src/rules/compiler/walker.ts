/** Walks a deck's files in order, through INCLUDE, IF, FOR and macros, and hands on the plain statements. */
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve, win32 } from 'node:path';
import { parse } from '../../../grammar/parser.js';
import { type Call, type Expr, keyword, type Place, type StatementOf, type Text } from '../../../grammar/tree.js';
import { decodeText } from '../../support/text.js';
import type { Deck } from '../deck.js';
import { didYouMean } from '../diagnostics.js';
import { LIBRARY } from '../library/index.js';
import { findRulesFile, hashText } from '../sources.js';
import { type Block, blocksOf } from './blocks.js';
import type { Constants } from './constants.js';
import { type Bindings, expand } from './expand.js';
import { idleMacros } from './idle-macros.js';
import type { Problems } from './problems.js';
import type { StatementReader } from './statements.js';

const MAX_INCLUDE_DEPTH = 32;
const MAX_MACRO_DEPTH = 16;
const MAX_BLOCK_DEPTH = 100;

export class Walker {
  readonly sources: Deck['sources'] = [];
  /** Whether some branch was not taken, so that a layer may have users that we did not see. */
  skippedBranch = false;
  private readonly macros = new Map<string, { name: Text; parameters: Text[]; body: Block[] }>();
  private readonly parsed = new Map<string, Block[]>();
  private readonly files: string[] = [];
  private readonly called = new Set<string>();
  private readonly included = new Set<Block>();
  private macroDepth = 0;
  private depth = 0;
  private readonly problems: Problems;
  private readonly constants: Constants;

  constructor(private readonly reader: StatementReader) {
    this.problems = reader.evaluator.problems;
    this.constants = reader.evaluator.constants;
  }

  file(path: string, text?: string, bindings: Bindings = new Map()): void {
    let blocks = this.parsed.get(path);
    if (!blocks) {
      const source = decodeText(text === undefined ? readFileSync(path) : Buffer.from(text));
      this.sources.push({
        path,
        // Few runs ask, and hashing takes 10 ms to start.
        get sha256() {
          return hashText(source);
        },
      });
      this.problems.lines.set(path, source.split('\n'));
      if (source.includes('\0'))
        this.problems.stop({ file: path, line: 0, column: 0 }, 'this is not a text file', 'syntax');
      blocks = blocksOf(parse(source, path), this.problems);
      this.parsed.set(path, blocks);
    }
    this.files.push(resolve(path));
    this.walk(blocks, bindings);
    this.files.pop();
  }

  warnOfIdleMacros(): void {
    for (const { text, at } of idleMacros([...this.parsed.values()], this.included, this.called)) {
      this.problems.warn('idle-macro', at, `nothing calls the macro ${text}, so its statements have no effect`);
    }
  }

  private walk(blocks: Block[], bindings: Bindings): void {
    this.depth++;
    for (const block of blocks) {
      const { at } = block.statement;
      if (this.depth > MAX_BLOCK_DEPTH) this.problems.stop(at, `blocks are nested more than ${MAX_BLOCK_DEPTH} deep`);
      this.problems.spend(at);
      this.problems.attempt(() => this.block(block, bindings));
    }
    this.depth--;
  }

  private block(block: Block, bindings: Bindings): void {
    if (block.statement.kind === 'if') {
      this.skippedBranch = true;
      const taken = [block, ...block.alternatives].find(({ statement }) => {
        const head = expand(statement, bindings, this.constants, this.problems);
        return !('condition' in head) || this.constants.holds(head.condition);
      });
      if (taken) this.walk(taken.body, bindings);
      return;
    }
    const statement = expand(block.statement, bindings, this.constants, this.problems);
    if (statement.kind === 'for') this.loop(statement, block.body, bindings);
    else if (statement.kind === 'macro') this.define(statement, block.body);
    else if (statement.kind === 'call' && keyword(statement.call.name) !== 'BRIDGE') this.invoke(statement.call);
    else if (statement.kind === 'command' && keyword(statement.name.text) === 'INCLUDE') {
      this.included.add(block);
      this.include(statement, bindings);
    } else this.reader.read(statement);
  }

  /** What a parameter stands for. An expression keeps together, as if in parentheses. */
  private bound(expr: Expr): Expr {
    if (expr.kind === 'arithmetic' || expr.kind === 'negate')
      return { kind: 'number', value: this.constants.number(expr), at: expr.at };
    return ['call', 'not', 'chain'].includes(expr.kind) ? { kind: 'list', items: [expr], at: expr.at } : expr;
  }

  private loop({ name, values, text, at }: StatementOf<'for'>, body: Block[], bindings: Bindings): void {
    if (/[=\s]\d+,\d/.test(text))
      this.problems.failOnForm('ambiguous', at, 'numbers in a list need a blank after each comma');
    const pass = (value: Expr): void => {
      this.problems.spend(value.at);
      this.walk(body, new Map(bindings).set(name.text.toUpperCase(), value));
    };
    for (const value of values) {
      if (value.kind !== 'range') {
        pass(this.bound(value));
        continue;
      }
      const [first, last] = [value.min, value.max].map((end) => (end ? this.constants.number(end) : Number.NaN));
      if (![first, last].every(Number.isInteger))
        this.problems.fail('value', value.at, 'a loop runs between whole numbers');
      for (let count = first; count <= last; count++) pass({ kind: 'number', value: count, at: value.at });
    }
  }

  private define({ name, parameters }: StatementOf<'macro'>, body: Block[]): void {
    const key = name.text.toUpperCase();
    if (this.macros.has(key)) this.problems.fail('duplicate', name.at, `${name.text} is already a macro`);
    if (new Set(parameters.map(({ text }) => text.toUpperCase())).size < parameters.length) {
      this.problems.fail('duplicate', name.at, `two parameters of ${name.text} have one name`);
    }
    this.macros.set(key, { name, parameters, body });
  }

  private invoke({ name, args, at }: Call): void {
    const macro = this.macros.get(name.toUpperCase());
    this.called.add(name.toUpperCase());
    if (!macro) {
      if (this.problems.excused.has(name.toUpperCase())) return;
      const isRule = Object.keys(LIBRARY).some((rule) => keyword(rule) === keyword(name));
      const nearest = didYouMean(
        name,
        [...this.macros.values()].map((other) => other.name.text),
      );
      const suggestion = isRule
        ? 'a rule needs a result: put RULE id "description", or a layer and "=", before it'
        : nearest;
      this.problems.fail('unknown-macro', at, `there is no macro ${name}`, suggestion);
    }
    const values = args.flatMap(({ value, options }) => (value && options.length === 0 ? [this.bound(value)] : []));
    if (values.length !== args.length || values.length !== macro.parameters.length) {
      const usage = `${macro.name.text}(${macro.parameters.map(({ text }) => text).join(', ')})`;
      this.problems.failOnForm('argument', at, `expected ${usage}, without options`);
    }
    if (this.macroDepth === MAX_MACRO_DEPTH)
      this.problems.stop(at, `macros call each other more than ${MAX_MACRO_DEPTH} deep`);
    const { caller } = this.problems;
    this.problems.caller ??= at;
    this.macroDepth++;
    this.walk(macro.body, new Map(macro.parameters.map(({ text }, index) => [text.toUpperCase(), values[index]])));
    this.macroDepth--;
    this.problems.caller = caller;
  }

  private include({ items, options, at }: StatementOf<'command'>, bindings: Bindings): void {
    if (items.length !== 1 || options.length > 0) {
      this.problems.fail('syntax', at, 'INCLUDE names one file', 'put a name with blanks in double quotes');
    }
    const path = this.locate(items[0].text, items[0].at);
    if (this.files.includes(resolve(path))) this.problems.fail('include', at, `${path} includes itself`);
    if (this.files.length > MAX_INCLUDE_DEPTH)
      this.problems.stop(at, `files are included more than ${MAX_INCLUDE_DEPTH} deep`);
    this.file(path, undefined, bindings);
  }

  private locate(name: string, at: Place): string {
    const folder = dirname(at.file);
    const beside = (file: string): string | undefined => findRulesFile(join(folder, file), []);
    // A path with a drive letter is from another machine, but the file may have come along with the deck.
    const found = /^[A-Za-z]:/.test(name)
      ? (findRulesFile(name, []) ?? beside(win32.basename(name)))
      : ((isAbsolute(name) ? undefined : beside(name)) ?? findRulesFile(name));
    if (found) return found;
    // Everything that the file would have declared is missing, so further errors would only be noise.
    return this.problems.stop(at, `cannot find ${name} in ${folder}, the current folder or DRC_PATH`, 'include');
  }
}
