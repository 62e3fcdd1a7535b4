import type { IOrAlt, TokenType } from "chevrotain";
import { joinSpans, OUTSIDE, type Report } from "../diagnostics.ts";
import { otherFile } from "../elsewhere.ts";
import { PURE } from "../units/dimension.ts";
import type * as Ast from "./ast.ts";
import { joinLines, startsDeclaration } from "./lines.ts";
import type { Reading } from "./literals.ts";
import { nameOf, RecoveringParser } from "./recovery.ts";
import { scan } from "./scan.ts";
import * as T from "./tokens.ts";

const SPELLINGS: Readonly<Record<string, Ast.Comparison>> = { "≤": "<=", "≥": ">=", "≠": "!=" };
const OPERATORS = new Map<TokenType, Ast.BinaryOperator>([
  [T.Plus, "+"],
  [T.Minus, "-"],
  [T.Times, "*"],
  [T.Slash, "/"],
  [T.And, "and"],
  [T.Or, "or"],
]);

const BROKEN: Ast.Expression = { kind: "broken", ...OUTSIDE };

function binary(operator: Ast.BinaryOperator, left: Ast.Expression, right: Ast.Expression): Ast.Expression {
  return { kind: "binary", operator, left, right, ...joinSpans(left, right) };
}

/**
 * The grammar. A declaration enters the script as soon as its name is read and is filled in from there, so what a
 * syntax error cuts short is still declared.
 */
class ScriptParser extends RecoveringParser {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  read(report: Report): Ast.Script {
    this.report = report;
    this.declarations = [];
    this.lostNames = new Set();
    this.input = scan(report, joinLines);
    this.script();
    return { declarations: this.declarations, lostNames: this.lostNames };
  }

  private script = this.RULE("script", (): void => {
    this.statements(() => false, () => this.SUBRULE(this.declaration));
  });

  private declaration = this.RULE("declaration", (): void => {
    this.OR({
      ERR_MSG: T.Starter.LABEL,
      DEF: [
        { ALT: () => this.SUBRULE(this.definition) },
        { ALT: () => this.SUBRULE(this.output) },
        { ALT: () => this.SUBRULE(this.expectation) },
        { ALT: () => this.SUBRULE(this.block) },
      ],
    });
  });

  private definition = this.RULE("definition", (): void => {
    const keyword = this.OR([{ ALT: () => this.CONSUME(T.Param) }, { ALT: () => this.CONSUME(T.Let) }]);
    const name = nameOf(this.CONSUME(T.Name));
    const definition = this.#declare<Ast.Definition>({ kind: keyword.image as "let", name, value: BROKEN });
    this.OPTION(() => {
      const parameters: Ast.Name[] = definition.parameters = [];
      this.CONSUME(T.OpenParen);
      this.MANY_SEP({ SEP: T.Comma, DEF: () => parameters.push(nameOf(this.CONSUME2(T.Name))) });
      this.CONSUME(T.CloseParen);
    });
    this.CONSUME(T.Equals);
    definition.value = this.whole(this.SUBRULE(this.expression));
  });

  private output = this.RULE("output", (): void => {
    this.CONSUME(T.Output);
    const output = this.#declare<Ast.Output>({ kind: "output", name: nameOf(this.CONSUME(T.Name)), value: BROKEN });
    this.CONSUME(T.Equals);
    const value = this.SUBRULE(this.expression);
    const clauses: Pick<Ast.Output, "sweep" | "unit" | "every"> = {};
    const isNew = (): boolean => !clauses[this.at(T.For) ? "sweep" : this.at(T.In) ? "unit" : "every"];
    this.MANY({
      GATE: isNew,
      DEF: () =>
        this.OR([{
          ALT: () => {
            this.CONSUME(T.For);
            const variable = nameOf(this.CONSUME2(T.Name));
            this.CONSUME(T.In);
            clauses.sweep = { variable, points: this.SUBRULE2(this.expression) };
          },
        }, {
          ALT: () => {
            this.CONSUME2(T.In);
            clauses.unit = this.SUBRULE3(this.expression);
          },
        }, {
          ALT: () => {
            this.CONSUME(T.Every);
            clauses.every = this.SUBRULE4(this.expression);
          },
        }]),
    });
    Object.assign(output, this.whole({ value, ...clauses }));
  });

  private expectation = this.RULE("expectation", (): void => {
    this.CONSUME(T.Expect);
    const subject = this.SUBRULE(this.expression);
    const equation = this.OPTION(() => {
      this.CONSUME(T.Equals);
      return this.SUBRULE2(this.expression);
    });
    const tolerance = this.OPTION2(() => {
      this.CONSUME(T.Within);
      return this.SUBRULE3(this.expression);
    });
    this.ACTION(() => equation && !tolerance && this.#refusePlusMinus(equation));
    const span = joinSpans(subject, tolerance ?? equation ?? subject);
    this.#declare(this.whole({ kind: "expect", subject, target: equation, tolerance, ...span }));
  });

  private block = this.RULE("block", (): void => {
    const keyword = this.CONSUME(T.BlockHead);
    const family = keyword.image as Ast.BlockFamily;
    const block = this.#declare<Ast.Block>({
      kind: "block",
      family,
      keyword: T.spanOf(keyword),
      settings: [],
      damaged: true,
    });
    this.ACTION(() => {
      if (family === "field" || family === "species") {
        block.name = nameOf(this.CONSUME(T.Name));
        this.CONSUME(T.Colon);
      }
      if (family === "grid") return;
      const variant = nameOf(this.CONSUME2(T.Name));
      // In `process name: compton`, the first word is not meant as the kind.
      if (!this.at(T.Colon) && !this.at(T.Name)) block.variant = variant;
    });
    const open = this.CONSUME(T.OpenBrace);
    const atDeclaration = (): boolean => startsDeclaration(this.LA(1), this.LA(2));
    const isOver = (): boolean => this.at(T.CloseBrace) || (atDeclaration() && !this.closesAhead());
    const statement = (): void => atDeclaration() ? this.#misplaced() : this.SUBRULE(this.setting, { ARGS: [block] });
    block.damaged = !this.statements(isOver, statement, true);
    if (this.OPTION(() => this.CONSUME(T.CloseBrace)) !== undefined) return;
    this.report.error(T.spanOf(open), {
      code: "unclosed-block",
      message: `This \`${family}\` block is never closed`,
      help: "Add `}` after its last setting",
    });
  });

  private setting = this.RULE("setting", (block: Ast.Block): void => {
    const key = nameOf(this.CONSUME(T.Name));
    const index = this.ACTION(() => block.settings.push({ key, value: BROKEN }) - 1);
    this.CONSUME(T.Equals);
    const value = this.whole(this.SUBRULE(this.expression));
    this.ACTION(() => block.settings[index] = { key, value });
  });

  private expression = this.RULE("expression", (): Ast.Expression => {
    const low = this.SUBRULE(this.disjunction);
    return this.OPTION(() => {
      this.CONSUME(T.Range);
      return binary("..", low, this.SUBRULE2(this.disjunction));
    }) ?? low;
  });

  private disjunction = this.RULE("disjunction", (): Ast.Expression => this.#chain(T.Or, this.conjunction));

  private conjunction = this.RULE("conjunction", (): Ast.Expression => this.#chain(T.And, this.negation));

  private negation = this.RULE("negation", (): Ast.Expression =>
    this.OR<IOrAlt<Ast.Expression>[]>([{
      ALT: () => {
        const span = T.spanOf(this.CONSUME(T.Not));
        const operand = this.nested(() => this.SUBRULE(this.negation));
        return { kind: "unary", operator: "not", operand, ...joinSpans(span, operand) };
      },
    }, { ALT: () => this.SUBRULE(this.comparison) }]));

  private comparison = this.RULE("comparison", (): Ast.Expression => {
    const operands = [this.SUBRULE(this.sum)];
    const operators: Ast.Comparison[] = [];
    this.MANY(() => {
      const { image } = this.CONSUME(T.Compare);
      operators.push(SPELLINGS[image] ?? image);
      operands.push(this.SUBRULE2(this.sum));
    });
    if (operators.length === 0) return operands[0];
    return { kind: "compare", operators, operands, ...joinSpans(operands[0], operands.at(-1)!) };
  });

  private sum = this.RULE("sum", (): Ast.Expression => this.#chain(T.Additive, this.product));

  private product = this.RULE("product", (): Ast.Expression => this.#chain(T.Multiplicative, this.signed));

  private signed = this.RULE("signed", (): Ast.Expression =>
    this.nested(() =>
      this.OR<IOrAlt<Ast.Expression>[]>([{
        ALT: () => {
          const sign = this.CONSUME(T.Additive);
          const operand = this.SUBRULE(this.signed);
          const operator = sign.tokenType === T.Minus ? "-" : "+";
          return { kind: "unary", operator, operand, ...joinSpans(T.spanOf(sign), operand) };
        },
      }, { ALT: () => this.SUBRULE(this.power) }])
    ));

  private power = this.RULE("power", (): Ast.Expression => {
    let base = this.SUBRULE(this.primary);
    this.MANY(() =>
      this.OR([{
        ALT: () => {
          this.CONSUME(T.Dot);
          const member = nameOf(this.CONSUME(T.Name));
          base = { kind: "member", object: base, member, ...joinSpans(base, member) };
        },
      }, {
        ALT: () => {
          const raised = this.CONSUME(T.Superscript);
          const literal = { value: T.readNumber(raised.image), dimension: PURE, unit: "" };
          base = binary("^", base, { kind: "literal", literal, ...T.spanOf(raised) });
        },
      }])
    );
    return this.OPTION(() => {
      this.CONSUME(T.Power);
      return binary("^", base, this.SUBRULE(this.signed));
    }) ?? base;
  });

  private primary = this.RULE("primary", (): Ast.Expression =>
    this.OR<IOrAlt<Ast.Expression>[]>([{
      ALT: () => {
        const token = this.CONSUME(T.Numeral);
        const span = T.spanOf(token);
        return this.ACTION((): Ast.Expression => {
          const reading: Reading = token.payload;
          if (!reading.fault) return { kind: "literal", literal: reading.literal, ...span };
          this.report.error(...reading.fault);
          return { kind: "broken", ...span };
        });
      },
    }, {
      ALT: () => {
        const token = this.CONSUME(T.Text);
        return { kind: "text", text: token.image.slice(1, -1), ...T.spanOf(token) };
      },
    }, {
      ALT: () => {
        const name = nameOf(this.CONSUME(T.Name));
        return this.OPTION(() => this.SUBRULE(this.call, { ARGS: [name] })) ?? { kind: "name", ...name };
      },
    }, {
      ALT: () => {
        const open = T.spanOf(this.CONSUME(T.OpenParen));
        const inner = this.SUBRULE(this.expression);
        return { ...inner, ...joinSpans(open, T.spanOf(this.CONSUME(T.CloseParen))) };
      },
    }, {
      ALT: () => {
        const open = T.spanOf(this.CONSUME(T.OpenBracket));
        const items = this.SUBRULE(this.items);
        return { kind: "list", items, ...joinSpans(open, T.spanOf(this.CONSUME(T.CloseBracket))) };
      },
    }]));

  private call = this.RULE("call", (callee: Ast.Name): Ast.Expression => {
    this.CONSUME(T.OpenParen);
    const args = this.SUBRULE(this.items);
    const [of, where, by] = [T.Of, T.Where, T.By].map((keyword, index) =>
      this.option(index, () => {
        this.CONSUME(keyword);
        return this.subrule(index, this.expression);
      })
    );
    const close = T.spanOf(this.CONSUME(T.CloseParen));
    return this.ACTION(() => ({ kind: "call", callee, args, of, where, by, ...joinSpans(callee, close) }));
  });

  private items = this.RULE("items", (): Ast.Expression[] => {
    const items: Ast.Expression[] = [];
    let goesOn = true;
    this.MANY({
      GATE: () => goesOn,
      DEF: () => {
        items.push(this.SUBRULE(this.expression));
        goesOn = this.OPTION(() => this.CONSUME(T.Comma)) !== undefined;
      },
    });
    return items;
  });

  /** Read as arithmetic, `expect n = 10 +- 1` would demand exactly 9. */
  #refusePlusMinus(target: Ast.Expression): void {
    if (target.kind !== "binary" || target.operator !== "+") return;
    const span = { start: target.right.start - 1, end: target.right.start + 1 };
    if (this.report.text(span) !== "+-") return;
    const help = "Write `expect value = target within tolerance`";
    this.report.error(span, { code: "syntax", message: "`+-` does not give a tolerance", help });
  }

  /** A declaration among a block's settings. It still counts, so that using it is no further error. */
  #misplaced(): void {
    this.report.error(T.spanOf(this.LA(1)), {
      code: "misplaced-declaration",
      message: `\`${this.LA(1).image}\` cannot stand inside a block`,
      help: "Move it out of the braces",
    });
    this.nested(() => this.SUBRULE(this.declaration));
  }

  /** Operands joined from left to right by operators of one rank. */
  #chain(rank: TokenType, operand: typeof this.expression): Ast.Expression {
    let left = this.SUBRULE(operand);
    this.MANY(() => left = binary(OPERATORS.get(this.CONSUME(rank).tokenType)!, left, this.SUBRULE2(operand)));
    return left;
  }

  #declare<Kind extends Ast.Declaration>(declaration: Kind): Kind {
    this.ACTION(() => this.declarations.push(declaration));
    return declaration;
  }
}

let parser: ScriptParser | undefined;

/** Parses `report.source`, and reports every syntax error to `report`. */
export function parse(report: Report): Ast.Script {
  const other = otherFile(report.source);
  if (other === undefined) return (parser ??= new ScriptParser()).read(report);
  report.error(other, { code: "not-a-script", message: `This is ${other.what}, not a script`, help: other.help });
  return { declarations: [], lostNames: new Set() };
}
