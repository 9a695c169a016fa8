/**
 * @file Global assertions: multiparty protocols whose messages carry logical contracts.
 * @license MIT OR Apache-2.0
 *
 * The grammar accepts a little more than the language (any name as a type or a function, a step
 * after `end`, a declaration among the steps), because gassert has better things to say about
 * those than "syntax error".
 * It must stay free of declared conflicts: gassert finds slips by walking the parse table.
 */

/// <reference types="tree-sitter-cli/dsl" />

const commaSeparated = (rule) => seq(rule, repeat(seq(",", rule)));

// Flat, so that a long chain makes a wide tree and not a deep one.
const chain = (operand, ...operators) =>
  seq(operand, repeat1(prec.right(seq(choice(...operators), operand))));

const NAME = "[[_\\p{XID_Start}]&&[^μ]]\\p{XID_Continue}*['′]*";
const DIGITS = "[0-9]+(_[0-9]+)*";

const braces = ($, variables) =>
  seq("{", variables, optional(seq("|", field("predicate", $._predicate))), "}");

const arms = (arm) => seq("(", commaSeparated(arm), optional(","), ")");

module.exports = grammar({
  name: "ga",

  // There is no `word` rule: with one, a step that starts with a name is never reused after an
  // edit. The price is that a keyword such as `from` may be read off the front of a longer word.

  extras: ($) => [new RustRegex("[\\p{White_Space}\\u{FEFF}\\u{200B}]"), $.comment],

  inline: ($) => [
    $._declaration,
    $._type,
    $._sender,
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
    source_file: ($) =>
      seq(
        repeat($._declared),
        optional(choice(seq($.protocol, repeat(choice($.protocol, $._declared))), $.body)),
      ),

    // Declarations at the start of a file are not part of the body that follows them.
    _declared: ($) => prec(1, seq($._declaration, ".")),

    _declaration: ($) =>
      choice($.const_declaration, $.type_declaration, $.enum_declaration, $.record_declaration),

    const_declaration: ($) =>
      seq("const", field("name", $.identifier), "=", field("value", $._predicate)),

    type_declaration: ($) =>
      seq(
        "type",
        field("name", $.identifier),
        optional(seq("=", choice(field("type", $._type), $.payload))),
      ),

    enum_declaration: ($) =>
      seq(
        "enum",
        field("name", $.identifier),
        "{",
        commaSeparated(field("member", $.identifier)),
        optional(","),
        "}",
      ),

    record_declaration: ($) =>
      seq("record", field("name", $.identifier), alias($._fields, $.payload)),

    // Fields are often written one to a line, so the last may have its comma too.
    _fields: ($) => braces($, repeat(seq($.variable, optional(",")))),

    protocol: ($) =>
      seq("protocol", field("name", $.identifier), optional($.roles), "{", optional($.body), "}"),

    roles: ($) => seq("(", commaSeparated(seq(optional("service"), $._role_name)), ")"),

    body: ($) => choice(seq(repeat1($._step), optional($._ending)), $._ending),

    _step: ($) => seq(choice($._ending, $.loop, $.secret, $._declaration), "."),

    _ending: ($) => choice($.message, $.choice, $.definition, $.call, $.end),

    // These words are keywords only if a name follows them.
    _role_name: ($) => choice($.identifier, alias("service", $.identifier)),
    _arm_name: ($) => choice($.identifier, alias("else", $.identifier)),
    _step_word: ($) =>
      choice(...["let", "const", "type", "enum", "record"].map((w) => alias(w, $.identifier))),

    _sender: ($) => seq(field("sender", choice($.identifier, $._step_word)), choice("->", "→")),

    _heading: ($) => seq($._sender, commaSeparated(field("receiver", $.identifier)), ":"),

    message: ($) =>
      seq($._heading, choice(seq(field("label", $.identifier), optional($.payload)), $.payload)),

    payload: ($) => {
      const carried = choice($.variable, $.path);
      return braces($, optional(seq(carried, repeat(seq(optional(","), carried)))));
    },

    variable: ($) => seq(field("name", $.identifier), optional(seq(":", field("type", $._type)))),

    _type: ($) => choice($.identifier, $.list_type),

    list_type: ($) => seq("[", field("type", $._type), "]"),

    choice: ($) =>
      choice(seq($._heading, arms($.arm)), seq($._sender, arms(alias($._aimed_arm, $.arm)))),

    arm: ($) =>
      seq(
        optional($.guard),
        field("label", $._arm_name),
        optional($.payload),
        ":",
        optional($.body),
      ),

    _aimed_arm: ($) =>
      seq(
        optional($.guard),
        field("receiver", $._arm_name),
        repeat(seq(",", field("receiver", $.identifier))),
        ":",
        field("label", $.identifier),
        optional($.payload),
        ":",
        optional($.body),
      ),

    guard: ($) => choice(seq("{", field("predicate", $._predicate), "}"), "else"),

    definition: ($) => seq("let", field("name", $.identifier), "=", field("value", $._predicate)),

    loop: ($) =>
      seq(
        choice("rec", "μ"),
        field("name", $.identifier),
        optional($.arguments),
        optional($.payload),
      ),

    call: ($) => seq(field("name", choice($.identifier, $._step_word)), optional($.arguments)),

    arguments: ($) => seq(choice("<", "⟨"), optional(commaSeparated($._sum)), choice(">", "⟩")),

    secret: ($) =>
      seq(
        "secret",
        field("name", choice($.identifier, $.path)),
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
        $.conditional,
        $.identifier,
        $.path,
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
    application: ($) =>
      seq(field("function", $.identifier), "(", commaSeparated($._predicate), ")"),
    group: ($) => seq("(", $._predicate, ")"),
    conditional: ($) => seq("(", $._predicate, "?", $._predicate, ":", $._predicate, ")"),

    true: () => "true",
    false: () => "false",
    number: () => new RustRegex(`${DIGITS}(\\.${DIGITS})?`),
    string: () => /"([^"\\\r\n]|\\[^\r\n])*"/,
    identifier: () => new RustRegex(NAME),
    // One token, so that it is read only where it can stand: `exists x.y > x` has none.
    path: () => new RustRegex(`${NAME}(\\.${NAME})+`),
    comment: () => token(choice(/\/\/[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
