/** The grammar of expressions. Layers and numbers share it; the compiler tells them apart. */
import { EmbeddedActionsParser, type IToken, type TokenType, tokenMatcher } from 'chevrotain';
import * as t from './tokens.js';
import { type Argument, type Call, type Expr, keyword, type Link, type Option, type Place, type Text } from './tree.js';

/** Directly among a rule's arguments `/word` starts an option; elsewhere it divides. Only a condition compares. */
type Context = 'plain' | 'argument' | 'condition';

export abstract class ExpressionParser extends EmbeddedActionsParser {
  file = '';

  placeOf(token: IToken): Place {
    return { file: this.file, line: token.startLine ?? 1, column: token.startColumn ?? 1 };
  }

  /** Whether the token `ahead` places on is of one of these types. */
  protected sees(ahead: number, ...types: TokenType[]): boolean {
    return types.some((type) => tokenMatcher(this.LA(ahead), type));
  }

  protected word = this.RULE('word', (): Text => {
    const token = this.CONSUME(t.Word);
    return { text: token.image, at: this.placeOf(token) };
  });

  protected quoted = this.RULE('quoted', (): Text => {
    const token = this.CONSUME(t.Quoted);
    return { text: token.image.slice(1, -1), quoted: true, at: this.placeOf(token) };
  });

  protected bare = this.RULE('bare', (): Text => {
    const first = this.CONSUME(t.Bare);
    let text = first.image;
    this.MANY({
      GATE: () => t.adjoins(this.LA(0), this.LA(1)),
      DEF: () => {
        text += this.CONSUME2(t.Bare).image;
      },
    });
    return { text, at: this.placeOf(first) };
  });

  protected item = this.RULE(
    'item',
    (): Text =>
      this.OR({
        DEF: [{ ALT: () => this.SUBRULE(this.quoted) }, { ALT: () => this.SUBRULE(this.bare) }],
        ERR_MSG: 'a name',
      }),
  );

  protected expression = this.RULE('expression', (context: Context): Expr => {
    const first = this.SUBRULE(this.operand, { ARGS: [context] });
    const links: Link[] = [];
    this.MANY({
      GATE: () => this.sees(this.sees(1, t.Not) ? 2 : 1, t.Operator),
      DEF: () => links.push(this.SUBRULE(this.link, { ARGS: [context] })),
    });
    return links.length > 0 ? { kind: 'chain', first, links, at: first.at } : first;
  });

  private link = this.RULE('link', (context: Context): Link => {
    const not = this.OPTION(() => this.CONSUME(t.Not)) !== undefined;
    const token = this.CONSUME(t.Operator);
    const count = this.OPTION2({
      GATE: () => token.tokenType === t.Counting && this.seesCount(),
      DEF: () => this.SUBRULE(this.upTo, { ARGS: [this.SUBRULE(this.primary, { ARGS: [context] }), context] }),
    });
    const operand = this.OR<Expr>({
      DEF: [
        { GATE: () => token.tokenType === t.InCell, ALT: () => ({ kind: 'string', ...this.SUBRULE(this.item) }) },
        { ALT: () => this.SUBRULE(this.operand, { ARGS: [context] }) },
      ],
      ERR_MSG: 'a layer',
    });
    return { operator: keyword(token.image), not, count, operand, at: this.placeOf(token) };
  });

  /** A constant is a count if a layer follows it. */
  private seesCount(): boolean {
    if (!this.sees(1, t.Word)) return this.sees(1, t.Numeral);
    return !this.sees(1, t.Not) && this.sees(2, t.Colon, t.Word) && !this.sees(2, t.Operator, t.Not);
  }

  private operand = this.RULE('operand', (context: Context): Expr => {
    const not = this.OPTION(() => this.CONSUME(t.Not));
    let operand = this.SUBRULE(this.sum, { ARGS: [context] });
    this.OPTION2({
      GATE: () => context === 'condition',
      DEF: () => {
        const operator = this.CONSUME(t.Relation).image;
        const right = this.SUBRULE2(this.sum, { ARGS: [context] });
        operand = { kind: 'comparison', operator, left: operand, right, at: operand.at };
      },
    });
    return not ? { kind: 'not', operand, at: this.placeOf(not) } : operand;
  });

  protected sum = this.RULE('sum', (context: Context): Expr => this.series(t.Sign, () => true, this.product, context));

  private product = this.RULE('product', (context: Context): Expr => {
    const noOption = (): boolean =>
      context !== 'argument' || !this.sees(1, t.Slash) || !this.sees(2, t.Word, t.Tilde, t.Plus);
    return this.series(t.Factor, noOption, this.signed, context);
  });

  private series(operators: TokenType, gate: () => boolean, term: typeof this.signed, context: Context): Expr {
    const first = this.SUBRULE(term, { ARGS: [context] });
    const terms: { operator: string; operand: Expr }[] = [];
    this.MANY({
      GATE: gate,
      DEF: () =>
        terms.push({ operator: this.CONSUME(operators).image, operand: this.SUBRULE2(term, { ARGS: [context] }) }),
    });
    return terms.length > 0 ? { kind: 'arithmetic', first, terms, at: first.at } : first;
  }

  private signed = this.RULE('signed', (context: Context): Expr => {
    const sign = this.OPTION(() => this.CONSUME(t.Sign));
    const operand = this.SUBRULE(this.primary, { ARGS: [context] });
    return sign?.image === '-' ? { kind: 'negate', operand, at: this.placeOf(sign) } : operand;
  });

  private primary = this.RULE(
    'primary',
    (context: Context): Expr =>
      this.OR<Expr>({
        DEF: [
          { GATE: () => this.sees(2, t.Open, t.OpenBrace), ALT: () => this.SUBRULE(this.call) },
          { ALT: () => ({ kind: 'name', ...this.SUBRULE(this.word) }) },
          { ALT: () => ({ kind: 'string', ...this.SUBRULE(this.quoted) }) },
          { ALT: () => this.SUBRULE(this.numeral) },
          { ALT: () => this.SUBRULE(this.list, { ARGS: [context === 'condition' ? context : 'plain'] }) },
        ],
        ERR_MSG: 'a layer or a number',
      }),
  );

  private numeral = this.RULE('numeral', (): Expr => {
    const token = this.CONSUME(t.Numeral);
    return { kind: 'number', value: Number(token.image), at: this.placeOf(token) };
  });

  private list = this.RULE('list', (context: Context): Expr => {
    const at = this.placeOf(this.CONSUME(t.Open));
    const items: Expr[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: t.Comma,
      DEF: () => items.push(this.SUBRULE(this.element, { ARGS: [context] })),
      ERR_MSG: 'a layer or a number',
    });
    this.CONSUME(t.Close);
    return { kind: 'list', items, at };
  });

  /** An expression or a range. */
  protected element = this.RULE('element', (context: Context): Expr => {
    const first = this.SUBRULE(this.expression, { ARGS: [context] });
    return this.SUBRULE(this.upTo, { ARGS: [first, context] });
  });

  private upTo = this.RULE('upTo', (min: Expr, context: Context): Expr => {
    const range = this.OPTION((): Expr => {
      this.CONSUME(t.Colon);
      const max = this.OR<Expr | undefined>({
        DEF: [{ ALT: () => void this.CONSUME(t.Star) }, { ALT: () => this.SUBRULE(this.sum, { ARGS: [context] }) }],
        ERR_MSG: 'a number or "*"',
      });
      return this.ACTION(() => ({ kind: 'range', min, max, at: min.at }));
    });
    return range ?? min;
  });

  protected call = this.RULE('call', (): Call => {
    const { text: name, at } = this.SUBRULE(this.word);
    const args: Argument[] = [];
    const braces = this.OR([{ ALT: () => this.CONSUME(t.Open) }, { ALT: () => this.CONSUME(t.OpenBrace) }]);
    // IS_CIRCLE, MIN_FILL and BRIDGE need no commas.
    this.MANY(() =>
      this.OR2<unknown>([
        { ALT: () => this.CONSUME(t.Comma) },
        { GATE: () => braces.tokenType === t.OpenBrace, ALT: () => this.CONSUME(t.Break) },
        { GATE: () => this.seesNamed(), ALT: () => args.push({ options: [this.SUBRULE(this.named)] }) },
        { ALT: () => args.push({ options: [this.SUBRULE(this.slashed)] }) },
        { ALT: () => args.push(this.SUBRULE(this.argument)) },
      ]),
    );
    this.OR3({
      DEF: [{ ALT: () => this.CONSUME(t.Close) }, { ALT: () => this.CONSUME(t.CloseBrace) }],
      ERR_MSG: '"," or ")"',
    });
    return { kind: 'call', name, args, at };
  });

  private argument = this.RULE('argument', (): Argument => {
    const value = this.SUBRULE(this.element, { ARGS: ['argument'] });
    const options: Option[] = [];
    this.MANY(() => options.push(this.SUBRULE(this.slashed)));
    return { value, options };
  });

  private slashed = this.RULE('slashed', (): Option => {
    const at = this.placeOf(this.CONSUME(t.Slash));
    const both = this.OPTION(() => this.CONSUME(t.Plus));
    const off = this.OPTION2(() => this.CONSUME(t.Tilde));
    const name = this.CONSUME(t.Word).image;
    const value = this.OPTION3(() => this.SUBRULE(this.optionValue));
    return { name, sign: off ? (both ? '+~' : '~') : '', value, at };
  });

  protected seesNamed(): boolean {
    const ratio = [1, 2, 3].map((ahead) => this.LA(ahead).image).join('');
    return this.sees(ratio.toUpperCase() === 'L/W' ? 4 : 2, t.Equals);
  }

  protected named = this.RULE('named', (): Option => {
    const { text: name, at } = this.SUBRULE(this.bare);
    return { name, sign: '', value: this.SUBRULE(this.optionValue), at };
  });

  private optionValue = this.RULE('optionValue', (): Expr => {
    this.CONSUME(t.Equals);
    return this.SUBRULE(this.element, { ARGS: ['argument'] });
  });
}
