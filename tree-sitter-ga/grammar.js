/**
 * @file Global assertions: multiparty protocols whose messages carry logical contracts.
 * @license MIT OR Apache-2.0
 *
 * The grammar accepts a little more than the language (any name as a type or a function, a step
 * after `end`), because gassert has better things to say about those than "syntax error".
 * It must stay free of declared conflicts: gassert finds slips by walking the parse table.
 */

/// <reference types="tree-sitter-cli/dsl" />

const commaSeparated = (rule) => seq(rule, repeat(seq(",", rule)));

// Flat, so that a long chain makes a wide tree and not a deep one.
const chain = (operand, ...operators) =>
  seq(operand, repeat1(prec.right(seq(choice(...operators), operand))));

module.exports = grammar({
  name: "ga",

  // There is no `word` rule: with one, a step that starts with a name is never reused after an
  // edit. The price is that `from` and `protocol` may be read off the front of a longer word.

  extras: ($) => [new RustRegex("[\\p{White_Space}\\u{FEFF}\\u{200B}]"), $.comment],

  inline: ($) => [
    $._heading,
    $._ending,
    $._predicate,
    $._implication,
    $._disjunction,
    $._conjunction,
    $._negation,
    $._sum,
    $._product,
    $._factor,
  ],

  rules: {
    source_file: ($) => optional(choice(repeat1($.protocol), $.body)),

    protocol: ($) =>
      seq("protocol", field("name", $.identifier), optional($.roles), "{", optional($.body), "}"),

    roles: ($) => seq("(", commaSeparated($.identifier), ")"),

    body: ($) => choice(seq(repeat1($._step), optional($._ending)), $._ending),

    _step: ($) => seq(choice($._ending, $.loop, $.secret), "."),

    _ending: ($) => choice($.message, $.choice, $.call, $.end),

    _heading: ($) =>
      seq(field("sender", $.identifier), choice("->", "→"), field("receiver", $.identifier), ":"),

    message: ($) =>
      seq($._heading, choice(seq(field("label", $.identifier), optional($.payload)), $.payload)),

    payload: ($) =>
      seq(
        "{",
        optional(seq($.variable, repeat(seq(optional(","), $.variable)))),
        optional(seq("|", field("predicate", $._predicate))),
        "}",
      ),

    variable: ($) =>
      seq(field("name", $.identifier), optional(seq(":", field("type", $.identifier)))),

    choice: ($) => seq($._heading, "(", commaSeparated($.arm), optional(","), ")"),

    arm: ($) => seq(optional($.guard), field("label", $.identifier), ":", optional($.body)),

    guard: ($) => seq("{", field("predicate", $._predicate), "}"),

    loop: ($) =>
      seq(
        choice("rec", "μ"),
        field("name", $.identifier),
        optional($.arguments),
        optional($.payload),
      ),

    call: ($) => seq(field("name", $.identifier), optional($.arguments)),

    arguments: ($) => seq(choice("<", "⟨"), optional(commaSeparated($._sum)), choice(">", "⟩")),

    secret: ($) =>
      seq(
        "secret",
        field("name", $.identifier),
        "from",
        commaSeparated(field("role", $.identifier)),
      ),

    end: () => "end",

    // Each hidden rule stands for its own form and all that bind tighter. `prec.right` only makes a
    // quantifier extend as far right as it can. It takes no number: a number does not reach inside
    // a `repeat`, so it would end a chain under a quantifier after two operands.
    _predicate: ($) => choice($.equivalence, $._implication),
    _implication: ($) => choice($.implication, $._disjunction),
    _disjunction: ($) => choice($.disjunction, $._conjunction),
    _conjunction: ($) => choice($.conjunction, $._negation),
    _negation: ($) => choice($.negation, $.quantifier, $.comparison, $._sum),
    _sum: ($) => choice($.sum, $._product),
    _product: ($) => choice($.product, $._factor),
    _factor: ($) =>
      choice(
        $.minus,
        $.application,
        $.group,
        $.identifier,
        $.number,
        $.string,
        $.true,
        $.false,
      ),

    quantifier: ($) =>
      prec.right(
        seq(
          choice("exists", "forall", "∃", "∀"),
          $.variable,
          repeat(seq(optional(","), $.variable)),
          ".",
          field("predicate", $._predicate),
        ),
      ),

    equivalence: ($) => prec.right(seq($._predicate, choice("<=>", "⇔"), $._implication)),
    implication: ($) => prec.right(seq($._disjunction, choice("=>", "⊃", "⇒"), $._implication)),
    disjunction: ($) => prec.right(chain($._conjunction, "||", "∨")),
    conjunction: ($) => prec.right(chain($._negation, "&&", "∧")),
    negation: ($) => seq(choice("!", "¬"), $._negation),
    comparison: ($) => chain($._sum, "=", "==", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥"),
    sum: ($) => chain($._product, "+", "-", "−"),
    product: ($) => chain($._factor, "*", "×", "/", "%"),
    minus: ($) => seq(choice("-", "−"), $._factor),
    application: ($) => seq(field("function", $.identifier), $.group),
    group: ($) => seq("(", $._predicate, ")"),

    true: () => "true",
    false: () => "false",
    number: () => /[0-9]+(\.[0-9]+)?/,
    string: () => /"([^"\\\r\n]|\\[^\r\n])*"/,
    identifier: () => new RustRegex("[[_\\p{XID_Start}]&&[^μ]]\\p{XID_Continue}*['′]*"),
    comment: () => token(choice(/\/\/[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
